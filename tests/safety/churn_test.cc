// A graph of constant size whose edges and vertices are replaced again and again must not grow, on
// disk or in memory.

#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <numeric>
#include <thread>

#include "plugin/column_family.h"
#include "tests/safety/harness/effort.h"
#include "tests/support/checks.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/files.h"
#include "tests/support/shaped_edges.h"
#include "tilegraph/fold.h"

namespace tilegraph::test {
namespace {

// Bytes, once after each round.
class Gauge {
 public:
  void Add(uint64_t bytes) { samples_.push_back(bytes); }

  // The first quarter fills the caches. Steady growth from nothing would more than double from the
  // second quarter to the last.
  bool IsFlat() const {
    return Mean(3) <= Mean(1) + Mean(1) / 10 && Peak(3) <= Peak(1) + Peak(1) / 4;
  }

  void Print(const char* what) const {
    std::cout << "  " << what << ", mean and peak KiB in each quarter:";
    for (size_t i = 0; i < 4; ++i) std::cout << "  " << (Mean(i) >> 10) << " " << (Peak(i) >> 10);
    std::cout << '\n';
  }

 private:
  std::span<const uint64_t> Quarter(size_t i) const {
    return std::span(samples_).subspan(i * (samples_.size() / 4), samples_.size() / 4);
  }

  uint64_t Peak(size_t i) const { return std::ranges::max(Quarter(i)); }
  uint64_t Mean(size_t i) const {
    const std::span<const uint64_t> part = Quarter(i);
    return std::accumulate(part.begin(), part.end(), uint64_t{0}) / part.size();
  }

  std::vector<uint64_t> samples_;
};

uint64_t FolderBytes(const std::string& path) {
  uint64_t bytes = 0;
  std::error_code gone;  // Files come and go meanwhile.
  for (std::filesystem::recursive_directory_iterator file(path, gone), end; file != end;
       file.increment(gone)) {
    if (const uint64_t size = file->file_size(gone); !gone) bytes += size;
  }
  return bytes;
}

uint64_t HeapBytes() {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

uint64_t ResidentBytes() {
  uint64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * static_cast<uint64_t>(getpagesize());
}

// The graph is a window that slides over an endless list of edges. Vertices leave it for good, so
// whatever is kept of them is a leak.
class ChurnTest : public testing::Test {
 protected:
  static constexpr uint64_t kDegree = 8;

  static Edge NthEdge(uint64_t n) {
    constexpr uint64_t kReach = 100;
    return {Hashed(n / kDegree), Hashed(n / kDegree + n % kDegree * kReach + Hashed(n) % kReach)};
  }

  void Open(uint64_t edges, bool auto_fold) {
    DatabaseOptions database;
    database.create_if_missing = true;
    database.cache_bytes = edges;  // Smaller than the graph, so it is soon full.
    GraphOptions options;
    options.create_if_missing = true;
    options.auto_fold = options.flush_for_reads = auto_fold;
    Require(Graph::Open(database, options, dir_ / "db", &graph_));
    for (; end_ < edges; ++end_) Require(graph_->Write({}, Adding({{NthEdge(end_)}})));
  }

  // Replaces so many edges, a vertex at a time, and reads one vertex for each.
  void Round(uint64_t edges) {
    std::vector<EdgeChange> changes;
    for (uint64_t done = 0; done < edges; done += kDegree) {
      changes.clear();
      for (uint64_t i = 0; i < kDegree; ++i) {
        changes.push_back({NthEdge(begin_++), ChangeType::kRemove});
        changes.push_back({NthEdge(end_++), ChangeType::kAdd});
      }
      Require(graph_->Write({}, changes));
      const VertexId vertex = NthEdge(begin_ + Hashed(end_) % (end_ - begin_)).source;
      ASSERT_EQ(NeighborsOf(*graph_, vertex).size(), kDegree);
    }
  }

  void Sample() {
    // A background job frees its files and memtables after it has released those who wait for it.
    EXPECT_TRUE(WaitUntil([this] {
      using Properties = rocksdb::DB::Properties;
      return GetIntProperty(graph_->store(), Properties::kNumRunningFlushes) == 0 &&
             GetIntProperty(graph_->store(), Properties::kNumRunningCompactions) == 0;
    }));
    disk_.Add(FolderBytes(dir_ / "db"));
    heap_.Add(HeapBytes());
    resident_.Add(ResidentBytes());
  }

  void TearDown() override {
    if (graph_ == nullptr || HasFatalFailure()) return;
    disk_.Print("disk");
    heap_.Print("heap");
    resident_.Print("resident");
    std::cout << "  " << 2 * begin_ << " changes and " << GetFoldStatus(*graph_).folds
              << " folds of a graph of " << end_ - begin_ << " edges\n";
    std::vector<Edge> wanted;
    for (uint64_t n = begin_; n < end_; ++n) wanted.push_back(NthEdge(n));
    std::ranges::sort(wanted);
    EXPECT_TRUE(EdgesOf(*graph_) == wanted);
    EXPECT_OK(GetFoldStatus(*graph_).last_error);
  }

  const TempDir dir_;
  std::unique_ptr<Graph> graph_;
  uint64_t begin_ = 0;
  uint64_t end_ = 0;
  Gauge disk_;
  Gauge heap_;
  Gauge resident_;
};

// The graph's own thread decides when to fold, as under any host. CHURN_SECONDS sets the length,
// which must give each quarter several folds. There is about one a minute.
TEST_F(ChurnTest, StaysFlatForAnHour) {
  if (!IsLongForm()) GTEST_SKIP() << "tests/long.sh churn runs it";
  constexpr uint64_t kRoundsPerSecond = 5;  // The graph is never idle for long enough to notice.
  const uint64_t seconds = std::max<uint64_t>(NumberFromEnvironment("CHURN_SECONDS", 3600), 1);
  Open(/*edges=*/200'000, /*auto_fold=*/true);
  for (uint64_t round = 0; round < seconds * kRoundsPerSecond; ++round) {
    const auto next =
        std::chrono::steady_clock::now() + std::chrono::milliseconds(1000) / kRoundsPerSecond;
    ASSERT_NO_FATAL_FAILURE(Round(/*edges=*/400));
    Sample();
    std::this_thread::sleep_until(next);
  }
  EXPECT_TRUE(disk_.IsFlat());
  EXPECT_TRUE(heap_.IsFlat());
  EXPECT_TRUE(resident_.IsFlat());
}

// The MANIFEST grows to its limit and starts again, so a short run must outweigh it.
TEST_F(ChurnTest, StaysFlatWithAFoldAfterEachRound) {
  Open(/*edges=*/40'000, /*auto_fold=*/false);
  for (int round = 0; round < 16; ++round) {
    ASSERT_NO_FATAL_FAILURE(Round(/*edges=*/8000));
    ASSERT_OK(FoldIfDue(graph_.get()));
    Sample();
  }
  EXPECT_TRUE(disk_.IsFlat());
  EXPECT_TRUE(heap_.IsFlat());
}

TEST_F(ChurnTest, GrowsWithoutFolds) {
  Open(/*edges=*/8000, /*auto_fold=*/false);
  for (int round = 0; round < 16; ++round) {
    ASSERT_NO_FATAL_FAILURE(Round(/*edges=*/2000));
    Sample();
  }
  EXPECT_FALSE(disk_.IsFlat());
}

}  // namespace
}  // namespace tilegraph::test
