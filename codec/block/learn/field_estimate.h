// What some bytes of each record would cost as one field, judged from the examples.

#pragma once

#include <bit>
#include <span>
#include <string_view>
#include <vector>

#include "codec/block/learn/examples.h"
#include "codec/block/shape.h"

namespace tilegraph::codec::block {

// Counts 64-bit values.
class Tally {
 public:
  // Starts anew, for up to `most` values.
  void Reset(size_t most);

  // Returns which call since Reset() first added it, counted from 0.
  uint32_t Add(uint64_t value);
  bool Has(uint64_t value) const { return slots_[SlotOf(value)].count > 0; }

  size_t distinct() const { return distinct_; }

  // How many distinct values there would be among `count`, if these are a random part of them.
  double DistinctAmong(double count) const;

  double BitsOfValue() const;

 private:
  struct Slot {
    uint64_t value = 0;
    uint32_t count = 0;
    uint32_t first = 0;
  };

  size_t SlotOf(uint64_t value) const {
    size_t at = value * 0x9e3779b97f4a7c15 >> (64 - std::countr_zero(slots_.size()));
    while (slots_[at].count > 0 && slots_[at].value != value) at = (at + 1) & (slots_.size() - 1);
    return at;
  }

  std::vector<Slot> slots_;
  size_t total_ = 0, distinct_ = 0, once_ = 0, twice_ = 0;
};

// All costs are in bits for each record.
struct FieldEstimate {
  // The cheapest kind, and its cost.
  Field Cheapest() const;
  double Bits() const;

  bool is_constant = false;
  uint32_t width = 0;
  double as_bytes = 1e9, as_number = 1e9, as_rank = 1e9;
  double table = 0;  // What comes on top of `as_rank`.
  bool little_endian = false;

  double gap_share = 0;  // Of records that first differ from the one before in this field.
  double coded = 0;      // The records that differ here or earlier.
  double distinct = 0;   // The values that they have.
};

// What the bytes of a field hold, for each example.
struct FieldBits {
  double whole = 0;
  double unshared = 0;  // Of those that the record does not share with the one before.
};

// `texts` has the field of each example. `values` is working memory.
FieldEstimate EstimateField(const Group& group, std::span<const std::string_view> texts,
                            bool in_key, FieldBits bits, Tally* values);

}  // namespace tilegraph::codec::block
