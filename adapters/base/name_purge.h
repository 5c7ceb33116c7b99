// Removes the bytes of erased names from the table files, the blob files and the WAL, once a fold
// or a drop has deleted their keys.

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "adapters/graph/graph_state.h"

namespace tilegraph {

class NamePurge {
 public:
  explicit NamePurge(const Store& store) : store_(store) {}

  // Includes the names that the graph has erased so far. Call it before the fold or the drop.
  rocksdb::Status AddGraph(const std::string& graph);

  // If false, no file holds an erased name, and Run() need not be called.
  bool has_work() const { return !markers_.empty(); }

  // Does what MergeAndRecode() does, and then flushes all column families. Incomplete if a key
  // still has one of the names. If a snapshot or a retained WAL does, the next purge repeats this.
  rocksdb::Status Run(const KeyRange* keys, rocksdb::CompactRangeOptions options = {}) const;

 private:
  struct Marker {
    std::shared_ptr<GraphState> state;
    std::string value;
  };

  rocksdb::Status CheckTombstoneRemoved(const Marker& marker) const;
  rocksdb::Status DeleteIfUnchanged(const Marker& marker) const;

  const Store store_;
  std::vector<Marker> markers_;
};

}  // namespace tilegraph
