#include "tests/reference/decoder/ans_decoder.h"

#include "tests/reference/decoder/bytes.h"

namespace tilegraph::reference {
namespace {

constexpr unsigned kSlots = 256;
constexpr unsigned kMostSymbols = 32;
constexpr uint64_t kFullState = uint64_t{1} << 56;

}  // namespace

SlotTable TableAt(std::string_view pool, uint8_t entry) {
  const size_t start = 2 * size_t{entry} + 1;
  const size_t last = pool.find('\xff', start);
  Check(last != std::string_view::npos && last - start < kMostSymbols,
        "a table of slots does not end with 255");
  Check(pool[start - 1] == '\xff', "the byte before a table of slots is not 255");
  return pool.substr(start, last - start + 1);
}

AnsDecoder::AnsDecoder(std::string_view stream) : unread_(stream) { Refill(); }

std::vector<unsigned> AnsDecoder::Symbols(const std::vector<SlotTable>& tables) {
  std::vector<uint64_t> slots(tables.size());
  for (size_t lane = tables.size(); lane-- > 0;) {
    slots[lane] = state_ % kSlots;
    state_ /= kSlots;
  }
  std::vector<unsigned> symbols;
  for (size_t lane = 0; lane < tables.size(); ++lane) {
    const auto end_of = [&](unsigned symbol) {
      return uint64_t{static_cast<uint8_t>(tables[lane][symbol])} + 1;
    };
    unsigned symbol = 0;
    while (end_of(symbol) <= slots[lane]) ++symbol;
    const uint64_t start = symbol == 0 ? 0 : end_of(symbol - 1);
    state_ = state_ * (end_of(symbol) - start) + (slots[lane] - start);
    symbols.push_back(symbol);
  }
  return symbols;
}

uint64_t AnsDecoder::Bits(uint64_t count) {
  const uint64_t number = state_ % PowerOfTwo(count);
  state_ /= PowerOfTwo(count);
  Refill();
  return number;
}

void AnsDecoder::CheckEnd() const {
  Check(unread_.empty() && state_ == 0, "an ANS stream is not used up");
}

void AnsDecoder::Refill() {
  while (state_ < kFullState && !unread_.empty()) {
    state_ = 256 * state_ + static_cast<uint8_t>(unread_.back());
    unread_.remove_suffix(1);
  }
}

}  // namespace tilegraph::reference
