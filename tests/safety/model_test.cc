// Random operations against GraphModel. Each episode has its own seed, kind and shape of graph,
// spread of ids and kind of host, and changes its policy and cache as it goes. Folds come at any
// time: on the graph's own thread, and a step at a time between the operations.

#include <algorithm>
#include <array>
#include <ctime>
#include <deque>
#include <numeric>
#include <random>
#include <set>

#include <fmt/core.h>
#include <rocksdb/snapshot.h>
#include <rocksdb/table.h>

#include "adapters/graph/host_kind.h"
#include "plugin/rocksdb_versions.h"
#include "tests/safety/harness/effort.h"
#include "tests/safety/harness/random_query.h"
#include "tests/support/checks.h"
#include "tests/support/database/any_settings.h"
#include "tests/support/database/copies.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/database/host.h"
#include "tests/support/files.h"
#include "tests/support/shaped_edges.h"
#include "tilegraph/fold.h"
#include "tilegraph/repack.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

constexpr const char* kOperations = "operations in all";

enum class Spread { kDense, kStrided, kAtBothEnds, kHashed, kNames };

class Episode {
 public:
  Episode(uint64_t seed, bool draws_settings, Tally* tally)
      : random_(seed),
        tally_(*tally),
        spread_(static_cast<Spread>(seed % 5)),
        shape_(static_cast<Shape>(seed % 4 % 3)),
        vertices_(seed % 4 == 3 ? 64 : 1024),
        mode_(static_cast<HostMode>(seed / 3 % 3)),
        model_(static_cast<GraphKind>(seed % 3)) {
    host_.graph_options.write_buffer_size = 64 << 10;
    // That gives many levels, and a query of a live tile has to look in each.
    if (seed % Effort(1, 2) == 0) host_.graph_options.max_bytes_for_level_base = 16 << 10;
    if (draws_settings) settings_ = DrawHostSettings(seed, mode_, &host_);
    // Neither an exception nor one of RocksDB's assertions would show them.
    if (draws_settings && IsLongForm()) std::cout << settings_ << std::endl;
    Reopen();
    folds_ = !HostKind::Of(host_.store()).writes_before_commit;
    if (folds_ && seed % 7 != 6) Load(5000);
  }

  void Run(uint64_t steps) {
    SCOPED_TRACE(settings_);
    for (uint64_t step = 0; step < steps && !testing::Test::HasFailure(); ++step) Step();
    CompareAll();
  }

  // Mostly single writes and queries, which take a fraction of the time of the other steps. Some
  // settings make all of them many times slower, so after a least time a host goes on only while it
  // is well ahead of the run's pace so far.
  void RunCalmly() {
    constexpr std::clock_t kLeastTime = CLOCKS_PER_SEC / 2;
    constexpr std::clock_t kMostTime = 8 * CLOCKS_PER_SEC;
    constexpr uint64_t kCalmSteps = 1000;
    constexpr uint64_t kOtherSteps = 10;
    SCOPED_TRACE(settings_);
    const std::clock_t start = std::clock();
    const uint64_t before = tally_[kOperations];
    const auto goes_on = [&] {
      const std::clock_t time = std::clock() - start;
      const uint64_t at_pace = before * static_cast<uint64_t>(time) / static_cast<uint64_t>(start);
      return time < kLeastTime ||
             (time < kMostTime && tally_[kOperations] - before > at_pace * 5 / 4);
    };
    while (goes_on() && !testing::Test::HasFailure()) {
      for (uint64_t step = 0; step < kOtherSteps; ++step) Step();
      hub_odds_ = 64;
      uint64_t writes = 0;
      for (uint64_t step = 0; step < kCalmSteps; ++step) {
        const Edge edge = LikelyEdge();
        if (Below(20) == 0) {
          ++writes;
          Toggle(edge);
        } else {
          ExpectRandomQueryToAgree(*graph_, {}, model_, edge, &random_);
        }
      }
      hub_odds_ = kHubOdds;
      tally_["writes"] += writes;
      tally_["queries"] += kCalmSteps - writes;
      tally_[kOperations] += kCalmSteps;
    }
    CompareAll();
  }

