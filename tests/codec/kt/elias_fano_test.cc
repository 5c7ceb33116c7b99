#include "codec/kt/elias_fano.h"

#include <random>
#include <vector>

#include <gtest/gtest.h>

namespace tilegraph::codec {
namespace {

TEST(EliasFano, ReadsAndSearchesLikeASortedVector) {
  std::mt19937_64 random(1);
  for (uint64_t round = 0; round < 400; ++round) {
    const uint64_t max = round == 0 ? UINT64_MAX : random() >> (round % 64);
    const auto draw = [&] {
      return std::min(random() >> (round % 64 + random() % 2 * 9) % 64, max);
    };
    std::vector<uint64_t> values(1 + random() % (round % 3 == 0 ? 4 : 500));
    std::ranges::generate(values, draw);
    std::ranges::sort(values);
    std::string bytes;
    PutEliasFano(values, max, &bytes);

    std::string_view input = bytes;
    EliasFano<PortableInstructions> list;
    ASSERT_TRUE(list.Parse(&input, values.size(), max));
    ASSERT_TRUE(input.empty());
    const size_t first = random() % values.size();
    std::vector<uint64_t> read(values.size() - first);
    list.Read(first, read);
    ASSERT_TRUE(std::ranges::equal(read, std::span(values).subspan(first))) << round;
    for (const uint64_t value : {uint64_t{0}, max, draw(), values[first]}) {
      const auto [begin, end] = std::equal_range(values.begin(), values.end(), value);
      const std::pair<size_t, size_t> wanted(begin - values.begin(), end - values.begin());
      ASSERT_EQ(list.EqualRange(value), wanted) << round;
    }
  }
}

}  // namespace
}  // namespace tilegraph::codec
