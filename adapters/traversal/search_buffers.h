// The working memory of a search. It is reused, because allocating and clearing it would take
// longer than a small search does.

#pragma once

#include <array>
#include <memory>

#include "adapters/traversal/visited_set.h"
#include "tilegraph/adjacency.h"

namespace tilegraph {

struct SearchBuffers {
  struct Recycle {
    void operator()(SearchBuffers* buffers) const;
  };

  // All but `lists` are empty. The process retains at most 8 idle ones, of up to 8 MiB each.
  static std::unique_ptr<SearchBuffers, Recycle> Acquire();

  // One for each end of a path.
  std::array<VisitedSet, 2> visited;
  std::array<std::vector<uint64_t>, 2> row_ends;

  VertexLists lists;
};

}  // namespace tilegraph
