// Ways to make a graph fold, and to come between the steps of a fold.

#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "tests/support/database/small_load.h"
#include "tilegraph/stats.h"

namespace tilegraph {

class Fold;

namespace test {

// One in the background does not sync its descriptor, and compacts nothing.
enum class FoldStyle { kForeground, kBackground };

// A fold of a graph that exists, on the test's own thread. Destroying it abandons what is left.
// Until then, that thread must not load, repack, compact or drop the graph.
class SteppedFold {
 public:
  static constexpr int kSteps = 4;

  // Leaves `fold` null if one in the background finds another under way.
  static rocksdb::Status Begin(const Store& store, const std::string& graph, FoldStyle style,
                               const LoadOptions& options, std::unique_ptr<SteppedFold>* fold);

  explicit SteppedFold(LoadOptions options);
  ~SteppedFold();

  // Freezes, writes, switches or cleans up.
  rocksdb::Status Step();
  bool done() const { return steps_ == kSteps; }

 private:
  const LoadOptions options_;
  std::atomic<bool> cancelled_ = false;
  std::unique_ptr<Fold> fold_;
  FoldStyle style_ = FoldStyle::kForeground;
  int steps_ = 0;
};

// Takes a SteppedFold through all its steps, and calls `between` before each and after the last.
rocksdb::Status FoldInSteps(
    const Graph& graph, FoldStyle style, const std::function<void()>& between = [] {});

// Has the graph believe that its live tiles are very costly, so that a fold is due at once.
void MakeFoldDue(Graph* graph);

// Polls for so long that only a hang gives false.
[[nodiscard]] bool WaitUntil(const std::function<bool()>& holds);

// Waits until `folds` have been finished since the graph was attached, and none runs.
[[nodiscard]] bool AwaitFolds(const Graph& graph, uint64_t folds);

// Throws on an error.
TileCounters CountersOf(const Graph& graph);

// A load of the edges gets the numbering.
struct NumberedSample {
  std::vector<Edge> edges;
  LoadOptions options = SmallTiles();
};
NumberedSample SampleFor(VertexNumbering numbering);

inline constexpr VertexNumbering kAllNumberings[] = {VertexNumbering::kIds, VertexNumbering::kRank,
                                                     VertexNumbering::kPopularity,
                                                     VertexNumbering::kBisection};
std::string NumberingName(VertexNumbering numbering);

}  // namespace test
}  // namespace tilegraph
