#include "codec/archive/archive_encoder.h"

#include <algorithm>
#include <cassert>

#include <fmt/core.h>

#include "codec/archive/bernoulli_graph.h"
#include "codec/archive/manifest.h"
#include "codec/archive/ugc/ugc.h"

namespace tilegraph::codec {
namespace {

// With less, parts would be too small to be worth their headers and models.
static_assert(kLeastPackMemory == 2 * kFixedPartBytes);

Result CheckPackOptions(const PackOptions& options) {
  if (!ArchiveMethodFromName(ArchiveMethodName(options.method))) {
    return Result::InvalidArgument("the archive method is unknown");
  }
  if (options.ugc.k > kMaxUgcSide) {
    return Result::InvalidArgument(fmt::format("k must be at most {}", kMaxUgcSide));
  }
  if (options.bernoulli.block_bits > kMaxBernoulliBlockBits) {
    return Result::InvalidArgument(
        fmt::format("a bernoulli block has at most {} bits", kMaxBernoulliBlockBits));
  }
  if (options.memory_bytes < kLeastPackMemory) {
    return NeedsMemory("packing", kLeastPackMemory, options.memory_bytes);
  }
  return {};
}

}  // namespace

Result ArchiveEncoder::Start() {
  TILEGRAPH_RETURN_IF_ERROR(CheckArchiveHeader(header_));
  TILEGRAPH_RETURN_IF_ERROR(CheckPackOptions(options_));
  waiting_part_.directed = header_.kind != GraphKind::kUndirected;
  return Write(FrameType::kHeader, EncodeArchiveHeader(header_));
}

Result ArchiveEncoder::AddName(std::string_view name) {
  if (header_.ids != IdKind::kName) return Result::InvalidArgument("the graph's ids are numbers");
  if (edges_ > 0) return Result::InvalidArgument("all names must come before the first edge");
  if (name.empty() || name.size() > kMaxArchiveNameBytes) {
    return Result::InvalidArgument(fmt::format("name {} has {} bytes, and may have 1 to {}",
                                               all_names_.names, name.size(),
                                               kMaxArchiveNameBytes));
  }
  all_names_.Add(name);
  // Names beyond the memory are only counted, so that the refusal can give the whole amount.
  if (NamesFit()) names_.emplace_back(name);
  return {};
}

Result ArchiveEncoder::Add(std::span<const Edge> edges) {
  if (edges.empty()) return {};
  TILEGRAPH_RETURN_IF_ERROR(FlushNames());
  for (const Edge& edge : edges) {
    TILEGRAPH_RETURN_IF_ERROR(CheckNext(edge));
    const VertexId larger = std::max(edge.source, edge.target);
    const PartShape grown{waiting_part_.directed, waiting_part_.edges + 1,
                          std::max(waiting_part_.last_vertex, larger)};
    // A reader holds all names beside each part.
    if (grown.edges > kMaxPartEdges ||
        all_names_.memory() + PartMemory(options_.method, grown) > options_.memory_bytes) {
      TILEGRAPH_RETURN_IF_ERROR(FlushPart());
    }
    ++waiting_part_.edges;
    waiting_part_.last_vertex = std::max(waiting_part_.last_vertex, larger);
    waiting_edges_.push_back(edge);
    last_edge_ = edge;
    ++edges_;
  }
  return {};
}

Result ArchiveEncoder::AddCodedPart(const PartHeader& header, std::string_view body) {
  std::string payload;
  PutPartHeader(header, &payload);
  edges_ += header.shape.edges;
  return Write(FrameType::kPart, payload.append(body));
}

Result ArchiveEncoder::Finish() {
  TILEGRAPH_RETURN_IF_ERROR(FlushNames());
  TILEGRAPH_RETURN_IF_ERROR(FlushPart());
  return Write(FrameType::kEnd, EncodeArchiveEnd(edges_, all_names_.names));
}

Result ArchiveEncoder::CheckNext(const Edge& edge) const {
  const auto refuse = [&](std::string_view reason) {
    return Result::InvalidArgument(fmt::format("edge {} {} {}", edge.source, edge.target, reason));
  };
  const VertexId larger = std::max(edge.source, edge.target);
  if (last_edge_ && edge <= *last_edge_) return refuse("does not come after the edge before it");
  if (!waiting_part_.directed && edge.source > edge.target) {
    return refuse("is undirected, so its smaller end must come first");
  }
  if (header_.ids == IdKind::kName && larger >= all_names_.names) {
    return refuse("has an end without a name");
  }
  if (options_.method != ArchiveMethod::kBernoulli) return {};
  return CheckBernoulliSize(waiting_part_.directed, larger);
}

Result ArchiveEncoder::FlushNames() {
  if (!NamesFit()) {
    return NeedsMemory(fmt::format("a graph of {} names", all_names_.names),
                       all_names_.memory() + kLeastPackMemory, options_.memory_bytes);
  }
  const std::vector<std::string> names = std::exchange(names_, {});
  if (HasRepeatedName(names)) return Result::InvalidArgument("two vertices have the same name");
  for (std::span<const std::string> rest = names; !rest.empty();) {
    std::string payload;
    EncodeNameBlock(&rest, &payload);
    TILEGRAPH_RETURN_IF_ERROR(Write(FrameType::kNames, payload));
  }
  return {};
}

Result ArchiveEncoder::FlushPart() {
  if (waiting_edges_.empty()) return {};
  assert(waiting_edges_.size() == waiting_part_.edges);
  waiting_edges_.shrink_to_fit();
  std::string payload;
  TILEGRAPH_RETURN_IF_ERROR(
      EncodePart(options_, waiting_part_, std::exchange(waiting_edges_, {}), &payload));
  waiting_part_ = {.directed = waiting_part_.directed};
  return Write(FrameType::kPart, payload);
}

Result ArchiveEncoder::Write(FrameType type, std::string_view payload) {
  if (sink_(frames_.Wrap(type, payload))) return {};
  return Result::InvalidArgument("the archive could not be written");
}

}  // namespace tilegraph::codec
