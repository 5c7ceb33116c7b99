#include "codec/kt/kt_codec.h"

#include <cmath>
#include <random>

#include "codec/kt/kt_decoder.h"
#include "tests/codec/sample_tiles.h"
#include "tests/support/checks.h"

namespace tilegraph::codec {
namespace {

std::string KtChunk(const std::vector<Edge>& arcs, size_t shape) {
  std::string bytes;
  WriteKtChunk(arcs, static_cast<uint8_t>(shape), &bytes);
  return bytes;
}

void ExpectDecodesEveryShape(const KtDecoder& decoder) {
  const std::unique_ptr<BodyCodec> codec = NewKtChunkCodec(decoder);
  for (const auto& [name, arcs] : test::SampleTiles()) {
    for (size_t shape = 0; shape < kShapes.size(); ++shape) {
      SCOPED_TRACE(name + ", shape " + std::to_string(shape));
      test::ExpectHoldsArcs(*codec, KtChunk(arcs, shape), arcs, 150);
    }
  }
}

TEST(KtCodec, PortableDecoderReadsEveryShape) { ExpectDecodesEveryShape(PortableKtDecoder()); }

TEST(KtCodec, VectorDecoderReadsEveryShape) {
  if (VectorKtDecoder() == nullptr) GTEST_SKIP() << "this processor has no vector decoder";
  ExpectDecodesEveryShape(*VectorKtDecoder());
}

TEST(KtCodec, DecodersAgreeOnDamagedBytes) {
  if (VectorKtDecoder() == nullptr) GTEST_SKIP() << "this processor has no vector decoder";
  const std::array codecs{NewKtChunkCodec(PortableKtDecoder()),
                          NewKtChunkCodec(*VectorKtDecoder())};
  std::mt19937_64 random(1);
  for (const auto& [name, arcs] : test::SampleTiles()) {
    for (size_t shape = 0; shape < kShapes.size(); ++shape) {
      const std::string bytes = KtChunk(arcs, shape);
      for (int round = 0; round < 200; ++round) {
        std::vector<char> damaged(bytes.begin(), bytes.end());
        const size_t reach = round % 2 == 0 ? bytes.size() : std::min<size_t>(bytes.size(), 300);
        damaged[random() % reach] = static_cast<char>(random());
        const Payload payload{{damaged.data(), damaged.size()}, arcs.size()};
        const RowWindow row{.source = arcs[random() % arcs.size()].source};
        std::array<std::vector<VertexId>, 2> targets;
        ASSERT_EQ(codecs[0]->ReadRow(payload, row, &targets[0]).ok(),
                  codecs[1]->ReadRow(payload, row, &targets[1]).ok());
        ASSERT_EQ(targets[0], targets[1]) << name;
      }
    }
  }
}

TEST(KtCodec, ExpandedTablesAgreeWithTheSearchOnAnyBytes) {
  constexpr unsigned kContexts = 20;
  std::mt19937_64 random(4);
  for (int round = 0; round < 200; ++round) {
    // With low bytes only, many slots have no owner.
    std::string bytes(1200, 0);
    for (char& byte : bytes) byte = static_cast<char>(random() % (round % 2 == 0 ? 256 : 100));
    std::string_view rest = bytes;
    FrozenTables frozen;
    ASSERT_TRUE(frozen.Parse(&rest, kContexts));
    const ExpandedTables expanded(frozen, kContexts);
    RansReader<PortableInstructions> searching(frozen, rest);
    RansReader<PortableInstructions, ExpandedTables::View> looking_up(expanded.view(), rest);
    for (unsigned step = 0; step < 200; ++step) {
      const Lanes<2> contexts{step % kContexts, step / kContexts};
      std::array<Lanes<2>, 2> symbols{};
      std::array<uint64_t, 2> bits{};
      searching.Symbols(contexts, &symbols[0]);
      searching.Bits(9, &bits[0]);
      looking_up.Symbols(contexts, &symbols[1]);
      looking_up.Bits(9, &bits[1]);
      ASSERT_EQ(symbols[0], symbols[1]);
      ASSERT_EQ(bits[0], bits[1]);
    }
  }
}

TEST(KtCodec, ChoosesTheShapeThatFitsTheData) {
  std::mt19937_64 random(2);
  const auto shape_for_blocks = [&](uint64_t rows, uint64_t columns) {
    std::vector<Edge> arcs;
    while (arcs.size() < 8000) {
      const Edge corner{random() % (512 / rows) * rows, random() % 100'000 * columns};
      for (uint64_t cell = 0; cell < rows * columns; ++cell) {
        arcs.push_back({corner.source + cell / columns, corner.target + cell % columns});
      }
    }
    const TileShape shape = kShapes[ChooseKtShape(test::SortedArcs(arcs))].size();
    return std::pair<uint64_t, uint64_t>(shape.rows, shape.columns);
  };
  for (const SubmatrixShape shape : kShapes) {
    const std::pair<uint64_t, uint64_t> size(shape.size().rows, shape.size().columns);
    EXPECT_EQ(shape_for_blocks(size.first, size.second), size);
  }
}

TEST(KtCodec, ComesCloseToTheEntropyOfUniformArcs) {
  const std::vector<Edge> arcs = test::RandomArcs(3, 30'000, {0, 0}, 1000, 100'000);
  const auto count = static_cast<double>(arcs.size());
  const double entropy = count * std::log2(std::exp(1.0) * 1000 * 100'000 / count);
  std::string frozen;
  std::string sequential;
  KtCodec().Encode(arcs, &frozen);
  KtSeqCodec().Encode(arcs, &sequential);
  EXPECT_GT(8.0 * static_cast<double>(sequential.size()), entropy);
  EXPECT_LT(sequential.size(), frozen.size());
  EXPECT_LT(8.0 * static_cast<double>(frozen.size()), 1.05 * entropy);
}

TEST(KtCodec, RefusesAnUnknownShape) {
  std::string bytes = KtChunk({{1, 2}}, 0);
  bytes[0] = 5;
  std::vector<Edge> arcs;
  EXPECT_ERROR(KtCodec().Decode({bytes, 1}, &arcs), "unknown submatrix shape 5; use the newer");
}

}  // namespace
}  // namespace tilegraph::codec
