// Turns edges into the sorted arcs that a layout stores.

#pragma once

#include <span>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph::tools {

// Sorts ascending and drops repeats.
void SortDistinct(std::vector<Edge>* edges);

// The edges as they are for Direction::kOut, and turned round for kIn; ascending and distinct.
std::vector<Edge> SortedArcs(std::span<const Edge> edges, Direction direction);

// Both arcs of each edge, ascending and distinct. Uses two threads.
std::vector<Edge> SortedSymmetricArcs(std::span<const Edge> edges);

}  // namespace tilegraph::tools
