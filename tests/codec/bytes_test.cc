#include "codec/bytes.h"

#include <gtest/gtest.h>

namespace tilegraph::codec {
namespace {

TEST(Varint, RoundTripsAroundEveryPowerOfTwo) {
  for (int bit = 0; bit < 64; ++bit) {
    const uint64_t power = uint64_t{1} << bit;
    for (const uint64_t value : {power - 1, power, ~power, ~(power - 1)}) {
      std::string bytes;
      PutVarint(value, &bytes);
      std::string_view input = bytes;
      uint64_t read = 0;
      ASSERT_TRUE(GetVarint(&input, &read));
      EXPECT_EQ(read, value);
      EXPECT_TRUE(input.empty());
    }
  }
}

TEST(Varint, RejectsTruncationAndOverflow) {
  for (std::string_view bad : {"", "\x80", "\xff\xff\xff\xff\xff\xff\xff\xff\xff\x02"}) {
    uint64_t value = 0;
    EXPECT_FALSE(GetVarint(&bad, &value));
  }
}

TEST(SizedBytes, RejectsASizePastTheEnd) {
  std::string_view input = "\x03xy";
  std::string_view bytes;
  EXPECT_FALSE(GetSized(&input, &bytes));
}

}  // namespace
}  // namespace tilegraph::codec
