#include "codec/numbering/classes.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <random>
#include <vector>

#include <gtest/gtest.h>

#include "codec/checksum.h"

namespace tilegraph::codec {
namespace {

class ClassesTest : public testing::Test {
 protected:
  static constexpr size_t kPiece = 2048;

  uint32_t Below(uint32_t bound) { return static_cast<uint32_t>(random_() % bound); }

  // Checks the round trip of a piece, keeps it, and returns its bits a vertex.
  double Bits(uint32_t class_count, const std::function<uint32_t()>& next, size_t size = kPiece) {
    std::vector<uint32_t> classes(size);
    std::ranges::generate(classes, next);
    bytes_.clear();
    EncodeClasses(classes, class_count, &bytes_);
    const std::string followed = bytes_ + "next";
    std::string_view input = followed;
    std::vector<uint32_t> decoded(size);
    EXPECT_TRUE(DecodeClasses(&input, class_count, decoded));
    EXPECT_EQ(decoded, classes);
    EXPECT_EQ(input, "next");
    return 8.0 * static_cast<double>(bytes_.size()) / kPiece;
  }

  std::mt19937_64 random_{1};
  std::string bytes_;
};

TEST_F(ClassesTest, TakesAnyCountAndLength) {
  for (const uint32_t count : {1U, 2U, 16U, 32U, 33U, 1000U, UINT32_MAX}) {
    for (const size_t size : {0U, 1U, 2U, 300U}) {
      uint32_t last = count - 1;
      Bits(
          count, [&] { return Below(count); }, size);
      Bits(
          count, [&] { return last -= Below(last / 9 + 1); }, size);
    }
  }
}

TEST_F(ClassesTest, ComesNearTheEntropy) {
  EXPECT_LT(Bits(1000, [&] { return Below(1000); }), 9.97 + 0.03);
  const auto halving = [&] { return static_cast<uint32_t>(std::countr_zero(random_() | 1 << 11)); };
  EXPECT_LT(Bits(12, halving), 2 + 0.1);
  uint32_t last = 0;
  EXPECT_LT(Bits(8, [&] { return last = (last + 3 + Below(2)) % 8; }), 1 + 0.2);
  last = 500000;
  EXPECT_LT(Bits(1000000, [&] { return last += 64 + Below(64); }), 6 + 1.2);
}

// The bytes are permanent. These pieces take one model each.
TEST_F(ClassesTest, AreWrittenTheSameEverywhere) {
  std::string all;
  uint32_t last = 0;
  const auto add = [&](uint32_t class_count, char model, const std::function<uint32_t()>& next) {
    Bits(class_count, next);
    EXPECT_EQ(bytes_[0], model);
    all += bytes_;
  };
  add(1000, 0, [&] { return Below(1000); });
  add(12, 1, [&] { return Below(Below(12) + 1); });
  add(8, 2, [&] { return last = (last + 3 + Below(2)) % 8; });
  add(1000, 3, [&] { return last = (last + 1000 + Below(1U << Below(10)) - 4) % 1000; });
  EXPECT_EQ(Checksum(all), 15109400217194400505U);
}

TEST_F(ClassesTest, DamageGivesNoClassOutOfRange) {
  for (const uint32_t count : {5U, 1000U}) {
    uint32_t last = 0;
    Bits(
        count, [&] { return last = (last + Below(3)) % count; }, 100);
    std::vector<uint32_t> decoded(100);
    for (size_t size = 0; size < bytes_.size(); ++size) {
      std::string_view cut(bytes_.data(), size);
      EXPECT_FALSE(DecodeClasses(&cut, count, decoded));
    }
    for (int round = 0; round < 2000; ++round) {
      std::string damaged = bytes_;
      damaged[0] = static_cast<char>(Below(5));
      damaged[random_() % damaged.size()] = static_cast<char>(random_());
      std::string_view input = damaged;
      if (DecodeClasses(&input, count, decoded)) {
        ASSERT_LT(std::ranges::max(decoded), count);
      }
    }
    std::string_view input = bytes_;
    EXPECT_FALSE(DecodeClasses(&input, 0, decoded));
  }
}

}  // namespace
}  // namespace tilegraph::codec
