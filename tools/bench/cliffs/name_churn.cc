// Named vertices come and go while the number of edges stays the same.

#include <algorithm>

#include <fmt/core.h>

#include "tilegraph/fold.h"
#include "tilegraph/names.h"
#include "tools/bench/cliffs/tile_fixture.h"
#include "tools/bench/resource_usage.h"
#include "tools/bench/stores/upkeep.h"
#include "tools/cli/interrupt.h"

namespace tilegraph::bench {
namespace {

constexpr uint64_t kNamedEdges = 250'000;
constexpr uint64_t kLiveNamedEdges = 10'000;
constexpr uint64_t kNamedEdgesPerWrite = 50;

// Edge `i` joins the names 2i and 2i + 1, which no other edge uses.
std::string MakeVertexName(uint64_t index) {
  return fmt::format("user-{:016x}", MakeVertexId(IdScheme::kHashed, index));
}

Status AddEdgesByName(Graph* graph, uint64_t begin, uint64_t end) {
  std::vector<std::string> names;
  for (uint64_t i = 2 * begin; i < 2 * end; ++i) names.push_back(MakeVertexName(i));
  std::vector<NamedEdge> edges;
  for (size_t i = 0; i < names.size(); i += 2) edges.push_back({names[i], names[i + 1]});
  return AddNamedEdges(graph, {}, edges);
}

Status RemoveEdgesByName(Graph* graph, uint64_t begin, uint64_t end) {
  std::vector<EdgeChange> changes;
  for (uint64_t i = begin; i < end; ++i) {
    Edge edge = {};
    RETURN_IF_FAILED(FindVertex(*graph, {}, MakeVertexName(2 * i), &edge.source));
    RETURN_IF_FAILED(FindVertex(*graph, {}, MakeVertexName(2 * i + 1), &edge.target));
    changes.push_back({edge, ChangeType::kRemove});
  }
  return graph->Write({}, changes);
}

Status MeasureNameChurn(const Arena& arena, uint64_t edge_count, uint64_t live_count, Row* row) {
  TileFixture fixture(arena);
  fixture.settings().graph.ids = IdKind::kName;
  fixture.settings().graph.auto_fold = true;
  RETURN_IF_FAILED(fixture.Load({}));
  Graph* const graph = fixture.graph();
  const auto replace_edges = [&] {
    uint64_t removed_count = 0;
    for (uint64_t begin = 0; begin < edge_count; begin += kNamedEdgesPerWrite) {
      RETURN_IF_FAILED(tools::CheckInterrupt());
      const uint64_t end = std::min(begin + kNamedEdgesPerWrite, edge_count);
      RETURN_IF_FAILED(AddEdgesByName(graph, begin, end));
      if (end <= live_count) continue;
      RETURN_IF_FAILED(RemoveEdgesByName(graph, removed_count, end - live_count));
      removed_count = end - live_count;
      // Stands for a pause in the host's writes, without the wait.
      if (end % kLiveNamedEdges == 0) RETURN_IF_FAILED(FoldIfDue(graph));
    }
    return FlushAndAwaitIdle(fixture.store());
  };
  row->tally.operations = 2 * edge_count;
  RETURN_IF_FAILED(MeasureResourceUsage(fixture.contender().path, replace_edges, row));
  row->Add("folds", static_cast<double>(GetFoldStatus(*graph).folds));
  row->Add("final_bytes", static_cast<double>(TableBytes(fixture.store())));
  return CheckEdgeCount(*graph, {}, live_count);
}

}  // namespace

Status RunNameChurn(Arena* arena, Rows* rows) {
  const uint64_t edge_count = arena->options().ApplyScale(kNamedEdges);
  const uint64_t live_count = std::min(kLiveNamedEdges, edge_count / 2);
  Row once = {"", kTileStoreName, {}};
  Row fourfold = {"name-churn-fourfold", kTileStoreName, {}};
  RETURN_IF_FAILED(MeasureNameChurn(*arena, edge_count, live_count, &once));
  RETURN_IF_FAILED(MeasureNameChurn(*arena, 4 * edge_count, live_count, &fourfold));
  fourfold.Add("time_ratio_to_once", fourfold.tally.seconds / once.tally.seconds);
  *rows = {once, fourfold};
  return Status::OK();
}

}  // namespace tilegraph::bench
