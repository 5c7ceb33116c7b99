// KT estimates, frozen into tables that a decoder searches where they lie.
//
//   tables := byte   the pool's size in pairs of bytes, less 1
//             byte*  for each context, the pair of the pool in which its table starts
//             pool
//
// A table shares out 256 slots: for each symbol in turn it has the last slot that this symbol or an
// earlier one owns, and so ends in 255. It starts at the second byte of a pair, and the byte before
// it is 255 too. The first table is that of kIdleContext. Contexts that are alike share a table.

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "codec/bytes.h"
#include "codec/kt/symbol_counts.h"

namespace tilegraph::codec {

inline constexpr uint32_t kTableSlots = 256;

// A search may read this far past the pool, so at least as many bytes follow it.
inline constexpr size_t kTableMargin = kSymbolCount;

struct SlotRange {
  uint16_t first;
  uint16_t count;
};

// Appends the tables, and returns the slots of each symbol at context * kSymbolCount + symbol.
std::vector<SlotRange> FreezeTables(const std::vector<SymbolCounts>& counts, std::string* out);

// Points into the bytes that it was parsed from.
class FrozenTables {
 public:
  [[nodiscard]] bool Parse(std::string_view* input, unsigned contexts) {
    uint8_t last_pair = 0;
    std::string_view bytes;
    if (!GetFixed(input, &last_pair) || !GetBytes(input, contexts + 2 * (last_pair + 1U), &bytes)) {
      return false;
    }
    directory_ = reinterpret_cast<const uint8_t*>(bytes.data());
    first_table_ = directory_ + contexts + 1;
    // Most chunks are so long that no entry of the directory can point outside them.
    if (input->size() >= 2 * 255 + kTableMargin) return true;
    return input->size() >= kTableMargin &&
           *std::max_element(directory_, directory_ + contexts) <= last_pair;
  }

  // Whatever the bytes, those from 1 before this place to kSymbolCount behind it can be read.
  TILEGRAPH_ALWAYS_INLINE const uint8_t* Table(unsigned context) const {
    return first_table_ + 2 * size_t{directory_[context]};
  }

 private:
  const uint8_t* directory_ = nullptr;
  const uint8_t* first_table_ = nullptr;
};

}  // namespace tilegraph::codec
