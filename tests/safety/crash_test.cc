// Kills and power cuts.

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "plugin/rocksdb_versions.h"
#include "tests/safety/harness/effort.h"
#include "tests/safety/harness/faulty_disk.h"
#include "tests/safety/harness/history.h"
#include "tests/safety/harness/job.h"
#include "tests/support/checks.h"
#include "tests/support/database/copies.h"
#include "tests/support/files.h"

namespace tilegraph::test {
namespace {

constexpr size_t kStepsPerRound = 50;

// Somewhat fewer than a round makes.
constexpr uint64_t kDiskChangesPerRound = 200;

struct Kill {
  uint64_t at_disk_change = 0;  // If not 0, the writer does it itself.
  size_t after_steps = 0;       // If not 0, it comes from outside, `delay` after so many steps.
  useconds_t delay = 0;
};

std::string KindArgument(const HostState& start) {
  return std::to_string(start.kind ? static_cast<int>(*start.kind) : -1);
}

// doomed_writer.cc explains `work`. Returns the number of steps that the writer acknowledged.
size_t RunWriterUntilKilled(const std::string& path, const Kill& plan, uint64_t seed,
                            const std::vector<std::string>& work,
                            const std::function<void(size_t done)>& after_step = {}) {
  std::vector<std::string> arguments{TILEGRAPH_BINARY_DIR "/doomed_writer", path,
                                     std::to_string(plan.at_disk_change), std::to_string(seed)};
  arguments.insert(arguments.end(), work.begin(), work.end());
  std::vector<char*> argv;
  argv.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) argv.push_back(argument.data());
  argv.push_back(nullptr);
  int ends[2];
  if (pipe(ends) != 0) throw std::runtime_error("cannot make a pipe");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  pid_t writer = 0;
  const int error = posix_spawn(&writer, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (error != 0) throw std::runtime_error("cannot start " + arguments[0]);

  size_t done = 0;
  for (char mark = 0; read(ends[0], &mark, 1) == 1;) {
    ++done;
    if (after_step) after_step(done);
    if (done != plan.after_steps) continue;
    usleep(plan.delay);
    kill(writer, SIGKILL);
  }
  close(ends[0]);
  int status = 0;
  waitpid(writer, &status, 0);
  EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) << "the writer failed by itself";
  return done;
}

std::string PlaceIn(const History& history, size_t done) {
  if (done == history.size()) return "at the end";
  return done == 0 ? "in recovery or the first step"
                   : std::string("in ") + StepName(history.kind(done));
}

// One database lives through all rounds.
TEST(Crash, AKillLosesNoAcknowledgedStep) {
  const TempDir dir;
  std::mt19937_64 random(1);
  HostState state;
  Tally kills;
  for (uint64_t round = 0; round < Effort(30, 1200); ++round) {
    // A timer can strike anywhere, but a count of changes reaches the short steps too.
    Kill plan;
    if (round % 2 == 0) {
      plan.at_disk_change = 1 + random() % kDiskChangesPerRound;
    } else {
      plan.after_steps = 1 + random() % (kStepsPerRound / 2);
      plan.delay = static_cast<useconds_t>(random() % 2000);
    }
    const History history = History::Random(round, kStepsPerRound, state);
    // Another process opens the database beside the writer, and one more follows it to its end.
    Host secondary(dir / "db");
    const size_t observed_step = 1 + random() % (kStepsPerRound / 4);
    std::optional<HostState> observed;
    const auto observe = [&](size_t steps) {
      if (steps != observed_step) return;
      EXPECT_OK(HostState::Read(DatabaseCopy(secondary, CopyKind::kReadOnly).store(),
                                &observed.emplace()));
      // It can fail on a file that the writer has just deleted.
      secondary.Open(HostMode::kSecondary).PermitUncheckedError();
    };
    const size_t done = RunWriterUntilKilled(
        dir / "db", plan, round, {"history", std::to_string(kStepsPerRound), KindArgument(state)},
        observe);
    if (observed) {
      ASSERT_TRUE(history.Allows(*observed, observed_step, done)) << "round " << round;
      ++kills["read-only opens beside the writer"];
    }
    if (secondary.db() != nullptr) {
      ASSERT_OK(secondary.db()->TryCatchUpWithPrimary());
      ASSERT_OK(HostState::Read(secondary.store(), &observed.emplace())) << "round " << round;
      ASSERT_TRUE(history.Allows(*observed, done, done)) << "round " << round;
      ++kills["secondary instances that caught up after the kill"];
    }
    ASSERT_OK(HostState::Recover(dir / "db", &state)) << "round " << round;
    ASSERT_TRUE(history.Allows(state, done, done)) << "round " << round;
    ++kills["kills " + PlaceIn(history, done)];
  }
}

// A copy is what a crash at that moment would leave, if the disk kept all that was written.
TEST(Crash, ACopyThatIsTakenAtAnyTimeHasEveryAcknowledgedStep) {
  const TempDir dir;
  HostState state;
  Tally copies;
  size_t copy_count = 0;
  for (uint64_t round = 0; copy_count < Effort(60, 4000) && !HasFailure(); ++round) {
    const History history = History::Random(round, kStepsPerRound, state);
    std::atomic<size_t> done = 0;
    const auto check_copy = [&](const Host& host) {
      const CopyKind kind = kAllCopyKinds[copy_count++ % std::size(kAllCopyKinds)];
      SCOPED_TRACE(GetCopyKindName(kind) + " in round " + std::to_string(round));
      const size_t done_before = done;
      HostState copied;
      ASSERT_NO_THROW(ASSERT_OK(HostState::Read(DatabaseCopy(host, kind).store(), &copied)));
      EXPECT_TRUE(history.Allows(copied, done_before, done));
      ++copies[GetCopyKindName(kind)];
    };
    ASSERT_OK(history.Run(
        dir / "db", rocksdb::Env::Default(), [&] { ++done; }, check_copy));
    ASSERT_OK(HostState::Recover(dir / "db", &state));
  }
}

TEST(Crash, AKillInTheUpgradeFromFormat1LosesNoAcknowledgedStep) {
  const TempDir golden;
  CopyFormat1Database(golden / "db");
  HostState start;
  ASSERT_OK(HostState::Recover(golden / "db", &start));
  Tally kills;
  for (const FoldStyle style : {FoldStyle::kForeground, FoldStyle::kBackground}) {
    const History history = History::OfAFold(style, start);
    size_t done = 0;
    for (uint64_t nth = 1; done < history.size(); nth += Effort(17, 1)) {
      const TempDir dir;
      CopyFormat1Database(dir / "db");
      done = RunWriterUntilKilled(dir / "db", {.at_disk_change = nth}, static_cast<uint64_t>(style),
                                  {"fold", "0", KindArgument(start)});
      HostState found;
      ASSERT_OK(HostState::Recover(dir / "db", &found)) << "change " << nth;
      ASSERT_TRUE(history.Allows(found, done, done)) << "change " << nth;
      ++kills["kills " + PlaceIn(history, done)];
    }
  }
}

TEST(Crash, APowerCutLeavesAPrefixWithEverySyncedStep) {
  const TempDir dir;
  std::mt19937_64 random(2);
  HostState state;
  Tally cuts;
  for (uint64_t round = 0; round < Effort(40, 1200); ++round) {
    const History history = History::Random(round, kStepsPerRound, state);
    bool struck = false;
    FaultyDisk disk(CutPower(1 + random() % kDiskChangesPerRound, &struck));
    size_t done = 0;
    const rocksdb::Status status = history.Run(dir / "db", disk.env(), [&] { ++done; });
    ASSERT_TRUE(status.ok() || struck) << status.ToString();
    disk.LoseUnsyncedData(&random);
    ASSERT_OK(HostState::Recover(dir / "db", &state)) << "round " << round;
    ASSERT_TRUE(history.Allows(state, history.Durable(done), done)) << "round " << round;
    ++cuts["cuts " + PlaceIn(history, done)];
    if (!history.Allows(state, done, done)) ++cuts["of those lost unsynced steps"];
  }
  EXPECT_GT(cuts["of those lost unsynced steps"], 0U) << "the disk forgets nothing";
}

TEST(Crash, APowerCutInTheUpgradeFromFormat1LeavesAPrefixWithEverySyncedStep) {
  const TempDir golden;
  CopyFormat1Database(golden / "db");
  HostState start;
  ASSERT_OK(HostState::Recover(golden / "db", &start));
  std::mt19937_64 random(3);
  Tally cuts;
  for (const FoldStyle style : {FoldStyle::kForeground, FoldStyle::kBackground}) {
    const History history = History::OfAFold(style, start);
    size_t done = 0;
    for (uint64_t nth = 1; done < history.size(); nth += Effort(29, 1)) {
      const TempDir dir;
      CopyFormat1Database(dir / "db");
      bool struck = false;
      FaultyDisk disk(CutPower(nth, &struck));
      done = 0;
      const rocksdb::Status status = history.Run(dir / "db", disk.env(), [&] { ++done; });
      ASSERT_TRUE(status.ok() || struck) << status.ToString();
      disk.LoseUnsyncedData(&random);
      HostState found;
      ASSERT_OK(HostState::Recover(dir / "db", &found)) << "change " << nth;
      ASSERT_TRUE(history.Allows(found, history.Durable(done), done)) << "change " << nth;
      ++cuts["cuts " + PlaceIn(history, done)];
    }
  }
}

class JobCrash : public testing::TestWithParam<JobKind> {
 protected:
  // Cuts the job of each of several seeds short, before changes to the disk that are spread over
  // all of it. `interrupt(job, seed, path, nth change)` runs it, and returns how it ended.
  template <typename Interrupt>
  void InterruptJobs(const std::string& what, Interrupt interrupt) {
    if (GetParam().make(0) == nullptr) GTEST_SKIP() << "needs RocksDB 10.9";
    const uint64_t rounds = Effort(5, 25);
    Tally tally;
    for (uint64_t seed = 0; seed < Effort(2, 18); ++seed) {
      const std::unique_ptr<Job> job = GetParam().make(seed);
      const TempDir start;
      job->Prepare(start / "db");
      const uint64_t changes = CountDiskChanges(*job, start);
      for (uint64_t round = 0; round < rounds && !HasFailure(); ++round) {
        const uint64_t nth = 1 + (round * changes + random_() % changes) / rounds;
        SCOPED_TRACE(testing::Message() << "seed " << seed << ", change " << nth);
        const TempDir dir;
        std::filesystem::copy(start / "db", dir / "db");
        const Job::Ending ending = interrupt(*job, seed, dir / "db", nth);
        job->Check(dir / "db", ending);
        ++tally[what + (ending.done < job->steps() ? " in the job" : " at the end")];
      }
    }
    EXPECT_GT(tally[what + " in the job"], 0U);
  }

