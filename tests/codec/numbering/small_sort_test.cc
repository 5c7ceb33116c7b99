#include "codec/numbering/small_sort.h"

#include <algorithm>
#include <random>
#include <vector>

#include <gtest/gtest.h>

namespace tilegraph::codec {
namespace {

// The values on both sides of the row must stay as they are.
void ExpectSortsLikeThePortablePath(const std::vector<uint32_t>& row) {
  std::vector<uint32_t> padded(row.size() + 80, 7);
  std::ranges::copy(row, padded.begin() + 8);
  std::vector<uint32_t> expected = padded;
  std::ranges::sort(std::span(expected).subspan(8, row.size()));
  SortRanks(std::span(padded).subspan(8, row.size()));
  ASSERT_EQ(padded, expected) << row.size() << " values";
}

TEST(SortRanksTest, SortsRowsOfEveryLength) {
  std::mt19937 random(1);
  for (size_t size = 0; size < 4200; size += size < 600 || size > 4080 ? 1 : 29) {
    std::vector<uint32_t> row(size);
    for (uint32_t& rank : row) rank = static_cast<uint32_t>(random());
    ExpectSortsLikeThePortablePath(row);
    for (uint32_t& rank : row) rank = rank % 3 - 1;  // Repeats, and both ends of the range.
    ExpectSortsLikeThePortablePath(row);
  }
}

// A network that sorts all rows of zeros and ones sorts any row.
TEST(SortRanksTest, SortsAllShortRowsOfZerosAndOnes) {
  std::vector<uint32_t> row(16);
  for (uint32_t bits = 0; bits < 1U << row.size(); ++bits) {
    for (size_t i = 0; i < row.size(); ++i) row[i] = bits >> i & 1;
    ExpectSortsLikeThePortablePath(row);
  }
}

}  // namespace
}  // namespace tilegraph::codec
