#include "codec/archive/bernoulli.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "tests/codec/archive/archive_support.h"
#include "tests/support/checks.h"

namespace tilegraph::codec {
namespace {

// The codeword of a string of '0' and '1', as such a string. The test fails unless it decodes.
std::string Zipped(const std::string& bits, BernoulliRate rate, uint32_t block_bits = 0) {
  const BernoulliModel model{bits.size(), rate, {block_bits}};
  std::string bytes;
  BitWriter writer(&bytes);
  size_t one = SIZE_MAX;
  const auto next_one = [&] { return one = bits.find('1', one + 1); };
  EXPECT_OK(EncodeBernoulli(model, next_one, &writer));

  std::string decoded(bits.size(), '0');
  BitReader reader(bytes);
  EXPECT_OK(DecodeBernoulli(model, &reader, [&](uint64_t position) {
    decoded.at(position) = '1';
    return true;
  }));
  EXPECT_EQ(decoded, bits);
  EXPECT_EQ(reader.position(), writer.size());

  std::string code;
  for (BitReader again(bytes); code.size() < writer.size();) code += again.Get(1) != 0 ? '1' : '0';
  return code;
}

double Log2Choose(size_t n, size_t k) {
  const auto log_factorial = [](size_t x) { return std::lgamma(static_cast<double>(x) + 1); };
  return (log_factorial(n) - log_factorial(k) - log_factorial(n - k)) / std::log(2);
}

TEST(BernoulliZip, GivesTheWorkedExamples) {
  // Six ones at the end have rank 0, in ceil(log2 C(10, 6)) = 8 bits.
  EXPECT_EQ(Zipped("0000111111", {1, 5}), "11001" + std::string(8, '0'));
  EXPECT_TRUE(Zipped("1101", {3, 4}).ends_with("10"));
  EXPECT_EQ(Zipped("1101", {3, 4}).size(), 1U + 2 + 2);
}

TEST(BernoulliZip, HasTheExactMeanLengths) {
  const auto mean_length = [](size_t n, BernoulliRate rate) {
    const double p = static_cast<double>(rate.ones) / static_cast<double>(rate.bits);
    double mean = 0;
    for (size_t k = 0; k <= n; ++k) {
      const double chance = std::exp2(Log2Choose(n, k)) * std::pow(p, k) * std::pow(1 - p, n - k);
      const std::string code = Zipped(std::string(n - k, '0') + std::string(k, '1'), rate);
      mean += chance * static_cast<double>(code.size());
    }
    return mean;
  };
  EXPECT_NEAR(mean_length(50, {1, 10}), 25.94, 0.005);
  EXPECT_NEAR(mean_length(50, {1, 100}), 7.29, 0.005);
  EXPECT_NEAR(mean_length(20, {1, 5}), 17.09, 0.005);
}

TEST(BernoulliZip, RoundTripsEveryShortSequenceAtAnyRate) {
  for (size_t length = 0; length <= 9; ++length) {
    for (unsigned pattern = 0; pattern < 1U << length; ++pattern) {
      std::string bits;
      for (size_t i = 0; i < length; ++i) bits += (pattern >> i & 1) != 0 ? '1' : '0';
      for (uint64_t ones = 0; ones <= 3; ++ones) Zipped(bits, {ones, 3}, pattern % 4);
    }
  }
}

TEST(BernoulliZip, WidensTheExponentWhereThePapersIsShort) {
  EXPECT_EQ(Zipped(std::string(16, '1'), {0, 1}), "11000001");
  for (const size_t length : {3U, 4U, 15U, 255U, 256U, 65535U, 65536U}) {
    Zipped(std::string(length, '1'), {0, 1});
    Zipped(std::string(length, '0'), {1, 1});
  }
}

TEST(BernoulliZip, CodesLongSequencesNearTheirEntropy) {
  std::mt19937_64 random(1);
  std::string bits(20000, '0');
  for (char& bit : bits) bit = random() % 10 == 0 ? '1' : '0';
  const double rank = Log2Choose(bits.size(), static_cast<size_t>(std::ranges::count(bits, '1')));
  EXPECT_NEAR(static_cast<double>(Zipped(bits, {1, 10}).size()), rank + 10, 5);
  EXPECT_NEAR(static_cast<double>(Zipped(bits, {1, 10}, 1000).size()), rank + 50, 50);
}

TEST(BernoulliZip, RefusesGraphsJustPastItsSize) {
  const PackOptions options = test::PackingBy(ArchiveMethod::kBernoulli);
  std::string archive;
  for (const auto& [directed, last] : {std::pair{true, VertexId{11584}}, {false, 16382}}) {
    test::RoundTripBytes(test::GraphOf(directed, {{0, last}, {5, 5}}), options);
    EXPECT_ERROR(test::Pack(test::GraphOf(directed, {{0, last + 1}}), options, &archive),
                 "use the method triadic");
  }
}

}  // namespace
}  // namespace tilegraph::codec
