// The models behind GenerateEdges(), which has checked their options.

#pragma once

#include <functional>

#include "tools/generate/generator.h"

namespace tilegraph::tools {

// Returns false to stop the model.
using EdgeEmitter = std::function<bool(Edge)>;

// The edges that `vertices` can have among themselves.
inline uint64_t PossibleEdges(uint64_t vertices, bool undirected) {
  return vertices * (vertices - 1) / (undirected ? 2 : 1);
}

void DrawBlockModel(const GeneratorOptions& options, const EdgeEmitter& emit);
void DrawRmat(const GeneratorOptions& options, const EdgeEmitter& emit);

}  // namespace tilegraph::tools
