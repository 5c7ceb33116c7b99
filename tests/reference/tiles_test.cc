// The values and merge operands of tiles, written by the product and read by both decoders.

#include "tests/reference/decoder/tiles.h"

#include "adapters/graph/live_layout.h"
#include "codec/tile/changes.h"
#include "codec/tile/format1/tile_reader.h"
#include "codec/tile/live_tile.h"
#include "tests/codec/sample_tiles.h"
#include "tests/reference/comparison.h"
#include "tests/support/sample_stores.h"

namespace tilegraph::test {
namespace {

class ReferenceTiles : public ReferenceTest {
 protected:
  static constexpr uint64_t kLastEpoch = 3;

  Codec AnyCodec() { return static_cast<Codec>(Below(5)); }

  std::vector<EdgeChange> AnyChanges() {
    std::vector<EdgeChange> changes(Below(2) == 0 ? 1 : 1 + Below(40));
    for (EdgeChange& change : changes) {
      change = {{Below(4), Below(40) - 4}, static_cast<ChangeType>(Below(2))};
    }
    codec::KeepLatestChanges(&changes);
    return changes;
  }

  // The arcs are those of AnyChanges(), so that they override each other. A tenth have wide ids.
  std::string DrawList() {
    std::string list;
    do {
      const EdgeChange change{{Below(4), Below(40) - 4}, static_cast<ChangeType>(Below(2))};
      char bytes[codec::kMaxListedChangeBytes];
      list.append(bytes, codec::WriteListedChange(change, bytes));
    } while (Below(8) != 0);
    return list;
  }

  // Puts some of the oldest values into a bundle, as the merge operator does with damaged ones.
  void MaybeBundle(reference::Values* values) {
    if (values->empty() || Below(4) != 0) return;
    std::vector<std::string_view> oldest = ViewsOf(*values);
    oldest.resize(1 + Below(oldest.size()));
    std::string bundle;
    codec::EncodeBundle(oldest, &bundle);
    values->erase(values->begin() + 1, values->begin() + std::ssize(oldest));
    values->front() = bundle;
  }

  // As in format 1, where a tile may have a tail and operands, or operands alone.
  reference::Values AnyBaseTile() {
    reference::Values values;
    if (Below(4) != 0) {
      codec::EncodeTile(RandomArcs(random_(), Below(100), {0, 0}, 4, 36), AnyCodec(),
                        &values.emplace_back());
    }
    if (!values.empty() && Below(2) == 0) {
      codec::Value tile;
      std::string with_tail;
      EXPECT_OK(tile.Parse(values[0]));
      EXPECT_OK(codec::EncodeTileWithTail(tile, AnyChanges(), AnyCodec(), &with_tail));
      values[0] = with_tail;
    }
    while (Below(3) != 0) codec::EncodeDelta(AnyChanges(), AnyCodec(), &values.emplace_back());
    MaybeBundle(&values);
    return values;
  }

  reference::Values AnyLiveTile() {
    reference::Values values;
    for (uint64_t epoch = 1; values.empty() || Below(10) != 0;) {
      const uint64_t roll = Below(8);
      if (roll < 2) {
        values.push_back(DrawList());
      } else if (roll < 5) {
        codec::EncodeLiveChanges(AnyChanges(), AnyCodec(), &values.emplace_back());
      } else if (roll == 5) {
        codec::EncodeMark(epoch, &values.emplace_back());
        epoch = std::min(epoch + Below(2), kLastEpoch);
      } else if (roll == 6) {
        codec::EncodeCut(epoch - 1, &values.emplace_back());
      } else if (!values.empty()) {
        values = {Merged(values)};
      }
    }
    MaybeBundle(&values);
    return values;
  }

  std::string Merged(const reference::Values& values) {
    const std::vector<std::string_view> views = ViewsOf(values);
    codec::LiveTile tile;
    std::string merged;
    EXPECT_OK(tile.Open(views, /*verify_checksums=*/true));
    EXPECT_OK(tile.Join(/*is_oldest=*/Below(2) == 0,
                        [this](size_t /*changes*/) { return AnyCodec(); }, &merged));
    return merged;
  }

  static void ExpectSameArcs(const reference::Values& values) {
    const std::vector<std::string_view> views = ViewsOf(values);
    codec::TileReader reader;
    std::vector<Edge> arcs;
    ASSERT_OK(reader.Open(views, /*verify_checksums=*/true));
    ASSERT_OK(reader.Decode(&arcs));
    EXPECT_EQ(AsEdges(reference::DecodeBaseTile(values)), arcs);
  }

  static void ExpectSameChanges(const reference::Values& values, uint64_t epoch) {
    const std::vector<std::string_view> views = ViewsOf(values);
    codec::LiveTile tile;
    std::vector<EdgeChange> changes;
    ASSERT_OK(tile.Open(views, /*verify_checksums=*/true));
    ASSERT_OK(tile.ReadAll(epoch, &changes));
    reference::Changes expected;
    for (const auto& [arc, type] : changes)
      expected[{arc.source, arc.target}] = type == ChangeType::kAdd;
    EXPECT_TRUE(reference::DecodeLiveTile(values, epoch) == expected) << "at epoch " << epoch;
  }
};

TEST_F(ReferenceTiles, AgreeInEveryMode) {
  for (int round = 0; round < 300 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    ExpectSameArcs(AnyBaseTile());
    const reference::Values live = AnyLiveTile();
    for (uint64_t epoch = 0; epoch <= kLastEpoch; ++epoch) ExpectSameChanges(live, epoch);
  }
  ExpectEveryModeOf("tile");
}

TEST_F(ReferenceTiles, AgreeOnTheLiveTileOfARowForEveryBucketCount) {
  Descriptor descriptor;
  for (uint8_t bits = 1; bits <= kMaxBucketBits; ++bits) {
    descriptor.bucket_bits = bits;
    const LiveLayout layout("g", descriptor, Direction::kOut);
    for (int i = 0; i < 100; ++i) {
      const VertexId row = OfAnyWidth(64);
      ASSERT_EQ(reference::GetLiveTileNumber(row, bits), layout.GetTileNumber(row))
          << "row " << row << ", bucket_bits " << int{bits};
    }
  }
}

}  // namespace
}  // namespace tilegraph::test
