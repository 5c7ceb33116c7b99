// Loads and repacks lose no write and refuse none, whenever it comes.

#include <deque>

#include <rocksdb/snapshot.h>

#include "adapters/graph/graph_impl.h"
#include "tests/adapters/load_fixture.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/watched_db.h"
#include "tests/support/shaped_edges.h"
#include "tilegraph/repack.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

class BesideWritersTest : public GraphFixture {
 protected:
  void Fill(HostMode mode = HostMode::kPlain) {
    Create(GraphKind::kDirected, mode);
    Load(WithHashedIds(RandomEdges(1, 300, 1500)));
    Add(WithHashedIds(RandomEdges(2, 300, 500)));
  }

  // Removes an edge, and adds one at a new vertex.
  std::vector<EdgeChange> NextChanges() {
    ++changes_;
    const std::vector<Edge> edges = model_.Edges();
    return {{edges[changes_ * 37 % edges.size()], ChangeType::kRemove},
            {{changes_, Hashed(1)}, ChangeType::kAdd}};
  }

  // A load of one more edge, and then a repack, which call `hook` before each of their writes.
  void RewriteTwice(const std::function<void()>& hook) {
    WatchedDb watched(host_.store());
    const auto graph = AttachOrCreate(watched.store());
    watched.before_write = [&] {
      hook();
      return Status::OK();
    };
    Require(LoadInSmallTiles(*graph, std::vector{model_.Edges().front()}));
    Require(Repack(graph.get(), SmallTiles()));
  }

  uint64_t changes_ = 0;
};

TEST_F(BesideWritersTest, ABatchFilledBeforeIsWrittenDuringOrAfter) {
  Fill();
  std::deque<std::pair<rocksdb::WriteBatch, std::vector<EdgeChange>>> batches(40);
  for (auto& [batch, changes] : batches) Require(graph_->Write(&batch, changes = NextChanges()));
  const auto write_one = [&] {
    Require(host_.db()->Write({}, &batches.at(0).first));
    model_.Apply(batches[0].second);
    batches.pop_front();
    EXPECT_TRUE(ScansMatch(*graph_, model_));
  };
  RewriteTwice(write_one);
  EXPECT_LE(batches.size(), 32U);
  while (!batches.empty()) write_one();
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(MatchesModel());
}

TEST_F(BesideWritersTest, ASnapshotFromAnyMomentStaysAsItWas) {
  Fill();
  std::deque<rocksdb::ManagedSnapshot> snapshots;
  std::vector<GraphModel> models;
  RewriteTwice([&] {
    snapshots.emplace_back(host_.db());
    models.push_back(model_);
    Apply(NextChanges());
  });
  ASSERT_OK(Compact(host_.store()));
  EXPECT_GE(snapshots.size(), 8U);
  for (size_t i = 0; i < snapshots.size(); ++i) {
    rocksdb::ReadOptions options;
    options.snapshot = snapshots[i].snapshot();
    EXPECT_TRUE(Matches(*graph_, models[i], options)) << i;
  }
}

TEST_F(BesideWritersTest, ACursorFromAnyStepOutlivesItsBase) {
  Fill();
  std::vector<std::pair<std::unique_ptr<EdgeCursor>, std::vector<Edge>>> cursors;
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kForeground, [&] {
    cursors.emplace_back(graph_->NewEdgeCursor({}, {}), model_.Edges());
    Apply(NextChanges());
  }));
  ASSERT_OK(Compact(host_.store()));
  for (const auto& [cursor, edges] : cursors) {
    std::vector<Edge> scanned;
    EXPECT_OK(Drain(cursor.get(), &scanned));
    EXPECT_EQ(scanned, edges);
  }
}

TEST_F(BesideWritersTest, ACommitThatSkipsConcurrencyControlCountsAtAnyStep) {
  Fill(HostMode::kPessimistic);
  rocksdb::TransactionOptions unlocked;
  unlocked.skip_concurrency_control = true;
  std::deque<std::pair<std::unique_ptr<rocksdb::Transaction>, std::vector<EdgeChange>>> open;
  while (open.size() <= SteppedFold::kSteps) {
    auto* const db = static_cast<rocksdb::TransactionDB*>(host_.db());
    open.emplace_back(db->BeginTransaction({}, unlocked), NextChanges());
    ASSERT_OK(graph_->Write(open.back().first.get(), open.back().second));
  }
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kForeground, [&] {
    Require(open.front().first->Commit());
    model_.Apply(open.front().second);
    open.pop_front();
    EXPECT_TRUE(MatchesModel());
  }));
}

// Row 1 has a live tile, which gets its mark after the remove. Row 900 has none when the load
// looks.
TEST_F(BesideWritersTest, ARemoveBetweenTheMarksOfALoadHidesBothArcsOrNeither) {
  for (const GraphKind kind : {GraphKind::kDirected, GraphKind::kUndirected}) {
    Require(host_.Open());
    WatchedDb watched(host_.store());
    const std::string name = kind == GraphKind::kDirected ? "directed" : "undirected";
    const auto graph = AttachOrCreate(host_.store(), kind, name);
    ASSERT_OK(graph->AddEdge({}, 1, 2));
    watched.before_write = [&, first = true]() mutable {
      return std::exchange(first, false) ? graph->RemoveEdge({}, 1, 900) : Status::OK();
    };
    GraphOptions options;
    options.name = name;
    ASSERT_OK(BulkLoad(watched.store(), options, SmallTiles(), {{{1, 900}, {1, 901}}}));
    EXPECT_EQ(NeighborsOf(*graph, 1), (std::vector<VertexId>{2, 901}));
    EXPECT_TRUE(NeighborsOf(*graph, 900, {}, Direction::kIn).empty());
  }
}

