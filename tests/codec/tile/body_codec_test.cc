#include "codec/tile/body_codec.h"

#include <algorithm>
#include <random>

#include "tests/codec/sample_tiles.h"
#include "tests/support/checks.h"

namespace tilegraph::codec {
namespace {

class BodyCodecTest : public testing::TestWithParam<Codec> {
 protected:
  const BodyCodec& codec() const { return *FindBodyCodec(GetParam()); }

  std::string Encoded(const std::vector<Edge>& arcs) const {
    std::string bytes;
    codec().Encode(arcs, &bytes);
    return bytes;
  }
};

TEST_P(BodyCodecTest, AnswersForEverySample) {
  for (const auto& [name, arcs] : test::SampleTiles()) {
    SCOPED_TRACE(name);
    test::ExpectHoldsArcs(codec(), Encoded(arcs), arcs, codec().seekable() ? 300 : 10);
  }
}

TEST_P(BodyCodecTest, AnswersForAHubThatSpansChunks) {
  std::vector<Edge> arcs = test::RandomArcs(1, 150'000, {500, 0}, 1, 1 << 22);
  const std::vector<Edge> around = test::RandomArcs(2, 50'000, {0, 0}, 1000, 1 << 22);
  arcs.insert(arcs.end(), around.begin(), around.end());
  arcs = test::SortedArcs(std::move(arcs));
  test::ExpectHoldsArcs(codec(), Encoded(arcs), arcs, codec().seekable() ? 60 : 5);
}

TEST_P(BodyCodecTest, SeeksByIndexInAHubThatSpansChunks) {
  const std::vector<Edge> hub = test::RandomArcs(1, 150'000, {500, 0}, 1, uint64_t{1} << 32);
  std::vector<Edge> arcs = hub;
  arcs.insert(arcs.end(), {{499, 7}, {499, 9}, {501, 3}});
  arcs = test::SortedArcs(std::move(arcs));
  const std::string bytes = Encoded(arcs);
  for (uint64_t index = 0; index < hub.size(); index += codec().seekable() ? 97 : 40'009) {
    RowPosition position;
    ASSERT_OK(codec().SeekInRow({bytes, arcs.size()}, 500, index, &position));
    ASSERT_LE(position.index, index);
    const auto first = std::ranges::lower_bound(hub, Edge{500, position.column});
    ASSERT_EQ(static_cast<uint64_t>(first - hub.begin()), position.index);
    if (GetParam() == Codec::kKt) {
      ASSERT_LT(index - position.index, 256U);
    }
  }
}

TEST_P(BodyCodecTest, RefusesAWrongCountOfArcs) {
  const std::vector<Edge> arcs = test::RandomArcs(3, 500, {0, 0}, 40, 1000);
  const std::string bytes = Encoded(arcs);
  for (const uint64_t count : {arcs.size() + 1, uint64_t{1} << 40, UINT64_MAX}) {
    std::vector<Edge> decoded;
    EXPECT_EQ(codec().Decode({bytes, count}, &decoded).code(), Result::Code::kCorrupt) << count;
  }
}

// A body has no checksum of its own, so damage may pass, but never as arcs out of order.
TEST_P(BodyCodecTest, DamagedBytesGiveAnErrorOrAWellFormedSet) {
  std::mt19937_64 random(4);
  int refused = 0;
  for (const auto& [name, arcs] : test::SampleTiles()) {
    const std::string bytes = Encoded(arcs);
    for (int round = 0; round < 30; ++round) {
      std::vector<char> damaged(bytes.begin(), bytes.end() - (round % 3 == 0 ? 1 : 0));
      if (!damaged.empty()) damaged[random() % damaged.size()] = static_cast<char>(random());
      const Payload payload{{damaged.data(), damaged.size()}, arcs.size()};
      std::vector<Edge> decoded;
      if (!codec().Decode(payload, &decoded).ok()) {
        ++refused;
        continue;
      }
      ASSERT_EQ(decoded.size(), arcs.size()) << name;
      ASSERT_TRUE(decoded == test::SortedArcs(decoded)) << name;
    }
  }
  EXPECT_GT(refused, 100);
}

INSTANTIATE_TEST_SUITE_P(AllCodecs, BodyCodecTest,
                         testing::Values(Codec::kRaw, Codec::kSnappy, Codec::kLz4, Codec::kKt,
                                         Codec::kKtSeq),
                         [](const testing::TestParamInfo<Codec>& info) {
                           std::string name(CodecName(info.param));
                           std::erase(name, '-');
                           return name;
                         });

}  // namespace
}  // namespace tilegraph::codec
