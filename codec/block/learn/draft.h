// One shape as it is being learned from its examples.

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "codec/block/learn/field_search.h"
#include "codec/block/plan.h"

namespace tilegraph::codec::block {

// Fewer examples get no learned shape.
inline constexpr size_t kMinDraftExamples = 24;

// A pattern, before all the file's ids are known.
struct DraftPattern {
  Pattern pattern;

  // By field: whether only a trial can tell if it is better as a number or as an id.
  std::vector<bool> is_open;
};

class Draft {
 public:
  // `key`, if there is one, is taken as it is. The examples all fit it.
  explicit Draft(const Group& group, const Layout* key = nullptr);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  // Without a few of odd size.
  const Group& group() const { return group_; }

  bool is_described() const { return described_key_ != nullptr; }

  // For each record.
  double bits() const { return (key_ ? key_->bits() : 0) + value_->bits(); }

  void AddKnownIds(std::vector<FieldSearch::KnownIds>* known);
  void ShareWith(std::span<const FieldSearch::KnownIds> known);

  DraftPattern Finish() const;

 private:
  Layout TrailerLayout() const;
  size_t FindLeaf(const Pattern& pattern, size_t user_key_fields) const;

  Group group_;
  const Layout* const described_key_;
  std::optional<FieldSearch> key_, value_;
};

// Whether the record's key has the widths and constants of `key`.
bool FitsKey(const Layout& key, const RecordCopy& record);

}  // namespace tilegraph::codec::block
