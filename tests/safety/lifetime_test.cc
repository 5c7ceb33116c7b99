// The order in which a host may destroy what it has made.

#include <algorithm>
#include <array>
#include <thread>

#include "tests/support/database/folds.h"
#include "tests/support/database/graph_fixture.h"
#include "tilegraph/fold.h"
#include "tilegraph/plugin.h"

namespace tilegraph::test {
namespace {

using LifetimeTest = GraphFixture;

// Only what the headers forbid is left out: a cursor after its graph, and anything after the host.
TEST_F(LifetimeTest, HandlesLoadsAndOptionsEndInAnyOrder) {
  std::array order{0, 1, 2, 3};
  do {
    const TempDir dir;
    Host host(dir / "db");
    ASSERT_OK(host.Open());
    auto first = AttachOrCreate(host.store());
    auto second = AttachOrCreate(host.store());
    ASSERT_OK(first->Write({}, Adding(StarEdges(1, 200))));
    auto cursor = second->NewEdgeCursor({}, {});
    std::unique_ptr<BulkLoader> loader;
    ASSERT_OK(BulkLoader::Start(host.store(), {}, SmallTiles(), &loader));
    ASSERT_OK(loader->Add(StarEdges(2, 200)));
    const std::function<void()> endings[] = {
        [&] { first.reset(); },
        [&] {
          std::vector<Edge> edges;
          EXPECT_OK(Drain(cursor.get(), &edges));
          EXPECT_EQ(edges, StarEdges(1, 200));
          cursor.reset();
          second.reset();
        },
        [&] {
          EXPECT_OK(loader->Finish(nullptr));
          loader.reset();
        },
        [&] { ConfigureColumnFamily({}, &host.graph_options); }};
    for (const int ending : order) endings[ending]();

    // Closes while a flush, and the compaction after it, still use the plugin.
    ASSERT_OK(AttachOrCreate(host.store())->Write({}, Adding(StarEdges(3, 200))));
    rocksdb::FlushOptions no_wait;
    no_wait.wait = false;
    ASSERT_OK(host.db()->Flush(no_wait, host.store().column_family));
    ASSERT_OK(host.Open());
    EXPECT_EQ(EdgesOf(*AttachOrCreate(host.store())).size(), 600U);
  } while (std::ranges::next_permutation(order).found);
}

// Holds a fold inside the coding of its first tile, for long enough that the test closes meanwhile.
class SlowPolicy final : public CompressionPolicy {
 public:
  const char* Name() const override { return "SlowPolicy"; }
  Codec DeltaCodec(uint64_t /*changes*/) const override { return Codec::kRaw; }
  Codec BodyCodec(const TileState& /*tile*/) const override {
    if (!started.exchange(true)) std::this_thread::sleep_for(std::chrono::milliseconds(300));
    return Codec::kRaw;
  }

  mutable std::atomic<bool> started = false;
};

TEST_F(LifetimeTest, TheHostClosesDuringAFoldOfAGraphThatOutlivesIt) {
  for (const HostMode mode : {HostMode::kPlain, HostMode::kPessimistic, HostMode::kOptimistic}) {
    const auto policy = std::make_shared<SlowPolicy>();
    host_.UsePolicy(policy);
    Reopen(mode);
    Add(RandomEdges(static_cast<uint64_t>(mode), 300, 1000));
    MakeFoldDue(graph_.get());
    ASSERT_TRUE(WaitUntil([&] { return policy->started.load(); }));
    ASSERT_OK(host_.Close());
    EXPECT_FALSE(GetFoldStatus(*graph_).running);
    Reopen();
    EXPECT_TRUE(MatchesModel());
  }
}

TEST_F(LifetimeTest, ADatabaseClosesDuringAFoldOfAGraphThatOutlivesIt) {
  DatabaseOptions options;
  options.create_if_missing = true;
  std::unique_ptr<Database> database;
  ASSERT_OK(Database::Open(options, dir_ / "own", &database));
  graph_ = AttachOrCreate(database->store());
  Add(RandomEdges(1, 3000, 100'000));
  MakeFoldDue(graph_.get());
  ASSERT_TRUE(WaitUntil([this] { return GetFoldStatus(*graph_).background_seconds > 0; }));
  ASSERT_OK(database->Close());
  EXPECT_FALSE(GetFoldStatus(*graph_).running);
  ASSERT_OK(Graph::Open(options, {}, dir_ / "own", &graph_));
  EXPECT_TRUE(ScansMatch(*graph_, model_));
}

TEST_F(LifetimeTest, AHandleThatOutlivesItsDatabaseCanStillBeDestroyed) {
  Create();
  Add({{1, 2}});
  ASSERT_OK(host_.Close());
  std::filesystem::remove_all(host_.path());
  ASSERT_OK(host_.Open());
  // The new database shares nothing with the old handle, even at the same address.
  EXPECT_TRUE(EdgesOf(*AttachOrCreate(host_.store(), GraphKind::kUndirected)).empty());
  graph_.reset();
}

}  // namespace
}  // namespace tilegraph::test
