#include <algorithm>
#include <set>

#include <gtest/gtest.h>
#include <rocksdb/table.h>

#include "plugin/rocksdb_versions.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tools/bench/stores/graph_store.h"
#include "tools/bench/stores/upkeep.h"
#include "tools/generate/random.h"

namespace tilegraph::bench {
namespace {

// Runs each store beside a set of arcs.
class BenchStore : public testing::TestWithParam<const char*> {
 protected:
  static constexpr VertexId kIds[] = {0, 1, 2, 127, 128, 300, 1ULL << 40, ~0ULL - 1, ~0ULL};

  Edge AnyEdge() {
    return {kIds[random_.Below(std::size(kIds))], kIds[random_.Below(std::size(kIds))]};
  }

  void ApplyToModel(const EdgeChange& change) {
    const Edge turned = {change.edge.target, change.edge.source};
    for (const Edge& arc : {change.edge, kind_ == GraphKind::kUndirected ? turned : change.edge}) {
      if (change.type == ChangeType::kAdd) {
        model_.insert(arc);
      } else {
        model_.erase(arc);
      }
    }
  }

  void ExpectRow(VertexId vertex) {
    std::vector<VertexId> expected;
    for (const VertexId target : kIds) {
      bool present = false;
      ASSERT_OK(store_->HasEdge({vertex, target}, &present));
      ASSERT_EQ(present, model_.contains({vertex, target}));
      if (present) expected.push_back(target);
    }
    uint64_t degree = 0;
    ASSERT_OK(store_->Degree(vertex, &degree));
    EXPECT_EQ(degree, expected.size());
    std::vector<VertexId> neighbors;
    ASSERT_OK(store_->Neighbors(vertex, {}, &neighbors));
    EXPECT_EQ(neighbors, expected);

    std::erase_if(expected, [](VertexId target) { return target < 100; });
    expected.resize(std::min<size_t>(expected.size(), 2));
    ASSERT_OK(store_->Neighbors(vertex, {100, 2}, &neighbors));
    EXPECT_EQ(neighbors, expected);
  }

  void ExpectScan(Direction direction) {
    std::set<Edge> arcs;
    for (const Edge& arc : model_) {
      arcs.insert(direction == Direction::kOut ? arc : Edge{arc.target, arc.source});
    }
    Digest expected;
    for (const Edge& arc : arcs) expected.Add(arc);
    Digest scanned;
    ASSERT_OK(store_->Scan(direction, &scanned));
    EXPECT_TRUE(scanned == expected);
  }

  void ExerciseStore(GraphKind kind) {
    kind_ = kind;
    model_.clear();
    const std::string path = folder_ / std::to_string(static_cast<int>(kind));
    ASSERT_OK(NewStore(GetParam(), {kind, "", ""}, &store_));
    ASSERT_OK(store_->Open(path, 1 << 20));
    std::vector<Edge> edges(30);
    for (Edge& edge : edges) ApplyToModel({edge = AnyEdge(), ChangeType::kAdd});
    ASSERT_OK(store_->Load(edges));

    for (int step = 0; step < 30 && !HasFailure(); ++step) {
      for (const VertexId vertex : kIds) ExpectRow(vertex);
      ExpectScan(Direction::kOut);
      if (kind == GraphKind::kDirected) ExpectScan(Direction::kIn);
      std::vector<EdgeChange> changes(1 + random_.Below(40));
      for (EdgeChange& change : changes) {
        ApplyToModel(change = {AnyEdge(), static_cast<ChangeType>(random_.Below(2))});
      }
      ASSERT_OK(store_->Write(changes));
      ASSERT_OK(step == 10 ? store_->Compact() : Status::OK());
      if (step == 20) {
        ASSERT_OK(store_->Close());
        ASSERT_OK(store_->Open(path, 1 << 10));
      }
    }
  }

  test::TempDir folder_;
  tools::SplitMix random_{3};
  GraphKind kind_ = GraphKind::kDirected;
  std::set<Edge> model_;
  std::unique_ptr<GraphStore> store_;
};

TEST_P(BenchStore, AgreesWithASet) {
  ExerciseStore(GraphKind::kDirected);
  ExerciseStore(GraphKind::kDirectedOutOnly);
  ExerciseStore(GraphKind::kUndirected);
}

TEST_P(BenchStore, HasTheSameCacheAndWalAsTheOthers) {
  constexpr size_t kCacheBytes = 3 << 20;
  ASSERT_OK(NewStore(GetParam(), {}, &store_));
  ASSERT_OK(store_->Open(folder_ / "db", kCacheBytes));
  ASSERT_OK(store_->Load({}));
  for (rocksdb::ColumnFamilyHandle* family : store_->column_families()) {
    const rocksdb::Options options = store_->base_db()->GetOptions(family);
    const auto* table = options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
    EXPECT_EQ(table->block_cache->GetCapacity(), kCacheBytes);
    EXPECT_FALSE(table->cache_index_and_filter_blocks);
    EXPECT_FALSE(options.row_cache || options.allow_mmap_reads || options.manual_wal_flush);
  }

  double at_start = 0;
  double logged = 0;
  double flushed = 0;
  const EdgeChange change = {{1, 2}, ChangeType::kAdd};
  ASSERT_OK(CountBytesWritten(store_.get(), &at_start));
  ASSERT_OK(store_->Write({&change, 1}));
  ASSERT_OK(CountBytesWritten(store_.get(), &logged));
  ASSERT_OK(FlushAndAwaitIdle(store_.get()));
  ASSERT_OK(CountBytesWritten(store_.get(), &flushed));
  EXPECT_GT(logged, at_start);
  EXPECT_GT(flushed, logged);
}

INSTANTIATE_TEST_SUITE_P(All, BenchStore,
                         testing::Values("tilegraph", "edge-key", "edge-key-pooled",
                                         "vertex-list"));

}  // namespace
}  // namespace tilegraph::bench
