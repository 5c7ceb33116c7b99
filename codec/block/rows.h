// What follows from a section's rows for each of its fields: which items it has, what it says at
// each, and in which contexts. The writer and the reader both ask here, so they cannot disagree.

#pragma once

#include <span>

#include "codec/block/columns.h"
#include "codec/block/wide_bytes.h"

namespace tilegraph::codec::block {

// A field before the leaf has an item for each row, and any other one for each record.
struct Items {
  std::span<const Change> changes;
  std::span<const uint8_t> gap_contexts;    // One for each kGap.
  std::span<const uint8_t> fresh_contexts;  // One for each kFresh.

  size_t size() const { return changes.size(); }
  size_t changed() const { return gap_contexts.size() + fresh_contexts.size(); }
};

class Rows {
 public:
  // For each row: its level, its number of records, and the context of its gaps in the leaf. They
  // stay where they are. The lengths are positive and add up to `records`.
  void Set(size_t leaf, std::span<const uint8_t> levels, const uint32_t* lengths,
           const uint8_t* gap_contexts, size_t records);

  size_t size() const { return levels_.size(); }
  size_t records() const { return records_; }
  const uint32_t* row_of_record() const { return row_of_record_.data(); }

  // For each record, the number of its row.
  const uint64_t* Spread(const uint64_t* by_row, Scratch<uint64_t>* by_record) const;

  // Valid until the next call.
  Items ItemsOf(size_t field);

 private:
  Items ItemsBeforeLeaf(size_t field);
  Items ItemsOfLeaf();

  size_t leaf_ = 0;
  size_t records_ = 0;
  std::span<const uint8_t> levels_;
  const uint32_t* lengths_ = nullptr;
  const uint8_t* row_contexts_ = nullptr;

  Scratch<uint8_t> starts_row_;  // By record.
  Scratch<uint32_t> row_of_record_;
  Scratch<Change> changes_;
  Scratch<uint8_t> gap_contexts_, fresh_contexts_;
};

}  // namespace tilegraph::codec::block
