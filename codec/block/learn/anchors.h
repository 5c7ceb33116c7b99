// Finds where the parts of varying length end, such as ids in text or behind a length. Such a place
// is an *anchor*. It shows by the bytes after it lining up, so that their columns are predictable.

#pragma once

#include <vector>

#include "codec/block/learn/examples.h"
#include "codec/block/splitter.h"

namespace tilegraph::codec::block {

// The keys or the values of some examples, and the anchors in them.
class Region {
 public:
  // `start` is kKeyStart or kValueStart. The examples stay where they are.
  Region(const Group& group, Landmark start);

  // Adds the anchors that line the examples up best, and returns whether there are any.
  bool FindAnchors();

  const Group& group() const { return *group_; }
  bool is_key() const { return order_[0] == kKeyStart; }
  const Splitter& splitter() const { return splitter_; }

  // The numbers of the places, from the region's start to its end.
  const std::vector<uint8_t>& anchors() const { return order_; }

  // For each example, where that place is.
  const std::vector<uint32_t>& places(uint8_t anchor) const { return places_[anchor]; }

 private:
  void AddAnchor(const Cut& cut);

  const Group* group_;
  Splitter splitter_;
  std::vector<uint8_t> order_;
  std::vector<std::vector<uint32_t>> places_;
};

// The bits of each column of some strings, when they are coded by their place alone.
class ColumnCounts {
 public:
  // Columns from this one on count as one.
  static constexpr size_t kLastColumn = 96;

  // With `count_ends`, a string's end is a symbol too.
  ColumnCounts(std::span<const std::string_view> strings, bool count_ends);

  double total_bits() const { return total_bits_; }

  // What the first `size` bytes of a string hold.
  double BitsOfFirst(size_t size) const {
    if (size <= kLastColumn) return bits_before_[size];
    return bits_before_[kLastColumn] +
           static_cast<double>(size - kLastColumn) * bits_of_later_byte_;
  }

 private:
  double total_bits_ = 0;
  std::array<double, kLastColumn + 1> bits_before_{};
  double bits_of_later_byte_ = 8;
};

}  // namespace tilegraph::codec::block
