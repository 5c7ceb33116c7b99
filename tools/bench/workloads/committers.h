// Many threads that commit small transactions to one store.

#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "tools/bench/race.h"
#include "tools/bench/stores/graph_store.h"

namespace tilegraph::bench {

class Committers {
 public:
  // Transaction t adds the edges edge_at(5 * t) to edge_at(5 * t + 4).
  Committers(GraphStore* store, std::function<Edge(uint64_t)> edge_at)
      : store_(store), edge_at_(std::move(edge_at)) {}

  // Runs the threads for so long. Only what is committed by then counts, since a thread that waits
  // for a lock may take a second more to stop, with the others idle.
  Status TakeTurn(double seconds);

  // Commits, and the time of the turns with the background work that they left.
  const Tally& tally() const { return tally_; }

  // The attempts that ended in a conflict, of all that came to an end.
  double failure_share() const;

  // The edges of all transactions that have committed, late ones included.
  std::vector<Edge> CommittedEdges() const;

 private:
  Status CommitUntilStopped(std::vector<uint64_t>* committed);
  Status Attempt(uint64_t number);

  GraphStore* const store_;
  const std::function<Edge(uint64_t)> edge_at_;
  Tally tally_;
  std::vector<uint64_t> committed_;
  std::atomic<uint64_t> next_ = 0;
  std::atomic<uint64_t> commits_in_time_ = 0;
  std::atomic<uint64_t> failures_ = 0;
  std::atomic<bool> stopped_ = false;
};

}  // namespace tilegraph::bench
