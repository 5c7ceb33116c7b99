#include <cmath>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "codec/entropy/kt_estimator.h"
#include "codec/entropy/length_class.h"
#include "codec/entropy/range_coder.h"

namespace tilegraph::codec {
namespace {

// The closed form of a sequence's length under the KT estimator.
double KtBits(const std::vector<double>& counts) {
  const double half = static_cast<double>(counts.size()) / 2;
  double nats = std::lgamma(std::accumulate(counts.begin(), counts.end(), half));
  nats -= std::lgamma(half);
  for (const double count : counts) nats -= std::lgamma(count + 0.5) - std::lgamma(0.5);
  return nats / std::log(2);
}

TEST(RangeCoder, RoundTripsEveryKindOfSymbolBehindOtherBytes) {
  struct Step {
    uint64_t start, count, total, raw;
    int raw_bits;
    uint32_t probability;
    bool bit;
  };
  std::mt19937_64 random(1);
  for (size_t length = 0; length < 400; ++length) {
    std::vector<Step> steps(length);
    std::string bytes = "\xff\xff";
    RangeEncoder encoder(&bytes);
    for (Step& step : steps) {
      step.total = 1 + (random() % kMaxRangeTotal >> random() % 32);
      step.start = random() % 2 == 0 ? step.total - 1 : random() % step.total;
      step.count = 1 + random() % (step.total - step.start);
      step.raw_bits = static_cast<int>(random() % 65);
      step.raw = step.raw_bits == 0 ? 0 : (random() | -(length % 2)) >> (64 - step.raw_bits);
      step.probability = static_cast<uint32_t>(1 + random() % 65535);
      step.bit = random() % 2 == 0;
      encoder.Encode(step.start, step.count, step.total);
      encoder.EncodeRaw(step.raw, step.raw_bits);
      encoder.EncodeBit(step.bit, step.probability);
    }
    encoder.Finish();
    ASSERT_EQ(bytes.substr(0, 2), "\xff\xff");

    RangeDecoder decoder(std::string_view(bytes).substr(2));
    for (const Step& step : steps) {
      ASSERT_LT(decoder.Peek(step.total) - step.start, step.count);
      decoder.Consume(step.start, step.count);
      ASSERT_EQ(decoder.DecodeRaw(step.raw_bits), step.raw);
      ASSERT_EQ(decoder.DecodeBit(step.probability), step.bit);
    }
    EXPECT_TRUE(decoder.AtEnd());
  }
}

TEST(RangeCoder, EndsWithTheFewestBytes) {
  std::string bytes;
  RangeEncoder(&bytes).Finish();
  EXPECT_EQ(bytes, "");
  RangeEncoder encoder(&bytes);
  encoder.EncodeRaw(5, 3);
  encoder.Finish();
  EXPECT_EQ(bytes, "\xa0");
}

TEST(RangeCoder, GivesValidSymbolsForAnyBytesAndTellsOfAnOverrun) {
  const std::string bytes(9, '\xff');
  RangeDecoder decoder(bytes);
  EXPECT_FALSE(decoder.AtEnd());
  KtSymbol<5> model;
  for (int i = 0; i < 100; ++i) {
    EXPECT_LT(model.Decode(&decoder, 3), 3U);
    EXPECT_LT(decoder.DecodeRaw(7), 128U);
  }
  EXPECT_TRUE(decoder.Overran());
}

TEST(KtEstimator, ReachesTheClosedFormula) {
  std::mt19937_64 random(2);
  std::vector<size_t> symbols(20000);
  std::vector<double> symbol_counts(16);
  std::vector<double> bit_counts(2);
  std::string bytes;
  RangeEncoder encoder(&bytes);
  KtSymbol<16> symbol_model;
  KtBit<> bit_model;
  for (size_t& symbol : symbols) {
    symbol = random() & 15;
    symbol &= random();
    symbol_model.Encode(symbol, &encoder);
    bit_model.Encode(symbol == 3, &encoder);
    ++symbol_counts[symbol];
    ++bit_counts[symbol == 3 ? 1 : 0];
  }
  encoder.Finish();
  EXPECT_NEAR(8.0 * static_cast<double>(bytes.size()), KtBits(symbol_counts) + KtBits(bit_counts),
              16);

  RangeDecoder decoder(bytes);
  symbol_model = {};
  bit_model = {};
  for (const size_t symbol : symbols) {
    ASSERT_EQ(symbol_model.Decode(&decoder), symbol);
    ASSERT_EQ(bit_model.Decode(&decoder), symbol == 3);
  }
}

TEST(KtEstimator, FollowsADriftingSourceUnderASmallLimit) {
  std::string bytes;
  RangeEncoder encoder(&bytes);
  KtSymbol<4, 256> symbol_model;
  KtBit<256> bit_model;
  for (size_t i = 0; i < 20000; ++i) {
    symbol_model.Encode(i / 10000, &encoder, 3);
    bit_model.Encode(i < 10000, &encoder);
  }
  encoder.Finish();
  EXPECT_LT(bytes.size(), 250U);  // Without a limit, 5,000.

  RangeDecoder decoder(bytes);
  symbol_model = {};
  bit_model = {};
  for (size_t i = 0; i < 20000; ++i) {
    ASSERT_EQ(symbol_model.Decode(&decoder, 3), i / 10000);
    ASSERT_EQ(bit_model.Decode(&decoder), i < 10000);
  }
}

template <typename Classes>
void ExpectClassesCoverAllNumbers() {
  uint64_t next = 0;
  for (size_t length_class = 0; length_class < Classes::kCount; ++length_class) {
    EXPECT_EQ(Classes::Base(length_class), next);
    EXPECT_EQ(Classes::Of(next), length_class);
    next += uint64_t{1} << Classes::RawBits(length_class);
    EXPECT_EQ(Classes::Of(next - 1), length_class);
  }
  EXPECT_EQ(next, 0U);
}

TEST(LengthClass, CoversAllNumbersInOrder) {
  ExpectClassesCoverAllNumbers<LengthClass<0>>();
  ExpectClassesCoverAllNumbers<LengthClass<1>>();
  ExpectClassesCoverAllNumbers<LengthClass<2>>();
}

}  // namespace
}  // namespace tilegraph::codec
