// Calls the merge operator and the compaction filter as RocksDB does, without a database.

#include <stdexcept>

#include "codec/tile/changes.h"
#include "plugin/compaction_filter.h"
#include "plugin/default_policy.h"
#include "plugin/keys.h"
#include "plugin/merge_operator.h"
#include "tests/support/checks.h"
#include "tests/support/graph_model.h"

namespace tilegraph::test {
namespace {

using Decision = rocksdb::CompactionFilter::Decision;
using Values = std::vector<std::string>;

class UnrulyPolicy final : public CompressionPolicy {
 public:
  explicit UnrulyPolicy(bool throws) : throws_(throws) {}
  const char* Name() const override { return "UnrulyPolicy"; }
  Codec BodyCodec(const TileState& /*tile*/) const override { return DeltaCodec(0); }
  Codec DeltaCodec(uint64_t /*changes*/) const override {
    if (throws_) throw std::runtime_error("from the policy");
    return static_cast<Codec>(200);
  }

 private:
  const bool throws_;
};

class MergeTest : public testing::Test {
 protected:
  static std::string Tile(const std::vector<Edge>& arcs) {
    std::string bytes;
    codec::EncodeTile(arcs, Codec::kKt, &bytes);
    return bytes;
  }

  static std::string Delta(std::vector<EdgeChange> changes) {
    codec::KeepLatestChanges(&changes);
    std::string bytes;
    codec::EncodeDelta(changes, Codec::kRaw, &bytes);
    return bytes;
  }

  static std::vector<Edge> ArcsOf(std::string_view value) {
    codec::TileReader reader;
    std::vector<Edge> arcs;
    EXPECT_OK(reader.Open({&value, 1}, /*verify_checksums=*/true));
    EXPECT_OK(reader.Decode(&arcs));
    return arcs;
  }

  std::string FullMerge(const std::optional<std::string>& base, const Values& deltas) const {
    const rocksdb::Slice base_bytes = base ? rocksdb::Slice(*base) : rocksdb::Slice();
    const std::vector<rocksdb::Slice> operands(deltas.begin(), deltas.end());
    std::string merged;
    rocksdb::Slice chosen(nullptr, 0);
    rocksdb::MergeOperator::MergeOperationOutput out(merged, chosen);
    const rocksdb::Slice key(key_);
    const rocksdb::MergeOperator::MergeOperationInput in(key, base ? &base_bytes : nullptr,
                                                         operands, nullptr);
    EXPECT_TRUE(TileMergeOperator(policy_).FullMergeV2(in, &out));
    return merged;
  }

  std::optional<std::string> PartialMerge(const Values& deltas) const {
    std::string joined;
    const bool done = TileMergeOperator(policy_).PartialMergeMulti(
        key_, {deltas.begin(), deltas.end()}, &joined, nullptr);
    return done ? std::optional(joined) : std::nullopt;
  }

  Decision Filter(std::string* value, rocksdb::CompactionFilter::ValueType type =
                                          rocksdb::CompactionFilter::kValue) const {
    std::string changed;
    const Decision decision = TileFilterFactory(policy_).CreateCompactionFilter({})->FilterV2(
        /*level=*/1, key_, type, *value, &changed, nullptr);
    if (decision == Decision::kChangeValue) *value = changed;
    return decision;
  }

