// FrozenTables written out slot by slot, so that a symbol takes one load and no search. Making them
// takes as long as a few queries, so they are for decoding a whole chunk.

#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "codec/kt/frozen_tables.h"

namespace tilegraph::codec {

struct SlotOwner {
  uint16_t slots;  // How many the symbol has.
  uint8_t symbol;
  uint8_t place;  // Of this slot among them.
};

class ExpandedTables {
 public:
  // What a reader keeps: for each context, the owners of its kTableSlots slots.
  using View = const SlotOwner* const*;

  // They give what a search of `frozen` would, even if that is damaged.
  ExpandedTables(const FrozenTables& frozen, unsigned contexts);

  View view() const { return by_context_.data(); }

 private:
  std::unique_ptr<SlotOwner[]> owners_;
  std::vector<const SlotOwner*> by_context_;
};

}  // namespace tilegraph::codec
