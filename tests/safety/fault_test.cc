// Fails the nth call of each kind to the disk, for every n that a small run reaches. The quick form
// takes every so many.

#include "tests/safety/harness/effort.h"
#include "tests/safety/harness/faulty_disk.h"
#include "tests/safety/harness/history.h"
#include "tests/support/checks.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/database/small_load.h"
#include "tests/support/files.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

struct FaultKind {
  const char* name;
  FaultPlan (*plan)(uint64_t nth, bool* struck);
  uint64_t quick_stride;
};

template <DiskCall kCall>
FaultPlan FailOneCall(uint64_t nth, bool* struck) {
  return FailOnce(kCall, nth, struck);
}

void PrintTo(const FaultKind& kind, std::ostream* out) { *out << kind.name; }

class FaultTest : public testing::TestWithParam<FaultKind> {
 protected:
  // Calls `run(path, env)` under each fault, then `check(path, status of the run)` without.
  template <typename Runner, typename Checker>
  void ForEachFault(Runner run, Checker check) {
    const FaultKind& kind = GetParam();
    std::mt19937_64 random(1);
    Tally runs;
    bool struck = true;
    for (uint64_t nth = 1; struck && !HasFailure();
         nth += Effort(kind.quick_stride * quick_thinning_, 1)) {
      SCOPED_TRACE("call " + std::to_string(nth));
      const TempDir dir;
      FaultyDisk disk(kind.plan(nth, &struck));
      const Status status = run(dir / "db", disk.env());
      // A fault in background work or clean-up may come to light only later, or not matter.
      if (!struck) {
        EXPECT_OK(status);
      }
      // Once the disk has been full, RocksDB refuses a compaction before it writes.
      const bool refused = kind.plan == FillDisk && FailsWith(status, "too little room");
      // If a flush has met the fault as it synced the WAL, the next write hears only that much.
      if (!status.ok() && !refused && !FailsWith(status, "Seen error") &&
          !FailsWith(status, "previous error")) {
        EXPECT_ERROR(status, kInjected);
      }
      if (cuts_power()) disk.LoseUnsyncedData(&random);
      check(dir / "db", status);
      if (struck) ++runs[status.ok() ? "faults did not reach the caller" : "faults were reported"];
    }
    EXPECT_GT(runs["faults were reported"], 0U);
  }

  HostState StartState() const {
    const TempDir copy;
    std::filesystem::copy(start_path_, copy / "db");
    HostState start;
    Require(HostState::Recover(copy / "db", &start));
    return start;
  }

  void ExpectOnlyAllowedStates(const History& history) {
    size_t done = 0;
    ForEachFault(
        [&](const std::string& path, rocksdb::Env* env) {
          std::filesystem::copy(start_path_, path);
          done = 0;
          return history.Run(path, env, [&] { ++done; });
        },
        [&](const std::string& path, const Status& /*status*/) {
          HostState found;
          ASSERT_OK(HostState::Recover(path, &found));
          EXPECT_TRUE(history.Allows(found, cuts_power() ? history.Durable(done) : done, done));
        });
  }

  void ExpectFoldsToLeaveAllowedStates() {
    quick_thinning_ = 4;
    for (const FoldStyle style : {FoldStyle::kForeground, FoldStyle::kBackground}) {
      ExpectOnlyAllowedStates(History::OfAFold(style, StartState()));
    }
  }

  static bool cuts_power() { return GetParam().plan == CutPower; }

  uint64_t quick_thinning_ = 1;

  // Each run of a history starts by recovering a copy of this database, which has tables and a WAL.
  const TempDir start_dir_;
  const std::string start_path_ = start_dir_ / "db";
};

TEST_P(FaultTest, InAHostLeavesEveryAcknowledgedStep) {
  ASSERT_OK(History::OfEveryStep({}).Run(start_path_, rocksdb::Env::Default(), [] {}));
  ExpectOnlyAllowedStates(History::OfEveryStep(StartState()));
}

TEST_P(FaultTest, InAFoldLeavesEveryAcknowledgedStep) {
  ASSERT_OK(
      History::Random(/*seed=*/0, /*steps=*/4, {}).Run(start_path_, rocksdb::Env::Default(), [] {
      }));
  ExpectFoldsToLeaveAllowedStates();
}

TEST_P(FaultTest, InTheUpgradeFromFormat1LeavesEveryAcknowledgedStep) {
  CopyFormat1Database(start_path_);
  ExpectFoldsToLeaveAllowedStates();
}

constexpr size_t kImportedNames = 300;

// Makes the database if need be, and loads a ring of named vertices.
Status ImportRing(const std::string& path, rocksdb::Env* env) {
  DatabaseOptions options;
  options.create_if_missing = true;
  options.env = env;
  options.auto_resume = false;
  std::unique_ptr<Database> database;
  TILEGRAPH_RETURN_IF_ERROR(Database::Open(options, path, &database));
  GraphOptions graph;
  graph.ids = IdKind::kName;
  std::unique_ptr<BulkLoader> loader;
  TILEGRAPH_RETURN_IF_ERROR(BulkLoader::Start(database->store(), graph, SmallTiles(), &loader));
  for (size_t i = 0; i < kImportedNames; ++i) {
    const std::string source = std::to_string(i);
    const std::string target = std::to_string((i + 1) % kImportedNames);
    TILEGRAPH_RETURN_IF_ERROR(loader->AddNamed({{{source, target}}}));
  }
  TILEGRAPH_RETURN_IF_ERROR(loader->Finish(nullptr));
  loader.reset();
  return database->Close();
}

Status ExpectWholeRingOrNone(const std::string& path) {
  DatabaseOptions options;
  options.read_only = true;
  std::unique_ptr<Graph> graph;
  TILEGRAPH_RETURN_IF_ERROR(Graph::Open(options, {}, path, &graph));
  VerifyReport report;
  EXPECT_OK(VerifyGraph(*graph, {}, &report));
  EXPECT_EQ(report.names, kImportedNames);
  EXPECT_EQ(EdgesOf(*graph).size(), kImportedNames);
  return Status::OK();
}

TEST_P(FaultTest, InAFirstImportLeavesAllOrNothingAndCanBeRepeated) {
  const auto import_twice = [](const std::string& path, rocksdb::Env* env) {
    TILEGRAPH_RETURN_IF_ERROR(ImportRing(path, env));
    return ImportRing(path, env);
  };
  ForEachFault(import_twice, [](const std::string& path, const Status& imported) {
    const Status found = ExpectWholeRingOrNone(path);
    EXPECT_TRUE(found.ok() || (found.IsNotFound() && !imported.ok())) << found.ToString();
    EXPECT_OK(ImportRing(path, rocksdb::Env::Default()));
    EXPECT_OK(ExpectWholeRingOrNone(path));
  });
}

INSTANTIATE_TEST_SUITE_P(Disk, FaultTest,
                         testing::Values(FaultKind{"Write", FailOneCall<DiskCall::kWrite>, 5},
                                         FaultKind{"Sync", FailOneCall<DiskCall::kSync>, 3},
                                         FaultKind{"Rename", FailOneCall<DiskCall::kRename>, 1},
                                         FaultKind{"Read", FailOneCall<DiskCall::kRead>, 3},
                                         FaultKind{"Full", FillDisk, 7},
                                         FaultKind{"PowerCut", CutPower, 7}),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace tilegraph::test
