// A seeded series of steps on a host's database, with the state that each must leave. Tests cut it
// short, and ask whether what they find afterwards is allowed.

#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/database/folds.h"
#include "tests/support/database/host.h"
#include "tests/support/graph_model.h"
#include "tilegraph/graph.h"

namespace tilegraph::test {

struct HostState {
  // Opens the database with the options of every history, and reads it.
  static rocksdb::Status Recover(const std::string& path, HostState* state);

  static rocksdb::Status Read(const Store& store, HostState* state);

  friend bool operator==(const HostState&, const HostState&) = default;

  std::string last_batch;         // A key of the host's own, which each batch of edges sets.
  std::optional<GraphKind> kind;  // Unset if there is no graph.
  std::vector<Edge> edges;
};

enum class StepKind {
  kCreate,
  kImport,
  kWrite,
  kSyncedWrite,
  kRead,
  kFlush,
  kRemoveVertex,
  kLoad,  // This one and those below, but the last, abandon a fold that has begun.
  kCompact,
  kRepack,
  kDrop,
  kBeginFold,
  kBeginBackgroundFold,
  kFoldStep,  // Does nothing unless a fold has begun.
};

// Makes a database at `path` that is the golden one of format 1.
void CopyFormat1Database(const std::string& path);

const char* StepName(StepKind kind);

class History {
 public:
  // Random steps, mostly writes.
  static History Random(uint64_t seed, size_t steps, const HostState& start);

  // A short one with every kind of step.
  static History OfEveryStep(const HostState& start);

  // One fold of the graph of `start`, with writes and flushes between all its steps. What it does
  // is the same whatever edges that graph has.
  static History OfAFold(FoldStyle style, const HostState& start);

  // Opens the database, takes the steps until one fails, and closes it. `done` hears of each.
  // Meanwhile another thread calls `observe` repeatedly, if it is set.
  rocksdb::Status Run(const std::string& path, rocksdb::Env* env, const std::function<void()>& done,
                      const std::function<void(const Host&)>& observe = {}) const;

  size_t size() const { return steps_.size(); }
  StepKind kind(size_t step) const { return steps_[step].kind; }

  // How many of the first `done` steps must survive a power cut.
  size_t Durable(size_t done) const;

  // Whether `found` is the state after `least` steps or more, if `done` were acknowledged and one
  // more may have begun.
  testing::AssertionResult Allows(const HostState& found, size_t least, size_t done) const;

 private:
  struct Step {
    StepKind kind;
    std::vector<EdgeChange> changes;
    VertexId vertex;
    HostState after;
  };

  explicit History(HostState start);

  void Append(StepKind kind, uint64_t seed);
  const HostState& StateAfter(size_t steps) const;
  static rocksdb::Status Take(const Step& step, const Host& host,
                              std::unique_ptr<SteppedFold>* fold);

  HostState start_;
  GraphModel model_;
  std::vector<Step> steps_;
};

}  // namespace tilegraph::test
