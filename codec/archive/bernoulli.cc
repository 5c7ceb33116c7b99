// A block of n bits with k ones, at the rate p, with d = |k - floor(n p)| and t = floor(log2(d +
// 1)):
//
//   1 bit                  k > n p
//   w bits                 t; w = ceil(log2 log2 n), or one more where the largest t needs it
//   t bits                 d + 1 - 2^t
//   ceil(log2 C(n, k))     the sum of C(l_i, i) over the positions l_1 < ... < l_k of the ones
//
// Positions count from 0 at the block's last bit, as the digits of a binary number do.
// The direct method has one block. In the block method the last one may be shorter.

#include "codec/archive/bernoulli.h"

#include <algorithm>
#include <cassert>
#include <vector>

#include <boost/multiprecision/cpp_int.hpp>
#include <fmt/core.h>

#include "codec/entropy/integer_math.h"

namespace tilegraph::codec {
namespace {

using BigInteger = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                                 boost::multiprecision::et_off>;

// C(n, k), which moves to its neighbours in Pascal's triangle by one product and one quotient.
class Binomial {
 public:
  Binomial(uint64_t n, uint64_t k) : n_(n), k_(k) {
    assert(k <= n);
    for (uint64_t i = 0; i < std::min(k, n - k); ++i) Scale(n - i, i + 1);
  }

  const BigInteger& value() const { return value_; }
  uint64_t n() const { return n_; }
  uint64_t k() const { return k_; }

  // Enough for any number below the value.
  unsigned RankBits() const { return value_ == 1 ? 0 : static_cast<unsigned>(msb(value_ - 1)) + 1; }

  // To C(n - 1, k).
  void LowerN() {
    assert(k_ < n_);
    Scale(n_ - k_, n_);
    --n_;
  }

  // To C(n, k - 1).
  void LowerK() {
    assert(k_ > 0 && k_ <= n_);
    Scale(k_, n_ - k_ + 1);
    --k_;
  }

 private:
  void Scale(uint64_t factor, uint64_t divisor) {
    value_ *= factor;
    value_ /= divisor;
  }

  uint64_t n_;
  uint64_t k_;
  BigInteger value_ = 1;
};

// Walks a block from its highest position down. With k ones still to place, `is_one` is given
// the position l and C(l, k). It is not asked once the rest is all zeros or all ones.
template <typename IsOne>
void WalkBlock(Binomial* binomial, IsOne is_one) {
  while (binomial->k() > 0 && binomial->k() < binomial->n()) {
    binomial->LowerN();
    if (is_one(binomial->n(), binomial->value())) binomial->LowerK();
  }
}

uint64_t ExpectedOnes(uint64_t length, const BernoulliRate& rate) {
  return static_cast<uint64_t>(Uint128{length} * rate.ones / rate.bits);
}

int ExponentBits(uint64_t length) {
  return BitLength(static_cast<uint64_t>(BitLength(length + 1) - 1));
}

// `ones` are offsets from the block's start, ascending.
void EncodeBernoulliBlock(uint64_t length, const BernoulliRate& rate,
                          const std::vector<uint64_t>& ones, BitWriter* out) {
  const uint64_t expected = ExpectedOnes(length, rate);
  const bool above = ones.size() > expected;
  const uint64_t distance = above ? ones.size() - expected : expected - ones.size();
  const int exponent = BitLength(distance + 1) - 1;
  out->Put(above ? 1 : 0, 1);
  out->Put(static_cast<uint64_t>(exponent), ExponentBits(length));
  out->Put(distance + 1, exponent);

  Binomial binomial(length, ones.size());
  const unsigned rank_bits = binomial.RankBits();
  BigInteger rank = 0;
  WalkBlock(&binomial, [&](uint64_t position, const BigInteger& term) {
    if (ones[ones.size() - binomial.k()] != length - 1 - position) return false;
    rank += term;
    return true;
  });
  for (unsigned bit = rank_bits; bit-- > 0;) out->Put(bit_test(rank, bit) ? 1 : 0, 1);
}

bool DecodeBernoulliBlock(uint64_t length, const BernoulliRate& rate, BitReader* input,
                          std::vector<uint64_t>* ones) {
  const uint64_t expected = ExpectedOnes(length, rate);
  const bool above = input->Get(1) != 0;
  const auto exponent = static_cast<int>(input->Get(ExponentBits(length)));
  const uint64_t distance = (uint64_t{1} << exponent) + input->Get(exponent) - 1;
  if (above ? distance == 0 || distance > length - expected : distance > expected) return false;
  ones->resize(above ? expected + distance : expected - distance);

  Binomial binomial(length, ones->size());
  BigInteger rank = 0;
  for (unsigned bit = binomial.RankBits(); bit-- > 0;) {
    if (input->Get(1) != 0) bit_set(rank, bit);
  }
  if (input->Overran() || rank >= binomial.value()) return false;
  WalkBlock(&binomial, [&](uint64_t position, const BigInteger& term) {
    if (rank < term) return false;
    rank -= term;
    (*ones)[ones->size() - binomial.k()] = length - 1 - position;
    return true;
  });
  for (uint64_t i = 1; i <= binomial.k(); ++i) (*ones)[ones->size() - i] = length - i;
  return true;
}

Result ChooseBlockLength(const BernoulliModel& model, uint64_t* block) {
  if (model.rate.bits == 0 || model.rate.ones > model.rate.bits) {
    return Result::InvalidArgument("the rate of ones must be from 0 to 1");
  }
  if (model.length > kMaxBernoulliBits || model.options.block_bits > kMaxBernoulliBlockBits) {
    return Result::InvalidArgument(
        fmt::format("bernoulli takes at most {} bits, in blocks of at most {}", kMaxBernoulliBits,
                    kMaxBernoulliBlockBits));
  }
  *block = model.options.block_bits;
  if (*block == 0) {
    *block = model.length <= kMaxBernoulliDirectBits ? model.length : kMaxBernoulliBlockBits;
  }
  return {};
}

}  // namespace

Result EncodeBernoulli(const BernoulliModel& model, const std::function<uint64_t()>& next_one,
                       BitWriter* out) {
  uint64_t block = 0;
  TILEGRAPH_RETURN_IF_ERROR(ChooseBlockLength(model, &block));
  std::vector<uint64_t> ones;
  for (uint64_t start = 0, one = next_one(); start < model.length; start += block) {
    const uint64_t end = std::min(start + block, model.length);
    for (ones.clear(); one < end; one = next_one()) ones.push_back(one - start);
    EncodeBernoulliBlock(end - start, model.rate, ones, out);
  }
  return {};
}

Result DecodeBernoulli(const BernoulliModel& model, BitReader* input,
                       const std::function<bool(uint64_t)>& take_one) {
  uint64_t block = 0;
  TILEGRAPH_RETURN_IF_ERROR(ChooseBlockLength(model, &block));
  std::vector<uint64_t> ones;
  for (uint64_t start = 0; start < model.length; start += block) {
    if (!DecodeBernoulliBlock(std::min(block, model.length - start), model.rate, input, &ones) ||
        !std::ranges::all_of(ones, [&](uint64_t one) { return take_one(start + one); })) {
      return Result::Corrupt(fmt::format("the bernoulli block at bit {} is damaged", start));
    }
  }
  return {};
}

}  // namespace tilegraph::codec
