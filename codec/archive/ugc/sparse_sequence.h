// Codes a sequence of symbols, nearly all of them zero, under the KT or Laplace estimator. Time
// follows the length of the code, not of the sequence, which may have almost 2^127 symbols.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "codec/entropy/bit_channel.h"
#include "codec/entropy/integer_math.h"
#include "codec/entropy/polya_urn.h"
#include "codec/entropy/range_coder.h"

namespace tilegraph::codec {

// A symbol that is not zero.
struct SparseSymbol {
  Uint128 position = 0;
  uint32_t symbol = 0;
};

// The counts that both sides keep.
class SparseModel {
 public:
  static constexpr Uint128 kNone = ~Uint128{0};

  SparseModel(uint32_t alphabet, bool laplace)
      : alphabet_(alphabet), stake_(laplace ? 1 : 2), symbols_(alphabet - 2, stake_) {}

  // Codes the zeros up to the next other symbol, and returns its position. An encoder gives that as
  // `position`, or kNone if only zeros are left of `length`, which is then returned too.
  Uint128 CodePosition(BitChannel channel, Uint128 length, Uint128 position);

  // Of the symbols that are not zero, each less one.
  PolyaUrn& symbols() { return symbols_; }

 private:
  uint32_t alphabet_;
  uint32_t stake_;
  PolyaUrn symbols_;
  Uint128 next_ = 0;
};

class SparseEncoder {
 public:
  SparseEncoder(uint32_t alphabet, bool laplace) : model_(alphabet, laplace) {}
  SparseEncoder(const SparseEncoder&) = delete;
  SparseEncoder& operator=(const SparseEncoder&) = delete;

  // Positions ascend.
  void Add(SparseSymbol next);

  void Finish(Uint128 length, std::string* out);

 private:
  SparseModel model_;
  std::string bytes_;
  RangeEncoder encoder_{&bytes_};
};

class SparseDecoder {
 public:
  // Takes the sequence's bytes off the front of `input`.
  SparseDecoder(uint32_t alphabet, bool laplace, Uint128 length, std::string_view* input);

  // False at the end, and on damage.
  bool Next(SparseSymbol* next);

  // True if Next() has given the whole sequence, undamaged as far as can be told.
  bool Finished() const { return intact_ && ended_ && decoder_.AtEnd(); }

 private:
  SparseModel model_;
  Uint128 length_;
  bool intact_;
  bool ended_ = false;
  RangeDecoder decoder_{{}};
};

}  // namespace tilegraph::codec
