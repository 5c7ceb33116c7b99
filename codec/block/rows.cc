#include "codec/block/rows.h"

#include <cassert>

namespace tilegraph::codec::block {

// Row lengths are too irregular for a branch predictor, so no loop here runs over one row.
void Rows::Set(size_t leaf, std::span<const uint8_t> levels, const uint32_t* lengths,
               const uint8_t* gap_contexts, size_t records) {
  assert(!levels.empty() && levels[0] == leaf);
  leaf_ = leaf;
  levels_ = levels;
  lengths_ = lengths;
  row_contexts_ = gap_contexts;
  records_ = records;
  changes_.Reserve(records);
  gap_contexts_.Reserve(records);
  fresh_contexts_.Reserve(records);

  uint8_t* const starts_row = starts_row_.Reserve(records);
  std::memset(starts_row, 0, records);
  for (size_t row = 0, first = 0; row < levels.size(); first += lengths[row++]) {
    assert(lengths[row] > 0 && first + lengths[row] <= records);
    starts_row[first] = 1;
  }
  uint32_t* const row_of_record = row_of_record_.Reserve(records);
  uint32_t row = UINT32_MAX;
#pragma GCC unroll 4
  for (size_t i = 0; i < records; ++i) row_of_record[i] = row += starts_row[i];
  assert(row + 1 == levels.size());
}

const uint64_t* Rows::Spread(const uint64_t* by_row, Scratch<uint64_t>* by_record) const {
  uint64_t* const numbers = by_record->Reserve(records_);
  for (size_t i = 0, count = records_; i < count; ++i) numbers[i] = by_row[row_of_record_[i]];
  return numbers;
}

Items Rows::ItemsOf(size_t field) {
  if (field < leaf_) return ItemsBeforeLeaf(field);
  if (field == leaf_) return ItemsOfLeaf();
  std::memset(changes_.data(), kFresh, records_);
  return {{changes_.data(), records_}, {}, {starts_row_.data(), records_}};
}

Items Rows::ItemsBeforeLeaf(size_t field) {
  const std::span<const uint8_t> levels = levels_;
  const size_t leaf = leaf_;
  Change* const changes = changes_.data();
  uint8_t* const fresh_contexts = fresh_contexts_.data();
  size_t gaps = 0, freshes = 0;
  for (size_t row = 0; row < levels.size(); ++row) {
    const uint8_t level = levels[row];
    const Change change = changes[row] = ChangeAt(field, level, leaf);
    fresh_contexts[freshes] = level;
    freshes += change >> 1;
    gaps += change & 1U;
  }
  std::memset(gap_contexts_.data(), 0, gaps);
  return {{changes, levels.size()}, {gap_contexts_.data(), gaps}, {fresh_contexts, freshes}};
}

Items Rows::ItemsOfLeaf() {
  Change* const changes = changes_.data();
  uint8_t* const gap_contexts = gap_contexts_.data();
  uint8_t* const fresh_contexts = fresh_contexts_.data();
  const size_t rows = size();
  const uint32_t* const lengths = lengths_;
  const uint8_t* const row_contexts = row_contexts_;
  std::memset(changes, kGap, records_);
  for (size_t row = 0, first = 0; row < rows; ++row) {
    const uint32_t length = lengths[row];
    changes[first] = kFresh;
    fresh_contexts[row] = static_cast<uint8_t>(RowContext(length));
    // The next row overwrites what is too much.
    std::array<uint64_t, kSlack / 8> same;
    same.fill(row_contexts[row] * uint64_t{0x0101010101010101});
    size_t done = 0;
    do {
      std::memcpy(gap_contexts + first - row + done, &same, kSlack);
    } while ((done += kSlack) < length);
    first += length;
  }
  return {{changes, records_}, {gap_contexts, records_ - rows}, {fresh_contexts, rows}};
}

}  // namespace tilegraph::codec::block
