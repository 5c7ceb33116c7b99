// List operands of a live tile, and the calls that select changes by row.

#include <algorithm>
#include <map>
#include <random>
#include <set>

#include <gtest/gtest.h>

#include "codec/tile/changes.h"
#include "codec/tile/live_tile.h"
#include "tests/support/checks.h"
#include "tests/support/graph_model.h"

namespace tilegraph::codec {
namespace {

using namespace std::string_literals;

class LiveOperandsTest : public testing::Test {
 protected:
  using Model = std::map<Edge, ChangeType>;

  static constexpr VertexId kMinWideId = VertexId{1} << 56;
  static constexpr VertexId kIds[] = {0, 1, 127, 128, kMinWideId - 1, kMinWideId, kMaxVertexId};

  static std::string EncodeList(const std::vector<EdgeChange>& changes) {
    std::string list;
    for (const EdgeChange& change : changes) {
      char bytes[kMaxListedChangeBytes];
      list.append(bytes, WriteListedChange(change, bytes));
    }
    return list;
  }

  VertexId DrawId() { return kIds[random_() % std::size(kIds)]; }

  // Appends a list or a sorted operand to `operands_`, and returns its changes.
  std::vector<EdgeChange> AddOperand() {
    std::vector<EdgeChange> changes(1 + random_() % 12);
    for (EdgeChange& change : changes) {
      change = {{DrawId(), DrawId()}, static_cast<ChangeType>(random_() % 2)};
      model_[change.edge] = change.type;
    }
    if (random_() % 3 != 0) {
      operands_.push_back(EncodeList(changes));
    } else {
      KeepLatestChanges(&changes);
      EncodeLiveChanges(changes, static_cast<Codec>(random_() % 5), &operands_.emplace_back());
    }
    return changes;
  }

  // Replaces the operands. `model_` gets the changes after the mark of epoch 1.
  void DrawTile() {
    operands_.clear();
    AddOperand();
    EncodeMark(1, &operands_.emplace_back());
    model_.clear();
    for (uint64_t count = random_() % 4; count > 0; --count) AddOperand();
    EncodeMark(2, &operands_.emplace_back());
    for (uint64_t count = random_() % 4; count > 0; --count) AddOperand();
  }

  LiveTile OpenTile() {
    views_.assign(operands_.begin(), operands_.end());
    LiveTile tile;
    EXPECT_OK(tile.Open(views_, /*verify_checksums=*/true));
    return tile;
  }

  std::vector<EdgeChange> GetExpectedChanges(VertexId first_row, VertexId last_row) const {
    std::vector<EdgeChange> changes;
    for (const auto& [arc, type] : model_) {
      if (first_row <= arc.source && arc.source <= last_row) changes.push_back({arc, type});
    }
    return changes;
  }