TEST_F(BesideWritersTest, ALoadUndoesEarlierRemovesAlsoAfterOneWasAbandoned) {
  Create();
  LoadOptions failing = SmallTiles();
  failing.progress = [](std::string_view phase, auto...) {
    return phase == "coding" ? Status::Aborted() : Status::OK();
  };
  Add({{1, 2}});
  EXPECT_TRUE(BulkLoad(host_.store(), {}, failing, {{{5, 6}}}).IsAborted());
  Remove({{1, 3}, {1, 2}});
  EXPECT_TRUE(MatchesModel());
  Load({{1, 3}});
  EXPECT_TRUE(MatchesModel());
}

TEST_F(BesideWritersTest, AGraphMayBeMadeAndWrittenWhileItIsLoaded) {
  Require(host_.Open());
  for (const std::string name : {"before Finish", "in Finish", "abandoned"}) {
    SCOPED_TRACE(name);
    GraphOptions options;
    options.name = name;
    options.kind = GraphKind::kUndirected;
    options.create_if_missing = true;
    graph_.reset();
    const auto make = [&] {
      GraphOptions other = options;
      other.kind = GraphKind::kDirected;
      EXPECT_TRUE(Graph::Attach(host_.store(), other, &graph_).IsBusy());
      Require(Graph::Attach(host_.store(), options, &graph_));
      Require(graph_->AddEdge({}, 7, 8));
    };
    LoadOptions load = SmallTiles();
    load.progress = [&](std::string_view phase, auto...) {
      if (phase != "coding") return Status::OK();
      if (graph_ == nullptr) make();
      return name == "abandoned" ? Status::Aborted() : Status::OK();
    };
    std::unique_ptr<BulkLoader> loader;
    ASSERT_OK(BulkLoader::Start(host_.store(), options, load, &loader));
    ASSERT_OK(loader->Add({{{1, 2}}}));
    if (name == "before Finish") make();
    const bool loaded = loader->Finish(nullptr).ok();
    EXPECT_EQ(loaded, name != "abandoned");
    model_ = GraphModel(GraphKind::kUndirected);
    model_.Apply(Adding(loaded ? std::vector<Edge>{{1, 2}, {7, 8}} : std::vector<Edge>{{7, 8}}));
    EXPECT_TRUE(MatchesModel());
    ASSERT_OK(Compact(host_.store()));
    EXPECT_TRUE(MatchesModel());
  }
}

TEST_F(BesideWritersTest, ANewNameIsBusyOnlyWhileALoadOfNamesFinishes) {
  Require(host_.Open());
  GraphOptions options;
  options.create_if_missing = true;
  options.ids = IdKind::kName;
  ASSERT_OK(Graph::Attach(host_.store(), options, &graph_));
  const auto add = [this](std::string_view source, std::string_view target) {
    return AddNamedEdges(graph_.get(), {}, {{{source, target}}});
  };
  ASSERT_OK(add("a", "b"));
  LoadOptions load = SmallTiles();
  int tries = 0;
  load.progress = [&](std::string_view phase, auto...) {
    if (phase != "coding") return Status::OK();
    ++tries;
    EXPECT_ERROR(add("a", "refused"), "while names are loaded");
    return add("b", "a");
  };
  std::unique_ptr<BulkLoader> loader;
  ASSERT_OK(BulkLoader::Start(host_.store(), options, load, &loader));
  ASSERT_OK(loader->AddNamed({{{"c", "d"}}}));
  EXPECT_OK(add("d", "e"));
  ASSERT_OK(loader->Finish(nullptr));
  EXPECT_GT(tries, 0);
  EXPECT_OK(add("f", "c"));
  int made = 0;
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kForeground,
                        [&] { EXPECT_OK(add("a", std::to_string(made++))); }));
  VerifyReport report;
  EXPECT_OK(VerifyGraph(*graph_, {}, &report));
  EXPECT_EQ(report.names, 6U + SteppedFold::kSteps + 1);
  EXPECT_EQ(EdgesOf(*graph_).size(), 5U + SteppedFold::kSteps + 1);
}

// The whole fold comes between a query's choice of a base and its first read.
TEST_F(BesideWritersTest, AQueryWhoseBaseIsDeletedUnderItStartsAgain) {
  Fill();
  WatchedDb watched(host_.store());
  const auto reader = AttachOrCreate(watched.store());
  for (const bool quiet : {false, true}) {
    const VertexId row = model_.Edges().back().source;
    for (int i = 0; quiet && i < 100; ++i) NeighborsOf(*reader, Hashed(1));
    watched.before_get = [&, first = true]() mutable {
      if (std::exchange(first, false)) Require(Repack(graph_.get(), SmallTiles()));
    };
    GraphImpl::Of(*reader).state().base()->EraseCachedTiles();
    const uint64_t fold_count = GetFoldStatus(*reader).folds;
    EXPECT_EQ(NeighborsOf(*reader, row), model_.Neighbors(row, Direction::kOut));
    EXPECT_EQ(GetFoldStatus(*reader).folds, fold_count + 1);
    watched.before_get = nullptr;
  }
}

}  // namespace
}  // namespace tilegraph::test
