#include "codec/tile/unseekable_codec.h"

#include <algorithm>

namespace tilegraph::codec {

Result UnseekableCodec::ReadRow(const Payload& payload, const RowWindow& window,
                                std::vector<VertexId>* targets) const {
  std::vector<Edge> arcs;
  TILEGRAPH_RETURN_IF_ERROR(Decode(payload, &arcs));
  auto arc = std::lower_bound(arcs.begin(), arcs.end(), Edge{window.source, window.first});
  const auto end = std::upper_bound(arc, arcs.end(), Edge{window.source, window.last});
  for (size_t taken = 0; arc != end && taken < window.limit; ++arc, ++taken) {
    targets->push_back(arc->target);
  }
  return {};
}

Result UnseekableCodec::Contains(const Payload& payload, Edge arc, bool* present) const {
  std::vector<VertexId> targets;
  Result result = ReadRow(payload, {arc.source, arc.target, arc.target, 1}, &targets);
  *present = !targets.empty();
  return result;
}

Result UnseekableCodec::Degree(const Payload& payload, VertexId source, uint64_t* degree) const {
  std::vector<VertexId> targets;
  Result result = ReadRow(payload, {.source = source}, &targets);
  *degree = targets.size();
  return result;
}

}  // namespace tilegraph::codec
