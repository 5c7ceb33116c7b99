// Bodies of every codec, written by the product and read by both decoders.

#include "tests/reference/decoder/body.h"

#include "codec/kt/kt_codec.h"
#include "codec/kt/kt_decoder.h"
#include "codec/tile/body.h"
#include "tests/codec/sample_tiles.h"
#include "tests/reference/comparison.h"
#include "tests/reference/decoder/kt_chunks.h"

namespace tilegraph::test {
namespace {

constexpr Codec kEveryCodec[] = {Codec::kRaw, Codec::kSnappy, Codec::kLz4, Codec::kKt,
                                 Codec::kKtSeq};

class ReferenceBodies : public ReferenceTest {
 protected:
  static std::string Encoded(const std::vector<Edge>& arcs, Codec codec) {
    std::string bytes;
    codec::Body::Encode(arcs, codec, &bytes);
    return bytes;
  }

  static std::vector<Edge> ByReference(std::string_view bytes) {
    reference::ByteReader input(bytes);
    const std::vector<reference::Arc> arcs = reference::ReadBody(&input);
    input.CheckEnd();
    return AsEdges(arcs);
  }

  static std::vector<Edge> ByProduct(std::string_view bytes) {
    codec::Body body;
    std::vector<Edge> arcs;
    codec::Result result = body.Parse(&bytes);
    if (result.ok()) result = body.Decode(&arcs);
    EXPECT_OK(result);
    return arcs;
  }

  static void ExpectBothRead(const std::vector<Edge>& arcs, Codec codec) {
    const std::string bytes = Encoded(arcs, codec);
    EXPECT_TRUE(ByReference(bytes) == arcs) << CodecName(codec);
    EXPECT_TRUE(ByProduct(bytes) == arcs) << CodecName(codec);
  }

  std::vector<Edge> AnyRectangle(size_t most_arcs) {
    return RandomArcs(random_(), 1 + Below(most_arcs), {OfAnyWidth(63), OfAnyWidth(63)},
                      1 + OfAnyWidth(Below(2) == 0 ? 8 : 63),
                      1 + OfAnyWidth(Below(2) == 0 ? 12 : 63));
  }

  // Full submatrices of one shape, so that the writer chooses that shape.
  std::vector<Edge> FullSubmatrices(uint64_t rows, uint64_t columns) {
    std::vector<Edge> arcs;
    while (arcs.size() < 3000) {
      const Edge corner{Below(256 / rows) * rows, Below(100'000) * columns};
      for (uint64_t cell = 0; cell < rows * columns; ++cell) {
        arcs.push_back({corner.source + cell / columns, corner.target + cell % columns});
      }
    }
    return SortedArcs(std::move(arcs));
  }
};

TEST_F(ReferenceBodies, AgreeInEveryMode) {
  std::vector<SampleTile> tiles = SampleTiles();
  for (int i = 0; i < 40; ++i)
    tiles.push_back({"rectangle " + std::to_string(i), AnyRectangle(600)});
  for (const auto& [rows, columns] : {std::pair{2U, 2U}, {4U, 1U}, {8U, 1U}, {4U, 4U}}) {
    tiles.push_back({"full submatrices", FullSubmatrices(rows, columns)});
  }
  for (const auto& [name, arcs] : tiles) {
    SCOPED_TRACE(name);
    for (const Codec codec : kEveryCodec) ExpectBothRead(arcs, codec);
    for (uint8_t shape = 0; shape < 5; ++shape) {
      std::string chunk;
      codec::WriteKtChunk(arcs, shape, &chunk);
      EXPECT_TRUE(AsEdges(reference::DecodeKtChunk(chunk)) == arcs) << "shape " << int{shape};
    }
  }
  ExpectBothRead({}, Codec::kKt);

  // One arc more than a chunk of `kt-seq` holds, or two of `kt`.
  std::vector<Edge> many = RandomArcs(1, 70'000, {0, 0}, 300, 5000);
  many.resize(65'537);
  for (const Codec codec : {Codec::kKt, Codec::kKtSeq}) ExpectBothRead(many, codec);
  ExpectEveryModeOf("body");
}

// The product's writers use only a part of what the pages allow. Changed bytes reach more of it.
TEST_F(ReferenceBodies, AgreeOnChangedBytesThatBreakNoRule) {
  size_t well_formed = 0;
  size_t malformed = 0;
  for (int tile = 0; tile < 100; ++tile) {
    const std::vector<Edge> original = AnyRectangle(tile % 4 == 0 ? 200 : 12);
    for (const Codec codec : {Codec::kRaw, Codec::kKt, Codec::kKtSeq}) {
      const std::string intact = Encoded(original, codec);
      for (int round = 0; round < 40; ++round) {
        std::string bytes = intact;
        ChangeOneByte(&bytes);
        std::vector<Edge> arcs;
        if (!IsWellFormed([&] { arcs = ByReference(bytes); })) {
          ++malformed;
          continue;
        }
        ++well_formed;
        ASSERT_EQ(ByProduct(bytes), arcs) << testing::PrintToString(bytes);
      }
    }
  }
  EXPECT_GT(well_formed, 1000);
  EXPECT_GT(malformed, 1000);
}

}  // namespace
}  // namespace tilegraph::test