  std::shared_ptr<CompressionPolicy> policy_ = std::make_shared<DefaultPolicy>();
  std::string key_ = TilePrefix("g", Section::kBase, 0, Direction::kOut) + '\0';
};

TEST_F(MergeTest, SettlesADeltaThatHasNoTileUnderIt) {
  EXPECT_EQ(FullMerge(std::nullopt, {Delta(Adding(StarEdges(1, 500)))}), Tile(StarEdges(1, 500)));
}

TEST_F(MergeTest, GivesOneResultHoweverDeltasAreGrouped) {
  GraphModel model;
  model.Apply(Adding(RandomEdges(0, 30, 500)));
  const std::string base = Tile(model.Edges());
  Values deltas;
  for (uint64_t i = 1; i <= 8; ++i) {
    const std::vector<Edge> edges = RandomEdges(i / 2, 30, i % 3 == 0 ? 1 : 12 * i);
    const std::vector<EdgeChange> changes = i % 2 == 0 ? Adding(edges) : Removing(edges);
    deltas.push_back(Delta(changes));
    model.Apply(changes);
  }
  for (auto first = deltas.begin(); first != deltas.end(); ++first) {
    for (auto end = first + 1; end != deltas.end(); ++end) {
      const std::string folded = FullMerge(base, {deltas.begin(), first});
      Values rest{PartialMerge({first, end}).value_or("")};
      rest.insert(rest.end(), end, deltas.end());
      EXPECT_EQ(ArcsOf(FullMerge(folded, rest)), model.Edges());
    }
  }
}

TEST_F(MergeTest, KeepsTheCodedBodyUntilTheFilterSeals) {
  std::vector<Edge> arcs = StarEdges(1, 1000, 3);
  const std::string base = Tile(arcs);
  std::string merged = FullMerge(base, {Delta({{{2, 0}, ChangeType::kAdd}})});
  codec::Value before;
  codec::Value after;
  ASSERT_OK(before.Parse(base));
  ASSERT_OK(after.Parse(merged));
  EXPECT_EQ(after.body.payload().bytes, before.body.payload().bytes);
  EXPECT_EQ(after.adds.arcs(), 1U);

  EXPECT_EQ(Filter(&merged), Decision::kChangeValue);
  ASSERT_OK(after.Parse(merged));
  EXPECT_EQ(after.body.arcs(), 1001U);
  EXPECT_TRUE(after.adds.empty());
  EXPECT_EQ(Filter(&merged), Decision::kKeep);
}

TEST_F(MergeTest, SealsOnceTheTailExceedsASixteenthOfTheBodyOr1024Changes) {
  for (const auto& [arc_count, max_tail] : {std::pair{1600U, 100U}, {100'000U, 1024U}}) {
    for (const unsigned change_count : {max_tail, max_tail + 1}) {
      const std::string merged =
          FullMerge(Tile(StarEdges(1, arc_count)), {Delta(Adding(StarEdges(2, change_count)))});
      codec::Value tile;
      ASSERT_OK(tile.Parse(merged));
      EXPECT_EQ(tile.adds.arcs(), change_count == max_tail ? change_count : 0);
      EXPECT_EQ(ArcsOf(merged).size(), arc_count + change_count);
    }
  }
}

TEST_F(MergeTest, FilterDropsEmptyTilesButNoDeltaAndNoOtherRecord) {
  const std::vector<Edge> arcs = StarEdges(1, 5);
  std::string removal = Delta(Removing(arcs));
  std::string emptied = FullMerge(Tile(arcs), {removal});
  std::string never_filled = FullMerge(std::nullopt, {removal});
  EXPECT_EQ(Filter(&emptied), Decision::kRemove);
  EXPECT_EQ(Filter(&never_filled), Decision::kRemove);
  EXPECT_EQ(Filter(&removal, rocksdb::CompactionFilter::kMergeOperand), Decision::kKeep);
  key_ = SectionPrefix("g", Section::kNameById) + '\0';
  EXPECT_EQ(Filter(&emptied), Decision::kKeep);
}

TEST_F(MergeTest, KeepsEveryByteOfADamagedTileAndOfItsDeltas) {
  const std::string intact = Tile(StarEdges(1, 200, 3));
  const std::string first = Delta(Adding(StarEdges(2, 100)));
  const std::string second = Delta({{{1, 0}, ChangeType::kRemove}});
  for (size_t at = 0; at < intact.size(); ++at) {
    std::string damaged = intact;
    damaged[at] ^= 1;
    std::string merged = FullMerge(FullMerge(damaged, {first}), {second});
    EXPECT_EQ(Filter(&damaged), Decision::kKeep);
    EXPECT_EQ(Filter(&merged), Decision::kKeep);
    std::vector<std::string_view> kept;
    ASSERT_OK(codec::ParseBundle(merged, &kept));
    EXPECT_EQ(kept, (std::vector<std::string_view>{damaged, first, second})) << at;
  }
}

TEST_F(MergeTest, LeavesDamagedDeltasUnjoined) {
  std::string damaged = Delta(Adding(StarEdges(2, 100)));
  damaged[damaged.size() / 2] ^= 1;
  EXPECT_EQ(PartialMerge({Delta(Adding(StarEdges(3, 2))), damaged}), std::nullopt);
}

TEST_F(MergeTest, LosesNothingToAPolicyThatThrowsOrNamesNoCodec) {
  const std::vector<Edge> arcs = StarEdges(1, 4);
  for (const bool throws : {false, true}) {
    policy_ = std::make_shared<UnrulyPolicy>(throws);
    const Values deltas{Delta(Adding(StarEdges(1, 3))), Delta(Adding(arcs))};
    EXPECT_EQ(PartialMerge(deltas).has_value(), !throws);
    std::string merged = FullMerge(Tile({{1, 0}}), deltas);
    EXPECT_EQ(Filter(&merged), Decision::kKeep);
    EXPECT_EQ(ArcsOf(merged), arcs);
  }
}

}  // namespace
}  // namespace tilegraph::test
