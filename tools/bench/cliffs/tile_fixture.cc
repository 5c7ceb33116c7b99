#include "tools/bench/cliffs/tile_fixture.h"

#include <fmt/core.h>

#include "tilegraph/fold.h"
#include "tools/bench/stores/upkeep.h"
#include "tools/cli/interrupt.h"

namespace tilegraph::bench {

TileFixture::TileFixture(const Arena& arena) : arena_(arena), settings_(arena.options().settings) {
  settings_.graph.auto_fold = false;
}

Status TileFixture::Open() { return arena_.Open(kTileStoreName, settings_, &contender_); }

Status TileFixture::Load(std::span<const Edge> edges) {
  RETURN_IF_FAILED(Open());
  RETURN_IF_FAILED(store()->Load(edges));
  return FlushAndAwaitIdle(store());
}

Status TileFixture::Insert(std::span<const Edge> edges) {
  constexpr size_t kEdgesPerWrite = 1000;
  RETURN_IF_FAILED(tools::CheckInterrupt());
  RETURN_IF_FAILED(InsertEdges(store(), edges, kEdgesPerWrite));
  return AwaitIdle(store());
}

Status TileFixture::Fold() {
  const uint64_t fold_count = GetFoldStatus(*graph()).folds;
  RETURN_IF_FAILED(FoldIfDue(graph()));
  if (GetFoldStatus(*graph()).folds == fold_count) RETURN_IF_FAILED(store()->Compact());
  return FlushAndAwaitIdle(store());
}

Status CheckEdgeCount(const Graph& graph, const ReadView& view, uint64_t expected) {
  uint64_t edge_count = 0;
  RETURN_IF_FAILED(graph.CountEdges(view, &edge_count));
  if (edge_count == expected) return Status::OK();
  return Status::Aborted(
      fmt::format("graph {} has {} edges, expected {}", graph.name(), edge_count, expected));
}

}  // namespace tilegraph::bench