  std::mt19937_64 random_{1};
  std::vector<std::string> operands_;
  std::vector<std::string_view> views_;
  Model model_;
};

TEST_F(LiveOperandsTest, AListUsesFixedWidthIdsFromTwoToThe56) {
  using enum ChangeType;
  EXPECT_EQ(EncodeList({{{1, 128}, kAdd}, {{0, kMinWideId - 1}, kRemove}}),
            "\x21\x01\x80\x01\x22\x00\xff\xff\xff\xff\xff\xff\xff\x7f"s);
  EXPECT_EQ(EncodeList({{{kMinWideId, 2}, kAdd}}), "\x23\0\0\0\0\0\0\0\1\2\0\0\0\0\0\0\0"s);
  EXPECT_EQ(EncodeList({{{2, kMinWideId}, kRemove}}), "\x24\2\0\0\0\0\0\0\0\0\0\0\0\0\0\0\1"s);
}

TEST_F(LiveOperandsTest, TheLastChangeToAnArcWinsBeforeAndAfterAJoin) {
  for (int round = 0; round < 100 && !HasFailure(); ++round) {
    DrawTile();
    for (int pass = 0; pass < 2; ++pass) {
      const LiveTile tile = OpenTile();
      std::vector<EdgeChange> changes;
      ASSERT_OK(tile.ReadAll(/*epoch=*/1, &changes));
      EXPECT_EQ(changes, GetExpectedChanges(0, kMaxVertexId));
      RowWindow window{.source = DrawId()};
      ASSERT_OK(tile.ReadRow(/*epoch=*/1, &window, &changes));
      EXPECT_EQ(changes, GetExpectedChanges(window.source, window.source));
      std::string joined;
      ASSERT_OK(tile.Join(/*is_oldest=*/true, [](size_t) { return Codec::kRaw; }, &joined));
      operands_ = {joined};
    }
  }
}

TEST_F(LiveOperandsTest, ReadRowsGivesOnlyTheLastChangesToItsRows) {
  for (int round = 0; round < 200 && !HasFailure(); ++round) {
    DrawTile();
    const auto [first, last] = std::minmax({DrawId(), DrawId()});
    std::vector<EdgeChange> changes{{{5, 5}, ChangeType::kAdd}};
    ASSERT_OK(OpenTile().ReadRows(/*epoch=*/1, first, last, &changes));
    // It may give them in any order, and with repeats.
    std::ranges::sort(changes, {}, &EdgeChange::edge);
    changes.erase(std::unique(changes.begin(), changes.end()), changes.end());
    EXPECT_EQ(changes, GetExpectedChanges(first, last));
  }
}

TEST_F(LiveOperandsTest, GetChangedRowsGivesTheRowsOfAddsAndRemoves) {
  std::vector<VertexId> rows;
  for (int round = 0; round < 200; ++round) {
    std::set<VertexId> expected;
    for (const EdgeChange& change : AddOperand()) expected.insert(change.edge.source);
    bool has_mark = true;
    ASSERT_OK(GetChangedRows(operands_.back(), &rows, &has_mark));
    ASSERT_EQ(std::set(rows.begin(), rows.end()), expected);
    ASSERT_FALSE(has_mark);
  }
}

TEST_F(LiveOperandsTest, GetChangedRowsReportsMarksAndCuts) {
  operands_ = {EncodeList({{{7, 8}, ChangeType::kRemove}}), "", ""};
  EncodeMark(2, &operands_[1]);
  EncodeCut(1, &operands_[2]);
  std::string joined;
  ASSERT_OK(OpenTile().Join(/*is_oldest=*/true, [](size_t) { return Codec::kRaw; }, &joined));
  for (const std::string& operand : {joined, operands_[1], operands_[2]}) {
    std::vector<VertexId> rows{1};
    bool has_mark = false;
    ASSERT_OK(GetChangedRows(operand, &rows, &has_mark));
    EXPECT_TRUE(has_mark);
    EXPECT_EQ(rows, operand == joined ? std::vector<VertexId>{7} : std::vector<VertexId>{});
  }
}

TEST_F(LiveOperandsTest, AListThatEndsInsideAChangeOrHasAnotherTagIsMalformed) {
  const std::string first = EncodeList({{{1, 2}, ChangeType::kAdd}});
  std::vector<std::string> lists{first + "\x20\1\2", first + '\x25' + std::string(16, '\1')};
  for (const VertexId id : {VertexId{300}, kMinWideId}) {
    const std::string second = EncodeList({{{id, id}, ChangeType::kRemove}});
    for (size_t size = 1; size < second.size(); ++size) {
      lists.push_back(first + second.substr(0, size));
    }
  }
  for (const std::string& list : lists) {
    SCOPED_TRACE(testing::PrintToString(list));
    operands_ = {list};
    std::vector<EdgeChange> changes;
    EXPECT_ERROR(OpenTile().ReadRows(/*epoch=*/0, 0, kMaxVertexId, &changes), "malformed");
    std::vector<VertexId> rows;
    bool has_mark = false;
    EXPECT_ERROR(GetChangedRows(list, &rows, &has_mark), "malformed");
  }
}

}  // namespace
}  // namespace tilegraph::codec