  static uint64_t CountDiskChanges(const Job& job, const TempDir& start) {
    const TempDir dir;
    std::filesystem::copy(start / "db", dir / "db");
    uint64_t changes = 0;
    const FaultyDisk disk([&changes](DiskCall call) {
      changes += call == DiskCall::kRead ? 0 : 1;
      return rocksdb::IOStatus::OK();
    });
    EXPECT_OK(job.Run(dir / "db", disk.env(), [] {}));
    job.Check(dir / "db", {.done = job.steps()});
    return changes;
  }

  std::mt19937_64 random_{4};
};

TEST_P(JobCrash, AKillKeepsThePromises) {
  InterruptJobs("kills",
                [](const Job& /*job*/, uint64_t seed, const std::string& path, uint64_t nth) {
                  return Job::Ending{RunWriterUntilKilled(path, {.at_disk_change = nth}, seed,
                                                          {std::string(GetParam().name)})};
                });
}

TEST_P(JobCrash, APowerCutKeepsThePromises) {
  InterruptJobs("cuts",
                [this](const Job& job, uint64_t /*seed*/, const std::string& path, uint64_t nth) {
                  bool struck = false;
                  FaultyDisk disk(CutPower(nth, &struck));
                  Job::Ending ending;
                  const rocksdb::Status status = job.Run(path, disk.env(), [&] { ++ending.done; });
                  EXPECT_TRUE(status.ok() || struck) << status.ToString();
                  disk.LoseUnsyncedData(&random_);
                  return ending;
                });
}

INSTANTIATE_TEST_SUITE_P(Crash, JobCrash, testing::ValuesIn(kJobKinds),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace tilegraph::test
