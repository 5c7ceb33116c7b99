// Sorts any number of edges within a memory budget, into the arcs that a graph stores.

#pragma once

#include <array>
#include <future>
#include <vector>

#include "adapters/sort/arc_buffer.h"
#include "tilegraph/bulk_loader.h"

namespace tilegraph {

class ArcSorter final : public ArcSource {
 public:
  // Uses the memory, threads and progress of `options`.
  ArcSorter(GraphKind kind, const LoadOptions& options, ScratchDirectory* scratch);

  rocksdb::Status Add(std::span<const Edge> edges);

  // The first call ends the input.
  rocksdb::Status Scan(Direction side, ArcRun* run) override;

  // Repeats included.
  uint64_t expected_arcs() const override { return arcs_given_; }
  size_t memory_bytes() const override;

 private:
  rocksdb::Status AddArcs(std::span<const Edge> arcs);
  rocksdb::Status AwaitSpill();
  rocksdb::Status Spill();
  rocksdb::Status SortFor(Direction side, ArcBuffer* buffer) const;
  rocksdb::Status ReduceRuns(std::vector<std::string>* paths);
  std::vector<ArcRun> OpenRuns(std::span<const std::string> paths) const;
  void RemoveRuns(size_t count, std::vector<std::string>* paths) const;

  const GraphKind kind_;
  const LoadOptions options_;
  ScratchDirectory* const scratch_;
  uint64_t arcs_given_ = 0;
  bool has_spilled_ = false;

  // One buffer fills while another thread sorts and spills the other.
  ArcBuffer filling_;
  ArcBuffer spilling_;
  std::array<std::vector<std::string>, 2> spilled_;
  std::optional<Direction> sorted_for_;  // Of `filling_`.
  std::future<rocksdb::Status> spill_;   // Last, because its destructor waits for the thread.
};

}  // namespace tilegraph
