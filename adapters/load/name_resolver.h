// Turns named edges into numbered ones within a memory budget, however many names there are.
//
// The input is cut into parts whose names fit in memory. Edges wait in a file under numbers that
// hold for their part only. Merging the sorted names of all parts gives each name its id, and
// sorting those by number gives one small translation table for each part. New names get their
// ids in bytewise order, so the result depends neither on the budget nor on the order of the input.

#pragma once

#include <vector>

#include "adapters/base/fold.h"
#include "adapters/load/name_table.h"
#include "adapters/sort/arc_sorter.h"
#include "adapters/sort/name_runs.h"

namespace tilegraph {

class NameResolver {
 public:
  NameResolver(const LoadOptions& options, Fold* fold);

  // Is given numbered edges, with the attachment of each.
  using EdgeSink =
      std::function<rocksdb::Status(std::span<const Edge>, std::span<const std::string_view>)>;

  // In a graph without properties, attachments are not kept.
  rocksdb::Status Add(const NamedEdge& edge, std::string_view attachment);
  rocksdb::Status AddName(std::string_view name);

  // Ends the input, and gives all edges to `sink` in their order. The fold has taken its snapshot.
  rocksdb::Status Resolve(const EdgeSink& sink);

  // Visits the graph's old names and the new ones, in bytewise order.
  rocksdb::Status VisitAllNames(const NameVisitor& visit) const;

  // After Resolve(): the number of ids, those of erased names included.
  uint64_t id_count() const { return id_count_; }

 private:
  struct Part {
    uint64_t names;
    uint64_t edges;
  };

  rocksdb::Status EndPart();
  rocksdb::Status ReduceRuns();
  rocksdb::Status AssignIds(ArcSorter* ids);
  rocksdb::Status Translate(EdgeCursor* ids, const EdgeSink& sink);
  rocksdb::Status Report(std::string_view phase, uint64_t done, uint64_t total) const;

  const LoadOptions options_;
  Fold* const fold_;
  const bool has_attachments_;

  NameTable table_;
  uint64_t part_edges_ = 0;
  uint64_t earlier_names_ = 0;  // Of the parts that have ended; the next one's first number.
  uint64_t earlier_edges_ = 0;
  std::vector<Part> parts_;
  std::vector<std::string> runs_;
  SpillWriter waiting_edges_;
  SpillWriter new_names_;
  uint64_t id_count_ = 0;
};

}  // namespace tilegraph