 private:
  static constexpr uint64_t kHubOdds = 4;

  void Step() {
    ++tally_[kOperations];
    const uint64_t roll = Below(10'000);
    if (roll < 4'400) {
      Write();
    } else if (roll < 9'000) {
      Query({}, model_);
    } else if (roll < 9'450) {
      QueryASnapshot();
    } else if (roll < 9'650) {
      mode_ == HostMode::kPlain ? Write() : Transact();
    } else if (roll < 9'780) {
      FillOrWriteALateBatch();
    } else if (roll < 9'830) {
      folds_ ? AdvanceAFold() : Write();
    } else if (roll < 9'940) {
      spread_ != Spread::kNames ? Write() : Below(4) == 0 ? EraseName() : WriteNames();
    } else if (roll < 9'952) {
      RemoveVertex();
    } else if (roll < 9'960) {
      // Drawn settings may put the WAL or the files where another instance cannot read them.
      !settings_.empty() ? RemoveVertex() : Below(2) == 0 ? CompareACopy() : CompareTheSecondary();
    } else {
      Maintain(roll - 9'960);
    }
  }

  void CompareAll() {
    ++tally_["full comparisons under numbering " + NumberingName(CountersOf(*graph_).numbering)];
    EXPECT_TRUE(ScansMatch(*graph_, model_));
    for (Past& past : snapshots_) {
      EXPECT_TRUE(ScansMatch(*graph_, past.model, past.Options()));
      ExpectNames(past.Options(), past.names);
    }
    ExpectNames({}, names_);
    VerifyReport report;
    EXPECT_OK(VerifyGraph(*graph_, {}, &report));
  }

  // A fold may be running, in steps or in the background.
  void CompareACopy() {
    const CopyKind kind = kAllCopyKinds[Below(std::size(kAllCopyKinds))];
    ++tally_[GetCopyKindName(kind)];
    const DatabaseCopy copy(host_, kind);
    EXPECT_TRUE(ScansMatch(*AttachOrCreate(copy.store(), model_.kind()), model_));
  }

  void CompareTheSecondary() {
    ++tally_["comparisons of a secondary instance"];
    // RocksDB's catch-up can miss a WAL that a concurrent flush deletes.
    Require(host_.db()->PauseBackgroundWork());
    Require(secondary_.db() == nullptr ? secondary_.Open(HostMode::kSecondary)
                                       : secondary_.db()->TryCatchUpWithPrimary());
    Require(host_.db()->ContinueBackgroundWork());
    const auto follower = AttachOrCreate(secondary_.store(), model_.kind());
    EXPECT_TRUE(ScansMatch(*follower, model_));
    for (int i = 0; i < 20; ++i) {
      ExpectRandomQueryToAgree(*follower, {}, model_, LikelyEdge(), &random_);
    }
  }

  struct Past {
    Past(rocksdb::DB* db, GraphModel then, std::vector<std::string> names_then)
        : snapshot(db), model(std::move(then)), names(std::move(names_then)) {}

    rocksdb::ReadOptions Options() {
      rocksdb::ReadOptions options;
      options.snapshot = snapshot.snapshot();
      return options;
    }

    rocksdb::ManagedSnapshot snapshot;
    GraphModel model;
    std::vector<std::string> names;
  };

  struct LateBatch {
    rocksdb::WriteBatch batch;
    std::vector<EdgeChange> changes;
  };

  uint64_t Below(uint64_t limit) { return random_() % limit; }
  std::string AnyName() { return "name " + std::to_string(Below(3 * vertices_)); }

  // The last one, kt-seq, decodes a whole tile for each query, and would take half of a long run.
  Codec AnyCodec() { return static_cast<Codec>(Below(Below(Effort(1, 8)) == 0 ? 5 : 4)); }

  LoadOptions AnyLoadOptions() {
    LoadOptions options = SmallTiles(Below(2) == 0 ? std::optional(AnyCodec()) : std::nullopt);
    options.reorder = Below(shape_ == Shape::kCommunities ? 1 : 4) == 0;
    return options;
  }

  VertexId IdOf(uint64_t index) const {
    const VertexId named = index % std::max<size_t>(names_.size(), 1);
    const bool is_erased = named < names_.size() && names_[named].empty();
    const VertexId ids[] = {index, index * 7, index - 40, Hashed(index), is_erased ? 0 : named};
    return ids[static_cast<size_t>(spread_)];
  }

  // One edge in `hub_odds_` starts at a hub, which is split by columns once it is loaded.
  Edge AnyEdge() {
    const Edge edge =
        Below(hub_odds_) == 0 ? Edge{0, Below(1024)} : DrawEdge(shape_, vertices_, &random_);
    return {IdOf(edge.source), IdOf(edge.target)};
  }

  // Most edges that are drawn are not there, so half of them give way to one that is.
  Edge LikelyEdge() {
    Edge edge = AnyEdge();
    if (Below(2) == 0) return edge;
    const std::vector<VertexId> row = model_.Neighbors(edge.source, Direction::kOut);
    if (!row.empty()) edge.target = row[Below(row.size())];
    return edge;
  }

  std::vector<EdgeChange> AnyChanges() {
    std::vector<EdgeChange> changes(Below(8) != 0 ? 1 : 1 + Below(Below(8) != 0 ? 8 : 100));
    for (EdgeChange& change : changes) {
      change = Below(100) < add_percent_ ? EdgeChange{AnyEdge(), ChangeType::kAdd}
                                         : EdgeChange{LikelyEdge(), ChangeType::kRemove};
    }
    return changes;
  }

  void Write() {
    ++tally_["writes"];
    const std::vector<EdgeChange> changes = AnyChanges();
    Require(graph_->Write({}, changes));
    model_.Apply(changes);
  }

  void Toggle(Edge edge) {
    const EdgeChange change{edge, model_.HasEdge(edge) ? ChangeType::kRemove : ChangeType::kAdd};
    Require(graph_->Write({}, {&change, 1}));
    model_.Apply({&change, 1});
  }

  void FillOrWriteALateBatch() {
    if (late_batches_.size() <= Below(40)) {
      LateBatch& late = late_batches_.emplace_back();
      late.changes = AnyChanges();
      return Require(graph_->Write(&late.batch, late.changes));
    }
    ++tally_["batches written long after they were filled"];
    Require(host_.db()->Write({}, &late_batches_.front().batch));
    model_.Apply(late_batches_.front().changes);
    late_batches_.pop_front();
  }

  // A name keeps its id, and a new one gets one that was free.
  VertexId LearnId(const std::string& name) {
    VertexId id = 0;
    Require(FindVertex(*graph_, {}, name, &id));
    EXPECT_FALSE(erased_ids_.contains(id));
    names_.resize(std::max<size_t>(names_.size(), id + 1));
    if (names_[id].empty()) names_[id] = name;
    EXPECT_EQ(names_[id], name);
    return id;
  }

  void WriteNames() {
    ++tally_["writes of names"];
    const std::string ends[] = {AnyName(), AnyName()};
    rocksdb::WriteBatch batch;
    const WriteTarget target = Below(2) == 0 ? WriteTarget(&batch) : WriteTarget();
    Require(WriteNamedEdges(graph_.get(), target, {{{ends[0], ends[1]}}}));
    if (batch.Count() > 0) Require(host_.db()->Write({}, &batch));
    model_.Apply(Adding({{{LearnId(ends[0]), LearnId(ends[1])}}}));
  }

  // Vertex 0 stays, since IdOf() gives it for an erased id. So does one in an unwritten batch.
  void EraseName() {
    const VertexId vertex = IdOf(Below(2) == 0 ? random_() : names_.size() - 1);
    const auto has_vertex = [vertex](const LateBatch& late) {
      return std::ranges::any_of(late.changes, [vertex](const EdgeChange& change) {
        return change.edge.source == vertex || change.edge.target == vertex;
      });
    };
    if (!folds_ || vertex == 0 || std::ranges::any_of(late_batches_, has_vertex)) return;
    ++tally_["erasures of names"];
    const std::string name = std::exchange(names_[vertex], "");
    Require(EraseNamedVertex(graph_.get(), {}, name));
    model_.RemoveVertex(vertex);
    erased_ids_.insert(vertex);
    if (Below(2) == 0) return;
    Require(AddNamedEdges(graph_.get(), {}, {{{name, names_[0]}}}));
    model_.Apply(Adding({{{LearnId(name), 0}}}));
  }

  void ExpectNames(const ReadView& view, const std::vector<std::string>& expected) {
    if (spread_ != Spread::kNames) return;
    uint64_t id_count = 0;
    Require(CountNames(*graph_, view, &id_count));
    ASSERT_EQ(id_count, expected.size());
    std::vector<VertexId> ids(names_.size());
    std::iota(ids.begin(), ids.end(), 0);
    std::vector<std::optional<std::string>> names;
    Require(FindNames(*graph_, view, ids, &names));
    for (const VertexId id : ids) {
      ASSERT_EQ(names[id].value_or(""), id < id_count ? expected[id] : "") << id;
    }
    for (int i = 0; i < 200; ++i) {
      const std::string name = AnyName();
      const auto expected_id =
          static_cast<VertexId>(std::ranges::find(expected, name) - expected.begin());
      VertexId id = id_count;
      ASSERT_EQ(FindVertex(*graph_, view, name, &id).IsNotFound(), expected_id == id_count);
      ASSERT_EQ(id, expected_id);
    }
  }

  void Query(const ReadView& view, const GraphModel& model) {
    ++tally_["queries"];
    ExpectRandomQueryToAgree(*graph_, view, model, LikelyEdge(), &random_);
  }

  void QueryASnapshot() {
    if (snapshots_.empty()) return Write();
    ++tally_["of the queries under a snapshot"];
    Past& past = snapshots_[Below(snapshots_.size())];
    Query(past.Options(), past.model);
  }

  // Queries of one state learn whether it has live changes, and then take a shorter way.
  void Rest() {
    for (int i = 0; i < 80; ++i) Query({}, model_);
  }

  void Transact() {
    ++tally_["transactions"];
    const auto transaction = host_.Begin(/*with_snapshot=*/Below(2) == 0);
    std::deque<EdgeChange> undo;
    for (uint64_t calls = 1 + Below(3); calls > 0; --calls) {
      const std::vector<EdgeChange> changes = AnyChanges();
      for (const auto& [edge, type] : changes) {
        undo.push_front({edge, model_.HasEdge(edge) ? ChangeType::kAdd : ChangeType::kRemove});
      }
      Require(graph_->Write(transaction.get(), changes));
      model_.Apply(changes);
      if (fold_ != nullptr && Below(8) == 0) TakeAFoldStep();
      ReadView view(transaction.get());
      view.for_update = Below(2) == 0;
      ExpectRandomQueryToAgree(*graph_, view, model_, changes[0].edge, &random_);
    }
    if (Below(100) == 0) {
      EXPECT_TRUE(ScansMatch(*graph_, model_, transaction.get()));
    }
    if (Below(4) != 0) {
      // An optimistic one cannot be checked if the memtables since its start are gone.
      const rocksdb::Status status = transaction->Commit();
      if (!status.IsTryAgain()) return Require(status);
    }
    Require(transaction->Rollback());
    model_.Apply(std::vector(undo.begin(), undo.end()));
  }

  void RemoveVertex() {
    ++tally_["vertex removals"];
    const VertexId vertex = AnyEdge().target;
    Require(graph_->RemoveVertex({}, vertex));
    model_.RemoveVertex(vertex);
  }

  void AdvanceAFold() {
    if (fold_ == nullptr) {
      const auto style = static_cast<FoldStyle>(Below(2));
      Require(SteppedFold::Begin(host_.store(), graph_->name(), style, AnyLoadOptions(), &fold_));
    } else if (Below(8) == 0) {
      ++tally_["folds abandoned"];
      fold_.reset();
    } else {
      TakeAFoldStep();
    }
  }

  void TakeAFoldStep() {
    Require(fold_->Step());
    if (!fold_->done()) return;
    ++tally_["folds taken in steps"];
    fold_.reset();
  }

  // `roll` is below 40.
  void Maintain(uint64_t roll) {
    if (roll < 8) {
      ++tally_["flushes"];
      Require(host_.Flush());
    } else if (roll < 12) {
      ++tally_["compactions"];
      Require(host_.CompactOnce());
    } else if (roll < 25) {
      ++tally_["snapshots taken or released"];
      if (snapshots_.size() < Below(4)) {
        snapshots_.emplace_back(host_.db(), model_, names_);
      } else if (!snapshots_.empty()) {
        snapshots_.pop_front();
      }
    } else if (roll < 31) {
      ++tally_["folds asked of the graph's thread"];
      MakeFoldDue(graph_.get());
    } else if (roll < 34) {
      CompareAll();
    } else if (roll < 36) {
      ++tally_["reopens with a new policy"];
      Reopen();
    } else {
      Rewrite();
      Rest();
    }
  }

  void Rewrite() {
    ++tally_["loads, repacks, drops and whole folds"];
    fold_.reset();
    const uint64_t sort = Below(12);
    if (sort < 2) return Require(Compact(host_.store()));
    if (!folds_ && sort < 11) {
      EXPECT_ERROR(Repack(graph_.get(), {}), "write_policy");
      return;
    }
    if (sort < 4) return Require(FoldIfDue(graph_.get()));
    if (sort < 7) return Require(Repack(graph_.get(), AnyLoadOptions()));
    if (sort < 11) return Load(Below(3000));
    snapshots_.clear();
    Require(DropGraph(host_.store(), graph_->name()));
    for (LateBatch& late : late_batches_) late.changes.clear();  // They were for the old graph.
    model_ = GraphModel(model_.kind());
    names_.clear();
    erased_ids_.clear();
    Attach();
  }

  void Load(size_t count) {
    std::vector<Edge> edges(count);
    for (Edge& edge : edges) edge = AnyEdge();
    std::unique_ptr<BulkLoader> loader;
    Require(BulkLoader::Start(host_.store(), {}, AnyLoadOptions(), &loader));
    std::vector<std::array<std::string, 2>> named(spread_ == Spread::kNames ? count / 4 : 0);
    for (auto& ends : named) {
      ends = {AnyName(), AnyName()};
      Require(loader->AddNamed({{{ends[0], ends[1]}}}));
    }
    Require(spread_ == Spread::kNames ? loader->AddName(names_[0]) : loader->Add(edges));
    if (Below(2) == 0) Write();
    Require(loader->Finish(nullptr));
    if (spread_ == Spread::kNames) edges.clear();
    for (const auto& ends : named) edges.push_back({LearnId(ends[0]), LearnId(ends[1])});
    model_.Apply(Adding(edges));
    CompareAll();
  }

  void Attach() {
    GraphOptions options;
    options.create_if_missing = true;
    options.kind = model_.kind();
    options.ids = spread_ == Spread::kNames ? IdKind::kName : IdKind::kNumber;
    options.paranoid_checks = Below(2) == 0;
    Require(Graph::Attach(host_.store(), options, &graph_));
    if (spread_ == Spread::kNames) WriteNames();
  }

  // No cache, one that holds a few tiles, or one that holds all.
  void ChangeCache() {
    auto table = *host_.graph_options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
    const size_t bytes = std::array<size_t, 3>{0, 4 << 10, 8 << 20}[Below(3)];
    table.no_block_cache = bytes == 0;
    table.block_cache = bytes == 0 ? nullptr : rocksdb::NewLRUCache(bytes, /*num_shard_bits=*/0);
    table.cache_index_and_filter_blocks = bytes > 0 && Below(4) == 0;
    host_.graph_options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  }

  void Reopen() {
    fold_.reset();
    snapshots_.clear();
    graph_.reset();
    add_percent_ = std::array<uint64_t, 4>{10, 40, 60, 90}[Below(4)];
    host_.UsePolicy(
        fmt::format("young_codec={};settled_codec={};settled_level={};min_settled_arcs={};"
                    "min_settled_changes={}",
                    CodecName(AnyCodec()), CodecName(Below(3) == 0 ? Codec::kKt : AnyCodec()),
                    Below(2) * Below(8), Below(2) * 64, 1 << Below(10)));
    if (settings_.empty()) {
      ChangeCache();
      host_.db_options.avoid_flush_during_recovery = Below(2) == 0;
      host_.graph_options.level0_file_num_compaction_trigger = 2 + static_cast<int>(Below(4));
      host_.graph_options.max_successive_merges = Below(6) == 0 ? 20 : 0;
    }
    Require(host_.Open(mode_));
    Attach();
  }

  std::mt19937_64 random_;
  Tally& tally_;
  const Spread spread_;
  const Shape shape_;
  const uint64_t vertices_;
  const HostMode mode_;
  std::string settings_;  // Those that were drawn, if any.
  bool folds_ = true;
  uint64_t add_percent_ = 0;
  uint64_t hub_odds_ = kHubOdds;
  GraphModel model_;
  std::vector<std::string> names_;  // By id. An erased one is empty.
  std::set<VertexId> erased_ids_;
  TempDir dir_;
  Host host_{dir_ / "db"};
  Host secondary_{host_.path()};
  std::unique_ptr<Graph> graph_;
  std::deque<Past> snapshots_;
  std::deque<LateBatch> late_batches_;
  std::unique_ptr<SteppedFold> fold_;
};

TEST(Model, AgreesWithRandomOperations) {
  Tally tally;
  for (uint64_t seed = 0; seed < Effort(12, 60) && !HasFailure(); ++seed) {
    SCOPED_TRACE("episode " + std::to_string(seed));
    EXPECT_NO_THROW(Episode(seed, /*draws_settings=*/false, &tally).Run(Effort(5'000, 25'000)));
  }
  EXPECT_GT(tally["erasures of names"], 0U);
  for (const VertexNumbering numbering : kAllNumberings) {
    EXPECT_GT(tally["full comparisons under numbering " + NumberingName(numbering)], 0U);
  }
}

// MODEL_OPERATIONS and MODEL_FIRST_EPISODE split the long form, or repeat a part of it.
TEST(Model, AgreesUnderRandomHostSettings) {
  const uint64_t operations =
      NumberFromEnvironment("MODEL_OPERATIONS", Effort(27'000, 100'000'000));
  Tally tally;
  for (uint64_t seed = NumberFromEnvironment("MODEL_FIRST_EPISODE", 0);
       tally[kOperations] < operations && !HasFailure(); ++seed) {
    SCOPED_TRACE("episode " + std::to_string(seed));
    ++tally["episodes"];
    // RocksDB's own assertions may end the process, and the count with it.
    if (IsLongForm())
      std::cout << "episode " << seed << ", after " << tally[kOperations] << " operations"
                << std::endl;
    EXPECT_NO_THROW({
      Episode episode(seed, /*draws_settings=*/true, &tally);
      IsLongForm() ? episode.RunCalmly() : episode.Run(3'000);
    });
  }
}

}  // namespace
}  // namespace tilegraph::test
