// Sequential Krichevsky-Trofimov estimators: of m symbols, one that was seen `count` times in
// `total` has the probability (count + 1/2) / (total + m/2). They keep weights of 2 * count + 1.
// When the weights add up to more than kLimit, each is halved and made odd again, so a small limit
// follows a source that drifts.

#pragma once

#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>

#include "codec/entropy/range_coder.h"

namespace tilegraph::codec {

inline constexpr uint32_t kDefaultKtLimit = uint32_t{1} << 24;

template <uint32_t kLimit = kDefaultKtLimit>
class KtBit {
 public:
  void Encode(bool bit, RangeEncoder* encoder) {
    encoder->EncodeBit(bit, ones_, total_);
    Count(bit);
  }

  bool Decode(RangeDecoder* decoder) {
    const bool bit = decoder->DecodeBit(ones_, total_);
    Count(bit);
    return bit;
  }

 private:
  void Count(bool bit) {
    ones_ += bit ? 2 : 0;
    total_ += 2;
    if (total_ > kLimit) [[unlikely]] {
      const uint32_t zeros = (total_ - ones_) / 2 | 1;
      ones_ = ones_ / 2 | 1;
      total_ = ones_ + zeros;
    }
  }

  uint32_t ones_ = 1;
  uint32_t total_ = 2;
};

// Time grows with the symbol's number, so give the frequent symbols the low ones.
//
// A caller who knows that only the first `possible` symbols can occur says so on both sides, and
// pays nothing for the others.
template <size_t kSymbols, uint32_t kLimit = kDefaultKtLimit>
class KtSymbol {
 public:
  static_assert(kLimit >= 4 * kSymbols);

  KtSymbol() { weights_.fill(1); }

  void Encode(size_t symbol, RangeEncoder* encoder, size_t possible = kSymbols) {
    assert(symbol < possible && symbol < kSymbols);
    encoder->Encode(WeightBelow(symbol), weights_[symbol], Total(possible));
    Count(symbol);
  }

  size_t Decode(RangeDecoder* decoder, size_t possible = kSymbols) {
    assert(possible > 0);
    const uint64_t slot = decoder->Peek(Total(possible));
    size_t symbol = 0;
    uint64_t start = 0;
    while (start + weights_[symbol] <= slot) start += weights_[symbol++];
    decoder->Consume(start, weights_[symbol]);
    Count(symbol);
    return symbol;
  }

 private:
  uint32_t WeightBelow(size_t symbol) const {
    uint32_t sum = 0;
    for (size_t i = 0; i < symbol; ++i) sum += weights_[i];
    return sum;
  }

  uint32_t Total(size_t possible) const {
    return possible >= kSymbols ? total_ : WeightBelow(possible);
  }

  void Count(size_t symbol) {
    weights_[symbol] += 2;
    total_ += 2;
    if (total_ > kLimit) [[unlikely]] {
      for (uint32_t& weight : weights_) weight = weight / 2 | 1;
      total_ = WeightBelow(kSymbols);
    }
  }

  uint32_t total_ = kSymbols;
  std::array<uint32_t, kSymbols> weights_;
};

}  // namespace tilegraph::codec
