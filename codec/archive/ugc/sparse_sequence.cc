// sequence := size:varint  range-coded bytes
//
// Each symbol that is not zero is coded as the zeros before it, then itself. The sequence ends when
// the zeros reach its length.
//
// Zeros go by in chunks, over which the estimate is held still: a chunk is short enough to hardly
// move it. One bit says whether a chunk is all zeros. If not, the offset of its first other symbol
// follows a geometric law, whose binary digits are independent; the low ones are raw.

#include "codec/archive/ugc/sparse_sequence.h"

#include <algorithm>
#include <array>
#include <cassert>

#include "codec/bytes.h"

namespace tilegraph::codec {
namespace {

constexpr uint64_t kCertain = uint64_t{1} << 32;

// A chunk has 2^(raw_bits + digits) symbols.
struct ZeroChunk {
  static constexpr int kMaxDigits = 10;

  // Zero has the weight `total - others`.
  ZeroChunk(uint64_t others, Uint128 total) {
    const int rarity = WideBitLength(total) - BitLength(others);
    const int bits = std::max(std::min(rarity - 1, WideBitLength(total) - 8), 0);
    digits = static_cast<size_t>(std::min(bits, kMaxDigits));
    raw_bits = bits - static_cast<int>(digits);
    const int excess = std::max(WideBitLength(total) - 64, 0);
    const Uint128 hazard = (Uint128{others} << (32 + raw_bits - excess)) / (total >> excess);
    all_zeros[0] = kCertain - std::max(static_cast<uint64_t>(hazard), uint64_t{1});
    for (size_t i = 0; i < digits; ++i) all_zeros[i + 1] = all_zeros[i] * all_zeros[i] >> 32;
  }

  int raw_bits;
  size_t digits;
  std::array<uint64_t, kMaxDigits + 1> all_zeros{};  // The chance of 2^(raw_bits + i) zeros.
};

// `chance` is in units of 2^-32.
bool CodeByChance(BitChannel channel, bool bit, uint64_t chance) {
  return channel.Code(bit, std::max<uint64_t>(chance >> 8, 1), kCertain >> 8);
}

Uint128 CodeOffsetInChunk(BitChannel channel, const ZeroChunk& chunk, Uint128 offset) {
  Uint128 coded = 0;
  for (size_t i = chunk.digits; i-- > 0;) {
    const uint64_t chance = (chunk.all_zeros[i] << 32) / (kCertain + chunk.all_zeros[i]);
    const bool digit = (offset >> chunk.raw_bits >> i & 1) != 0;
    coded = coded << 1 | (CodeByChance(channel, digit, chance) ? 1 : 0);
  }
  const int low_bits = std::min(chunk.raw_bits, 64);
  const int high_bits = chunk.raw_bits - low_bits;
  coded = coded << high_bits | channel.CodeRaw(static_cast<uint64_t>(offset >> 64), high_bits);
  return coded << low_bits | channel.CodeRaw(static_cast<uint64_t>(offset), low_bits);
}

}  // namespace

Uint128 SparseModel::CodePosition(BitChannel channel, Uint128 length, Uint128 position) {
  const auto others = static_cast<uint64_t>(symbols_.total());
  while (next_ < length && !channel.Overran()) {
    const ZeroChunk chunk(others, stake_ * next_ + alphabet_);
    const Uint128 size = Uint128{1} << chunk.raw_bits << chunk.digits;
    if (!CodeByChance(channel, position - next_ >= size, chunk.all_zeros[chunk.digits])) {
      next_ += CodeOffsetInChunk(channel, chunk, position - next_);
      return next_++;
    }
    next_ += size;
  }
  return kNone;
}

void SparseEncoder::Add(SparseSymbol next) {
  assert(next.symbol != 0);
  model_.CodePosition(BitChannel(&encoder_), SparseModel::kNone, next.position);
  const PolyaUrn::Slots slots = model_.symbols().Draw(next.symbol - 1);
  encoder_.Encode(static_cast<uint64_t>(slots.start), slots.count,
                  static_cast<uint64_t>(slots.total));
}

void SparseEncoder::Finish(Uint128 length, std::string* out) {
  model_.CodePosition(BitChannel(&encoder_), length, SparseModel::kNone);
  encoder_.Finish();
  PutSized(bytes_, out);
}

SparseDecoder::SparseDecoder(uint32_t alphabet, bool laplace, Uint128 length,
                             std::string_view* input)
    : model_(alphabet, laplace), length_(length) {
  std::string_view bytes;
  intact_ = GetSized(input, &bytes);
  decoder_ = RangeDecoder(bytes);
}

bool SparseDecoder::Next(SparseSymbol* next) {
  next->position = model_.CodePosition(BitChannel(&decoder_), length_, 0);
  ended_ = next->position == SparseModel::kNone;
  if (next->position >= length_) return false;
  PolyaUrn& symbols = model_.symbols();
  const uint64_t symbol = symbols.Owner(decoder_.Peek(static_cast<uint64_t>(symbols.total())));
  const PolyaUrn::Slots slots = symbols.Draw(symbol);
  decoder_.Consume(static_cast<uint64_t>(slots.start), slots.count);
  next->symbol = static_cast<uint32_t>(symbol + 1);
  return true;
}

}  // namespace tilegraph::codec
