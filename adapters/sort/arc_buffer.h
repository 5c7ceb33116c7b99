// Holds arcs in memory for sorting, in half the space while all ids fit in 32 bits.

#pragma once

#include <vector>

#include "adapters/sort/arc_runs.h"
#include "adapters/sort/radix_sort.h"

namespace tilegraph {

class ArcBuffer {
 public:
  // Sorting takes `max_bytes` again.
  explicit ArcBuffer(size_t max_bytes) : max_bytes_(max_bytes) {}

  size_t bytes() const { return std::span(narrow_).size_bytes() + std::span(wide_).size_bytes(); }

  // Adds all of `arcs`, or none if they do not fit. An empty buffer takes any number.
  [[nodiscard]] bool Add(std::span<const Edge> arcs);

  // Swaps the ends of every arc.
  void TurnRound();

  rocksdb::Status Sort(const SortOptions& options);

  // Of a sorted buffer. The run is valid until the buffer changes.
  ArcRun Scan() const;

  void Clear();

 private:
  size_t max_bytes_;
  std::vector<NarrowArc> narrow_;
  std::vector<Edge> wide_;  // At most one of the two holds any memory.
};

}  // namespace tilegraph
