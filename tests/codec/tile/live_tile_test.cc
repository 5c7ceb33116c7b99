#include "codec/tile/live_tile.h"

#include <algorithm>
#include <map>
#include <random>

#include "codec/tile/changes.h"
#include "tests/support/checks.h"
#include "tests/support/graph_model.h"

namespace tilegraph::codec {
namespace {

using Operands = std::vector<std::string>;
using Changes = std::vector<EdgeChange>;

std::string OperandOf(const Changes& changes, Codec codec = Codec::kRaw) {
  std::string operand;
  EncodeLiveChanges(changes, codec, &operand);
  return operand;
}

std::string AddOf(VertexId target) { return OperandOf({{{1, target}, ChangeType::kAdd}}); }

std::string MarkOf(uint64_t epoch) {
  std::string operand;
  EncodeMark(epoch, &operand);
  return operand;
}

std::string CutOf(uint64_t epoch) {
  std::string operand;
  EncodeCut(epoch, &operand);
  return operand;
}

class OpenLiveTile {
 public:
  explicit OpenLiveTile(std::span<const std::string> operands)
      : values_(operands.begin(), operands.end()) {
    EXPECT_OK(tile_.Open(values_, /*verify_checksums=*/true));
  }

  const LiveTile* operator->() const { return &tile_; }

 private:
  const std::vector<std::string_view> values_;
  LiveTile tile_;
};

std::string Joined(std::span<const std::string> operands, bool is_oldest,
                   Codec codec = Codec::kRaw) {
  std::string joined;
  EXPECT_OK(OpenLiveTile(operands)->Join(
      is_oldest, [codec](size_t /*changes*/) { return codec; }, &joined));
  return joined;
}

Changes ChangesSince(uint64_t epoch, const Operands& operands) {
  Changes changes;
  EXPECT_OK(OpenLiveTile(operands)->ReadAll(epoch, &changes));
  return changes;
}

// Writers and folds, some of which fail, at one tile.
class LiveHistory {
 public:
  explicit LiveHistory(uint64_t seed) : random_(seed) {}

  void Step() {
    const uint64_t roll = random_() % 10;
    if (roll < 6) {
      Changes changes(random_() % 2 == 0 ? 1 : 1 + random_() % 30);
      for (EdgeChange& change : changes)
        change = {AnyArc(), static_cast<ChangeType>(random_() % 2)};
      KeepLatestChanges(&changes);
      parts_.push_back(OperandOf(changes, AnyCodec()));
      for (auto& [epoch, lacked] : lacked_by_base_) {
        for (const EdgeChange& change : changes) lacked[change.edge] = change.type;
      }
    } else if (roll < 8) {
      parts_.push_back(MarkOf(epoch_ + 1));
      lacked_by_base_[epoch_ + 1].clear();
    } else if (roll == 8) {
      if (lacked_by_base_.contains(epoch_ + 1)) ++epoch_;
      return;
    } else {
      parts_.push_back(CutOf(epoch_));
      lacked_by_base_.erase(lacked_by_base_.begin(), lacked_by_base_.find(epoch_));
    }
    merged_.push_back(parts_.back());
  }

  // As a flush or compaction may.
  void MergeAnyRun() {
    if (merged_.empty()) return;
    const size_t first = random_() % merged_.size();
    const size_t count = 1 + random_() % (merged_.size() - first);
    merged_[first] = Joined(std::span(merged_).subspan(first, count),
                            /*is_oldest=*/first == 0 && random_() % 2 == 0, AnyCodec());
    const auto rest = merged_.begin() + static_cast<ptrdiff_t>(first);
    merged_.erase(rest + 1, rest + static_cast<ptrdiff_t>(count));
  }

  // For every base that a reader may still have.
  void ExpectSameAnswers() {
    for (const auto& [epoch, lacked] : lacked_by_base_) {
      Changes wanted;
      for (const auto& [arc, type] : lacked) wanted.push_back({arc, type});
      for (const Operands* operands : {&parts_, &merged_}) {
        ASSERT_TRUE(ChangesSince(epoch, *operands) == wanted) << "at epoch " << epoch;
        ExpectQueries(OpenLiveTile(*operands), epoch, wanted);
      }
    }
  }

