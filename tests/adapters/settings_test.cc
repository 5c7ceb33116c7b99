// Each of a host's settings that is not refused works.

#include <rocksdb/snapshot.h>

#include "adapters/graph/host_kind.h"
#include "tests/support/database/any_settings.h"
#include "tests/support/database/graph_fixture.h"
#include "tilegraph/edge_keys.h"
#include "tilegraph/repack.h"

namespace tilegraph::test {
namespace {

// All that a host does with a graph, once.
class Life {
 public:
  Life(const HostSetting& setting, HostMode mode) : mode_(mode) {
    Require(setting.apply(&host_));
    Reopen();
    folds_ = !HostKind::Of(host_.store()).writes_before_commit;
  }

  void Live() {
    Write(Adding(RandomEdges(1, 300, 400)));
    Require(host_.Flush());
    if (folds_) {
      const std::vector<Edge> loaded = RandomEdges(2, 300, 600);
      Require(LoadInSmallTiles(*graph_, loaded));
      model_.Apply(Adding(loaded));
    }
    Write(Removing(RandomEdges(2, 300, 100)));
    RepackUnderASnapshot();
    Write(Adding(RandomEdges(3, 300, 100)));
    if (folds_) AddAsTheToolDoes();
    Reopen();
    EXPECT_TRUE(Matches(*graph_, model_));
    if (folds_) MigrateThereAndBack();
    Require(DropGraph(host_.store(), graph_->name()));
  }

 private:
  void Reopen() {
    graph_.reset();
    Require(host_.Open(mode_));
    graph_ = AttachOrCreate(host_.store());
  }

  void Write(const std::vector<EdgeChange>& changes) {
    model_.Apply(changes);
    if (mode_ == HostMode::kPlain) return Require(graph_->Write({}, changes));
    const auto transaction = host_.Begin();
    Require(graph_->Write(transaction.get(), changes));
    EXPECT_TRUE(ScansMatch(*graph_, model_, transaction.get()));
    Require(transaction->Commit());
  }

  void RepackUnderASnapshot() {
    rocksdb::ManagedSnapshot snapshot(host_.db());
    rocksdb::ReadOptions then;
    then.snapshot = snapshot.snapshot();
    const GraphModel before = model_;
    Write(Removing(RandomEdges(1, 300, 100)));
    if (folds_) Require(Repack(graph_.get(), SmallTiles()));
    Require(Compact(host_.store()));
    EXPECT_TRUE(ScansMatch(*graph_, before, then));
  }

  void AddAsTheToolDoes() {
    graph_.reset();
    Require(host_.Close());
    DatabaseOptions options;
    options.wal_dir = host_.db_options.wal_dir;
    const rocksdb::Status status = Graph::Open(options, {}, host_.path(), &graph_);
    if (!host_.db_options.db_paths.empty() || !host_.graph_options.cf_paths.empty()) {
      EXPECT_ERROR(status, "db_paths or cf_paths");
      return;
    }
    Require(status);
    const std::vector<EdgeChange> changes = Adding(RandomEdges(4, 300, 50));
    Require(graph_->Write({}, changes));
    model_.Apply(changes);
  }

  void MigrateThereAndBack() {
    const EdgeKeyFamily keys{host_.db(), host_.db()->DefaultColumnFamily()};
    Require(ToEdgeKeys(*graph_, keys, {}, nullptr));
    FromEdgeKeysOptions options;
    options.graph.name = "migrated";
    options.load = SmallTiles();
    Require(FromEdgeKeys(keys, host_.store(), options, nullptr));
    EXPECT_EQ(EdgesOf(*AttachOrCreate(host_.store(), model_.kind(), "migrated")), EdgesOf(*graph_));
  }

  const HostMode mode_;
  bool folds_ = true;
  TempDir dir_;
  Host host_{dir_ / "db"};
  std::unique_ptr<Graph> graph_;
  GraphModel model_;
};

TEST(HostSettings, EachThatRocksDbAcceptsWorks) {
  size_t tried = 0;
  for (const HostSetting& setting : HostSettings()) {
    const bool needs_transactions = setting.name.starts_with("transactions:");
    const HostMode mode = needs_transactions ? HostMode::kPessimistic : HostMode::kPlain;
    if (!RocksDbAccepts({&setting}, mode)) {
      std::cout << "This RocksDB does not accept " << setting.name << '\n';
      continue;
    }
    SCOPED_TRACE(setting.name);
    EXPECT_NO_THROW(Life(setting, mode).Live());
    ++tried;
  }
  EXPECT_GT(tried, HostSettings().size() * 4 / 5);
}

}  // namespace
}  // namespace tilegraph::test
