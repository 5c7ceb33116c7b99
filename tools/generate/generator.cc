#include "tools/generate/generator.h"

#include <vector>

#include <fmt/core.h>

#include "tools/cli/errors.h"
#include "tools/generate/models.h"

namespace tilegraph::tools {

Status CheckGeneratorOptions(const GeneratorOptions& options) {
  // The cells of the matrix are then counted in 64 bits.
  if (options.vertices == 0 || options.vertices > uint64_t{1} << 32) {
    return Status::InvalidArgument("the number of vertices must be from 1 to 2^32");
  }
  const uint64_t possible = PossibleEdges(options.vertices, options.undirected);
  if (options.edges > possible) {
    return Status::InvalidArgument(
        fmt::format("{} vertices can have at most {} edges", options.vertices, possible));
  }
  if (options.blocks != 0 && options.model != GraphModel::kBlocks) {
    return Status::InvalidArgument("only sbm has blocks");
  }
  if (options.blocks > options.vertices) {
    return Status::InvalidArgument("there are more blocks than vertices");
  }
  return Status::OK();
}

Status GenerateEdges(const GeneratorOptions& options,
                     const std::function<Status(std::span<const Edge>)>& take) {
  constexpr size_t kBatchEdges = 4096;
  RETURN_IF_FAILED(CheckGeneratorOptions(options));
  Status status;
  std::vector<Edge> batch;
  const auto draw = options.model == GraphModel::kBlocks ? DrawBlockModel : DrawRmat;
  draw(options, [&](Edge edge) {
    batch.push_back(edge);
    if (batch.size() < kBatchEdges) return true;
    status = take(batch);
    batch.clear();
    return status.ok();
  });
  return batch.empty() ? status : take(batch);
}

}  // namespace tilegraph::tools