 private:
  Edge AnyArc() { return {random_() % 3, random_() % 20 - 4}; }
  Codec AnyCodec() { return static_cast<Codec>(random_() % 5); }

  void ExpectQueries(const OpenLiveTile& tile, uint64_t epoch, Changes wanted) {
    uint64_t operands = 0;
    uint64_t changes = 0;
    ASSERT_OK(tile->Count(epoch, &operands, &changes));
    EXPECT_GE(changes, wanted.size());
    EXPECT_EQ(operands == 0, wanted.empty());

    const Edge arc = AnyArc();
    RowWindow window{arc.source, arc.target, kMaxVertexId, 1 + random_() % 8};
    Changes row;
    ASSERT_OK(tile->ReadRow(epoch, &window, &row));
    ASSERT_GE(window.last, window.first);
    std::erase_if(wanted, [&](const EdgeChange& other) {
      return other.edge < arc || other.edge > Edge{arc.source, window.last};
    });
    EXPECT_TRUE(row == wanted);
  }

  std::mt19937_64 random_;
  uint64_t epoch_ = 0;
  std::map<uint64_t, std::map<Edge, ChangeType>> lacked_by_base_{{0, {}}};
  Operands parts_;
  Operands merged_;
};

TEST(LiveTile, AnyMergesGiveTheSameAnswersAsTheParts) {
  for (uint64_t seed = 0; seed < 150 && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    LiveHistory history(seed);
    for (uint64_t step = 0; step < 30; ++step) {
      history.Step();
      if (step % (1 + seed % 5) != 0) continue;
      history.MergeAnyRun();
      history.ExpectSameAnswers();
    }
  }
}

TEST(LiveTile, KeepsARemoveThatHasNothingUnderIt) {
  const Changes remove{{{1, 2}, ChangeType::kRemove}};
  const Operands parts{AddOf(2), OperandOf(remove)};
  EXPECT_TRUE(ChangesSince(0, {Joined(parts, /*is_oldest=*/true)}) == remove);
}

TEST(LiveTile, IsEmptyOnceACutHasMetAllItsChanges) {
  const Operands parts{AddOf(2), MarkOf(1), AddOf(3), MarkOf(2), CutOf(2)};
  EXPECT_TRUE(IsEmptyLiveTile(Joined(parts, /*is_oldest=*/true)));
  const std::string newer = Joined(std::span(parts).subspan(2), /*is_oldest=*/false);
  EXPECT_TRUE(HasCut(newer));
  EXPECT_FALSE(IsEmptyLiveTile(newer));
  EXPECT_TRUE(IsEmptyLiveTile(Joined(Operands{parts[0], newer}, /*is_oldest=*/true)));
  EXPECT_FALSE(IsEmptyLiveTile(Joined(std::span(parts).first(4), /*is_oldest=*/true)));
}

TEST(LiveTile, DoesNotGrowWithTheMarksOfAFoldThatKeepsFailing) {
  Operands parts;
  for (int i = 0; i < 50; ++i) parts.insert(parts.end(), {AddOf(2), MarkOf(1)});
  EXPECT_EQ(Joined(parts, /*is_oldest=*/true), Joined(std::span(parts).first(2), true));
}

TEST(LiveTile, NoticesEveryCutAndFlippedBitAndAsksForANewerReleaseOnANewTag) {
  const std::string intact = Joined(Operands{AddOf(2), MarkOf(1), AddOf(3)}, /*is_oldest=*/true);
  const auto read = [](std::string_view value) {
    LiveTile tile;
    Changes changes;
    TILEGRAPH_RETURN_IF_ERROR(tile.Open({&value, 1}, /*verify_checksums=*/true));
    return tile.ReadAll(0, &changes);
  };
  for (size_t bit = 0; bit < 8 * intact.size(); ++bit) {
    std::string bytes = intact;
    bytes[bit / 8] = static_cast<char>(bytes[bit / 8] ^ 1 << bit % 8);
    EXPECT_FALSE(read(bytes).ok()) << bit;
    EXPECT_FALSE(read(intact.substr(0, bit / 8)).ok()) << bit;
  }
  EXPECT_ERROR(read("\x3f" + intact), "use the newer tilegraph");
}

}  // namespace
}  // namespace tilegraph::codec
