// block := names:varint  bytes:varint  range-coded bytes
//
// Each byte of a name is its eight bits, highest first, and then a bit that says whether the name
// ends. A ContextNet predicts each from what happened before in five situations like the present.

#include "codec/archive/name_block.h"

#include <algorithm>
#include <array>

#include "codec/bytes.h"
#include "codec/entropy/context_net.h"
#include "codec/entropy/outcomes.h"

namespace tilegraph::codec {
namespace {

class NameCoder {
 public:
  // Replaces `name` when decoding. False if it grows beyond `room`.
  bool Code(BitChannel channel, uint64_t room, std::string* name) {
    uint32_t recent = 0;
    matching_ = true;
    for (size_t i = 0; i < std::min<uint64_t>(room, kMaxArchiveNameBytes); ++i) {
      if (!channel.encoding()) name->push_back(0);
      const uint32_t above = i < previous_.size() ? static_cast<uint8_t>(previous_[i]) : 0;
      const uint32_t wanted = static_cast<uint8_t>((*name)[i]);
      uint32_t partial = 1;
      for (int bit = 7; bit >= 0; --bit) {
        const bool one = Ask(channel, (wanted >> bit & 1) != 0, partial, recent, above);
        partial = partial << 1 | (one ? 1 : 0);
      }
      (*name)[i] = static_cast<char>(partial);
      recent = recent << 8 | (partial & 255);
      matching_ = matching_ && (partial & 255) == above;
      if (Ask(channel, i + 1 == name->size(), 0, recent, i + 1 == previous_.size() ? 1 : 0)) {
        previous_ = *name;
        return true;
      }
    }
    return false;
  }

 private:
  static constexpr int kTableBits = 20;

  bool Ask(BitChannel channel, bool bit, uint32_t partial, uint32_t recent, uint32_t above) {
    const std::array<uint32_t, 5> situations = {recent & 0xff, recent & 0xffff, recent & 0xffffff,
                                                recent, above << 1 | (matching_ ? 1 : 0)};
    std::array<Outcomes<7>*, 5> histories{};
    ContextNet<6>::Contexts contexts{static_cast<uint8_t>(partial)};
    for (size_t i = 0; i < situations.size(); ++i) {
      const uint64_t key = uint64_t{situations[i]} << 11 | partial << 3 | i;
      histories[i] = &table_[key * 0x9e3779b97f4a7c15 >> (64 - kTableBits)];
      contexts[i + 1] = histories[i]->bits;
    }
    bit = net_.Code(channel, bit, contexts);
    for (Outcomes<7>* history : histories) history->Add(bit);
    return bit;
  }

  ContextNet<6> net_;
  std::vector<Outcomes<7>> table_ = std::vector<Outcomes<7>>(size_t{1} << kTableBits);
  std::string previous_;
  bool matching_ = true;  // The name so far is a prefix of the previous one.
};

}  // namespace

bool HasRepeatedName(std::span<const std::string> names) {
  std::vector<std::string_view> sorted(names.begin(), names.end());
  std::ranges::sort(sorted);
  return std::ranges::adjacent_find(sorted) != sorted.end();
}

void EncodeNameBlock(std::span<const std::string>* names, std::string* out) {
  NameBlockShape shape;
  while (shape.names < names->size() && shape.bytes < 1 << 20) shape.Add((*names)[shape.names]);
  PutVarint(shape.names, out);
  PutVarint(shape.bytes, out);
  RangeEncoder encoder(out);
  NameCoder coder;
  for (std::string name : names->first(shape.names)) {
    coder.Code(BitChannel(&encoder), shape.bytes, &name);
  }
  encoder.Finish();
  *names = names->subspan(shape.names);
}

Result GetNameBlockShape(std::string_view* block, NameBlockShape* shape) {
  if (GetVarint(block, &shape->names) && GetVarint(block, &shape->bytes) && shape->names > 0 &&
      shape->names <= shape->bytes && shape->bytes <= UINT32_MAX) {
    return {};
  }
  return Result::Corrupt("the header of a block of names is malformed");
}

Result DecodeNameBlock(const NameBlockShape& shape, std::string_view body,
                       std::vector<std::string>* names) {
  RangeDecoder decoder(body);
  NameCoder coder;
  uint64_t room = shape.bytes;
  uint64_t left = shape.names;
  for (std::string name; left > 0 && !decoder.Overran(); --left, name.clear()) {
    if (!coder.Code(BitChannel(&decoder), room, &name)) break;
    room -= name.size();
    names->push_back(name);
  }
  if (left == 0 && room == 0 && decoder.AtEnd()) return {};
  return Result::Corrupt("a block of names is damaged");
}

}  // namespace tilegraph::codec
