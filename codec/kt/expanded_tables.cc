#include "codec/kt/expanded_tables.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace tilegraph::codec {
namespace {

// Slots are written this many at a time. Those too many are overwritten by the next symbol's.
constexpr uint32_t kSlotsAtOnce = 8;

// Follows RansReader's search, and its arithmetic modulo 256.
void ExpandTable(const uint8_t* table, SlotOwner* owners) {
  // As one word, an owner has its place in the top byte, where it can be counted up.
  constexpr auto kNextPlace = std::bit_cast<uint32_t>(SlotOwner{0, 0, 1});
  for (uint32_t symbol = 0, slot = 0; slot < kTableSlots; ++symbol) {
    const uint8_t before = *(table + symbol - 1);
    const uint32_t end = symbol == kSymbolCount ? kTableSlots : table[symbol] + 1U;
    auto owner = std::bit_cast<uint32_t>(SlotOwner{
        static_cast<uint16_t>(kTableSlots - static_cast<uint8_t>(before - table[symbol])),
        static_cast<uint8_t>(symbol % kSymbolCount), static_cast<uint8_t>(slot - before - 1)});
    for (SlotOwner* next = owners + slot; next < owners + end; next += kSlotsAtOnce) {
#pragma GCC unroll 8
      for (uint32_t i = 0; i < kSlotsAtOnce; ++i) {
        const uint32_t word = owner + i * kNextPlace;
        std::memcpy(next + i, &word, sizeof word);
      }
      owner += kSlotsAtOnce * kNextPlace;
    }
    slot = std::max(slot, end);
  }
}

}  // namespace

ExpandedTables::ExpandedTables(const FrozenTables& frozen, unsigned contexts)
    : by_context_(contexts) {
  // Contexts that share a table share its expansion.
  std::vector<const uint8_t*> tables;
  const auto place_of = [&](unsigned context) {
    return static_cast<size_t>(std::ranges::find(tables, frozen.Table(context)) - tables.begin());
  };
  tables.reserve(contexts);
  for (unsigned context = 0; context < contexts; ++context) {
    if (place_of(context) == tables.size()) tables.push_back(frozen.Table(context));
  }
  owners_ = std::make_unique_for_overwrite<SlotOwner[]>(tables.size() * kTableSlots + kSlotsAtOnce);
  for (size_t i = 0; i < tables.size(); ++i) ExpandTable(tables[i], &owners_[i * kTableSlots]);
  for (unsigned context = 0; context < contexts; ++context) {
    by_context_[context] = &owners_[place_of(context) * kTableSlots];
  }
}

}  // namespace tilegraph::codec
