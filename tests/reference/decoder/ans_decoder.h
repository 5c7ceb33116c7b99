// The range ANS coder of docs/format-kt.md, which compressed blocks also use.

#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace tilegraph::reference {

// Shares out 256 slots. Its byte s is the last slot that symbol s or an earlier one owns.
using SlotTable = std::string_view;

// The table that a directory's `entry` points to.
SlotTable TableAt(std::string_view pool, uint8_t entry);

class AnsDecoder {
 public:
  explicit AnsDecoder(std::string_view stream);

  // A symbol for each table. A call of Bits() must follow, since only that refills the state.
  std::vector<unsigned> Symbols(const std::vector<SlotTable>& tables);

  uint64_t Bits(uint64_t count);

  // Checks that the stream is used up.
  void CheckEnd() const;

 private:
  void Refill();

  std::string_view unread_;
  uint64_t state_ = 0;
};

}  // namespace tilegraph::reference
