#include "codec/tile/format1/tile_reader.h"

#include <algorithm>
#include <random>
#include <set>

#include <gmock/gmock.h>

#include "codec/tile/changes.h"
#include "tests/codec/sample_tiles.h"
#include "tests/support/checks.h"

namespace tilegraph::codec {
namespace {

// A tile with a tail and deltas of every type, beside the set that they stand for.
class LayeredTile {
 public:
  explicit LayeredTile(uint64_t seed) : random_(seed) {
    const std::vector<Edge> arcs = test::RandomArcs(seed, seed % 5 * 100, {0, 0}, kRows, kColumns);
    model.insert(arcs.begin(), arcs.end());
    std::string sealed;
    EncodeTile(arcs, AnyCodec(), &sealed);
    Value tile;
    EXPECT_OK(tile.Parse(sealed));
    const std::vector<EdgeChange> tail = Changes(seed % 3 * 30);
    EXPECT_OK(EncodeTileWithTail(tile, tail, AnyCodec(), &values.emplace_back()));
    for (uint64_t i = seed % 7; i > 0; --i) {
      EncodeDelta(Changes(i % 2 == 0 ? 1 : 90), AnyCodec(), &values.emplace_back());
    }
  }

  static constexpr uint64_t kRows = 6;
  static constexpr uint64_t kColumns = 120;
  std::set<Edge> model;
  std::vector<std::string> values;

 private:
  Codec AnyCodec() { return static_cast<Codec>(random_() % 5); }

  std::vector<EdgeChange> Changes(size_t count) {
    std::vector<EdgeChange> changes;
    for (size_t i = 0; i < count; ++i) {
      const Edge arc{random_() % kRows, random_() % kColumns};
      const bool add = random_() % 2 == 0;
      changes.push_back({arc, add ? ChangeType::kAdd : ChangeType::kRemove});
      add ? void(model.insert(arc)) : void(model.erase(arc));
    }
    KeepLatestChanges(&changes);
    return changes;
  }

  std::mt19937_64 random_;
};

void ExpectReadsAs(std::span<const std::string_view> values, const std::set<Edge>& model) {
  TileReader reader;
  ASSERT_OK(reader.Open(values, /*verify_checksums=*/true));
  std::vector<Edge> arcs;
  ASSERT_OK(reader.Decode(&arcs));
  ASSERT_TRUE(std::ranges::equal(arcs, model));
  for (VertexId row = 0; row <= LayeredTile::kRows; ++row) {
    std::vector<VertexId> paged;
    std::vector<VertexId> page;
    for (RowWindow window{row, 0, kMaxVertexId, 7};;
         window = {row, window.last + 1, kMaxVertexId, 7}) {
      ASSERT_OK(reader.ReadRow(&window, &page));
      paged.insert(paged.end(), page.begin(), page.end());
      if (window.last == kMaxVertexId) break;
    }
    const std::span<const Edge> wanted = test::RowOf(arcs, row);
    ASSERT_TRUE(std::ranges::equal(paged, wanted, {}, {}, &Edge::target));
    uint64_t degree = 0;
    ASSERT_OK(reader.Degree(row, &degree));
    ASSERT_EQ(degree, wanted.size());
    for (VertexId column = row; column < LayeredTile::kColumns; column += 11) {
      bool present = false;
      ASSERT_OK(reader.Contains({row, column}, &present));
      ASSERT_EQ(present, model.contains({row, column}));
    }
  }
}

TEST(TileReader, LaysTailAndDeltasOverTheBody) {
  for (uint64_t seed = 0; seed < 105; ++seed) {
    SCOPED_TRACE(seed);
    const LayeredTile tile(seed);
    const std::vector<std::string_view> values(tile.values.begin(), tile.values.end());
    ExpectReadsAs(values, tile.model);
    std::string bundle;
    EncodeBundle(values, &bundle);
    ExpectReadsAs(std::vector<std::string_view>{bundle}, tile.model);
  }
}

TEST(TileReader, NoticesEveryAlteredByte) {
  std::string tile;
  EncodeTile(test::RandomArcs(1, 200, {0, 0}, 20, 500), Codec::kKt, &tile);
  for (size_t i = 0; i < tile.size(); ++i) {
    std::string damaged = tile;
    damaged[i] = static_cast<char>(damaged[i] ^ 1);
    const std::string_view value = damaged;
    EXPECT_FALSE(TileReader().Open({&value, 1}, /*verify_checksums=*/true).ok()) << i;
  }
}

TEST(TileReader, RefusesAWholeTileAmongTheDeltas) {
  std::string first;
  std::string second;
  EncodeTile(std::vector<Edge>{{1, 2}}, Codec::kRaw, &first);
  EncodeTile(std::vector<Edge>{{1, 3}}, Codec::kRaw, &second);
  const std::string_view values[] = {first, second};
  TileReader reader;
  ASSERT_OK(reader.Open(values, /*verify_checksums=*/true));
  std::vector<Edge> arcs;
  std::vector<VertexId> targets;
  RowWindow row{.source = 1};
  bool present = false;
  uint64_t degree = 0;
  for (const Result& result : {reader.Decode(&arcs), reader.ReadRow(&row, &targets),
                               reader.Contains({1, 2}, &present), reader.Degree(1, &degree)}) {
    EXPECT_THAT(result.ToString(), testing::HasSubstr("a tile stands among deltas"));
  }
}

TEST(TileReader, SaysWhatToDoAboutANewerVersionOrCodec) {
  std::string tile;
  EncodeTile(std::vector<Edge>{{1, 2}}, Codec::kRaw, &tile);
  Value value;
  EXPECT_ERROR(value.Parse('\x20' + tile.substr(1)), "version 2, type 0); use the newer tilegraph");
  tile[1] = 9;
  EXPECT_ERROR(value.Parse(tile), "unknown codec 9; use the newer tilegraph");
}

}  // namespace
}  // namespace tilegraph::codec
