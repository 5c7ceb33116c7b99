// Runs are ascending sequences of distinct arcs. They are read through EdgeCursor, wherever they
// are kept.

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "adapters/sort/scratch_directory.h"
#include "tilegraph/cursor.h"

namespace tilegraph {

using ArcRun = std::unique_ptr<EdgeCursor>;

// How many arcs the cursors of the loader hand over at a time.
inline constexpr size_t kArcBatch = 2048;

// The arcs that go into a base.
class ArcSource {
 public:
  virtual ~ArcSource() = default;

  // The arcs of a stored direction. kOut may be asked for several times, with the same answer, and
  // then kIn. The source outlives the run, and the run is destroyed before the next call.
  virtual rocksdb::Status Scan(Direction side, ArcRun* run) = 0;

  // About how many there are in all directions, and the most memory that scans take.
  virtual uint64_t expected_arcs() const = 0;
  virtual size_t memory_bytes() const = 0;
};

// Writes `run` to a new file, which may be read any number of times.
rocksdb::Status SpillRun(ScratchDirectory* scratch, EdgeCursor* run, std::string* path);
ArcRun ReadSpilledRun(rocksdb::Env* env, const std::string& path);

// The union of one or more runs.
ArcRun MergeRuns(std::span<ArcRun> runs);

// Calls `visit` with each batch of `cursor`, until either fails.
template <typename Visit>
rocksdb::Status ForEachBatch(EdgeCursor* cursor, Visit visit) {
  while (true) {
    std::span<const Edge> arcs;
    rocksdb::Status status = cursor->Next(&arcs);
    if (status.ok() && !arcs.empty()) status = visit(arcs);
    if (!status.ok() || arcs.empty()) return status;
  }
}

}  // namespace tilegraph
