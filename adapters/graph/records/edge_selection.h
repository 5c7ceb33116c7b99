// Filters and orders the records of one row for an EdgeQuery, wherever they come from.

#pragma once

#include <forward_list>

#include "adapters/graph/records/schema.h"
#include "codec/records/record_directory.h"

namespace tilegraph {

// A record that a query may return.
struct Candidate {
  static constexpr uint32_t kLive = UINT32_MAX;
  static constexpr uint32_t kNoValues = UINT32_MAX - 1;

  uint64_t order = 0;  // Ascends in the order of the result.
  VertexId target = 0;
  int64_t key = 0;
  const std::string* text = nullptr;  // The value, if a string or bytes decides the order.
  uint32_t group = 0;                 // Of the base, or one of the constants.
  uint32_t index : 31 = 0;            // Within the group, or the live changes.
  uint32_t is_unordered : 1 = 0;      // The value is null or NaN.
};

struct ValueFilter {
  bool Matches(const codec::Cell& cell) const {
    const std::optional<uint64_t> key = codec::GetSortKey(type, cell);
    return key && keys.min <= *key && *key <= keys.max &&
           (min_text.is_null || min_text.bytes <= cell.bytes) &&
           (max_text.is_null || cell.bytes <= max_text.bytes);
  }
  bool Overlaps(codec::SortKeyRange range) const {
    return std::max(range.min, keys.min) <= std::min(range.max, keys.max);
  }

  size_t property = 0;
  PropertyType type = PropertyType::kInt64;
  codec::SortKeyRange keys = {};
  codec::Cell min_text = {};  // Null unless the property is a string or bytes.
  codec::Cell max_text = {};
};

// An EdgeQuery with indexes for names. It points into the query.
struct QueryPlan {
  rocksdb::Status Build(const Schema& schema, const EdgeQuery& query);

  Projection projection;
  size_t key_index = SIZE_MAX;  // Of the edge key, if there is one.
  boost::container::small_vector<ValueFilter, 2> filters;
  std::optional<size_t> order_property;
  PropertyType order_type = PropertyType::kInt64;
  bool descending = false;
  size_t limit = SIZE_MAX;
  std::optional<int64_t> key;  // It is among the filters too.
  VertexId first_target = 0;
  VertexId last_target = UINT64_MAX;

  std::optional<Candidate> previous;  // The last record of the page before.
  std::string previous_text;
};

// Keeps the first `limit` of the candidates that it is given in any order.
class EdgeSelection {
 public:
  // `candidates` is a buffer, which gets the result.
  EdgeSelection(const QueryPlan& plan, std::vector<Candidate>* candidates)
      : plan_(plan), candidates_(*candidates) {
    Clear();
  }

  void Clear() {
    candidates_.clear();
    max_order_ = UINT64_MAX;
  }

  uint64_t ToOrder(uint64_t sort_key) const { return plan_.descending ? ~sort_key : sort_key; }

  // No candidate with a greater order, and none that is unordered, can be in the result.
  uint64_t max_order() const { return max_order_; }

  // `value` is that of the property which decides the order, if there is one. Returns false if
  // the candidate is certainly not in the result.
  bool Add(Candidate candidate, const codec::Cell& value);

  // For a candidate that has its order already.
  bool Add(const Candidate& candidate);

  // Adds each kPut among `changes`, with its index there.
  rocksdb::Status AddPuts(const Schema& schema, std::span<const codec::RecordChange> changes);

  // The same for one kPut or kAddArc. Call it after AddPuts().
  rocksdb::Status AddChange(const Schema& schema, const codec::RecordChange& change, size_t index);

  // Sorts the candidates, drops those beyond the limit, and updates max_order().
  std::span<const Candidate> SortCandidates();

  bool IsBefore(const Candidate& a, const Candidate& b) const {
    if (a.is_unordered != b.is_unordered) return b.is_unordered != 0;
    if (a.order != b.order) return a.order < b.order;
    if (a.text != nullptr && b.text != nullptr && *a.text != *b.text) {
      return (*a.text < *b.text) != plan_.descending;
    }
    return std::tie(a.target, a.key) < std::tie(b.target, b.key);
  }

 private:
  const QueryPlan& plan_;
  std::vector<Candidate>& candidates_;
  uint64_t max_order_ = UINT64_MAX;
  std::forward_list<std::string> texts_;
  boost::container::small_vector<codec::Cell, 8> cells_;  // The values that select a live record.
};

// Whether net changes of the record's row replace or remove it.
bool IsOverridden(const Candidate& record, std::span<const codec::RecordChange> changes);

// The token of the page that follows `last`.
std::string EncodePageToken(const Candidate& last);

}  // namespace tilegraph
