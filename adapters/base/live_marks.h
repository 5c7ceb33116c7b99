// The first and the last step of a fold: marking a graph's live tiles, and cutting them.

#pragma once

#include <vector>

#include "adapters/base/throttled_writer.h"
#include "adapters/graph/graph_impl.h"

namespace tilegraph {

class LiveMarks {
 public:
  // Marks at least the live tiles that have changes which the base of `epoch` - 1 may lack.
  rocksdb::Status Mark(const GraphImpl& graph, uint64_t epoch, ThrottledWriter* writer);

  // Whether there may be live tiles, if only empty ones.
  bool found_tiles() const { return found_tiles_; }

  // Tells all that are not empty that the graph has a base of `epoch`.
  rocksdb::Status Cut(uint64_t epoch, ThrottledWriter* writer) const;

 private:
  struct MarkedTiles {
    rocksdb::Status Merge(std::string_view operand, ThrottledWriter* writer) const;

    LiveLayout layout;
    std::vector<uint64_t> numbers;
  };

  rocksdb::Status FindTiles(const GraphImpl& graph, MarkedTiles* tiles);

  std::vector<MarkedTiles> marked_tiles_;
  bool found_tiles_ = false;
};

}  // namespace tilegraph
