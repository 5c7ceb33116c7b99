// Counts distinct vertex ids exactly, in bounded memory, or gives up.

#pragma once

#include <optional>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph {

class VertexSet {
 public:
  void Add(VertexId vertex);

  // Unset if there were too many large ids.
  std::optional<uint64_t> Count();

 private:
  void DropRepeats();

  std::vector<uint64_t> small_;  // One bit for each id.
  std::vector<VertexId> large_;
  size_t distinct_large_ = 0;  // When repeats were last dropped.
  bool gave_up_ = false;
};

}  // namespace tilegraph
