// Either end of a range-coded stream, so that a model is written once for both directions and they
// cannot drift apart. Each call takes the value to encode, which a decoder ignores, and returns the
// value that was coded.

#pragma once

#include <cstdint>

#include "codec/entropy/range_coder.h"

namespace tilegraph::codec {

// Points to its coder, and is cheap to copy.
class BitChannel {
 public:
  explicit BitChannel(RangeEncoder* encoder) : encoder_(encoder) {}
  explicit BitChannel(RangeDecoder* decoder) : decoder_(decoder) {}

  bool encoding() const { return encoder_ != nullptr; }
  bool Overran() const { return !encoding() && decoder_->Overran(); }

  bool Code(bool bit, uint32_t probability_of_one) const {
    if (!encoding()) return decoder_->DecodeBit(probability_of_one);
    encoder_->EncodeBit(bit, probability_of_one);
    return bit;
  }

  bool Code(bool bit, uint64_t ones, uint64_t total) const {
    if (!encoding()) return decoder_->DecodeBit(ones, total);
    encoder_->EncodeBit(bit, ones, total);
    return bit;
  }

  // The low `bits` bits of `value`, from 0 to 64 of them.
  uint64_t CodeRaw(uint64_t value, int bits) const {
    if (!encoding()) return decoder_->DecodeRaw(bits);
    encoder_->EncodeRaw(value, bits);
    return bits == 0 ? 0 : value & UINT64_MAX >> (64 - bits);
  }

 private:
  RangeEncoder* encoder_ = nullptr;
  RangeDecoder* decoder_ = nullptr;
};

}  // namespace tilegraph::codec
