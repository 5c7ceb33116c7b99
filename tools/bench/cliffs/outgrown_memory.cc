// A graph that grows, fold by fold, until its numbering exceeds the memory_bytes of its load.

#include <algorithm>

#include "tools/bench/cliffs/tile_fixture.h"
#include "tools/bench/stores/upkeep.h"

namespace tilegraph::bench {

Status RunOutgrownMemory(Arena* arena, Rows* rows) {
  constexpr uint64_t kInitialVertices = 100'000;
  constexpr uint64_t kEdgesPerVertex = 10;
  // A numbering made in memory takes about 60 bytes a vertex. The budget starts at twice that,
  // and 28 steps of 5% leave 31.
  constexpr uint64_t kBudgetBytesPerVertex = 120;
  constexpr uint64_t kStepCount = 28;
  constexpr uint64_t kMinBudgetBytes = 64 << 10;

  const IdScheme scheme = arena->options().ids.value_or(IdScheme::kHashed);
  GeneratedGraph graph = arena->options().MakeGraph(scheme, kInitialVertices);
  std::vector<Edge> edges = graph.GenerateEdges(kEdgesPerVertex * graph.vertex_count());
  TileFixture fixture(*arena);
  fixture.settings().load.memory_bytes =
      std::max(kMinBudgetBytes, kBudgetBytesPerVertex * graph.vertex_count());
  RETURN_IF_FAILED(fixture.Load(edges));

  auto table_bytes = static_cast<double>(TableBytes(fixture.store()));
  Row summary = {"", kTileStoreName, {kStepCount}};
  summary.Add("loaded_bytes", table_bytes);
  double max_size_step = 0;
  for (uint64_t step = 1; step <= kStepCount; ++step) {
    const uint64_t new_vertices = graph.vertex_count() / 20;
    graph = GeneratedGraph(scheme, graph.vertex_count() + new_vertices);
    const std::vector<Edge> added = graph.GenerateEdges(kEdgesPerVertex * new_vertices, 1 + step);
    edges.insert(edges.end(), added.begin(), added.end());
    RETURN_IF_FAILED(fixture.Insert(added));

    Row& row = rows->emplace_back(Row{"outgrown-memory-fold", kTileStoreName, {1}});
    RETURN_IF_FAILED(row.tally.Time([&] { return fixture.Fold(); }));
    const double previous_bytes =
        std::exchange(table_bytes, static_cast<double>(TableBytes(fixture.store())));
    row.Add("vertices", static_cast<double>(graph.vertex_count()));
    row.Add("final_bytes", table_bytes);
    row.Add("size_step", table_bytes / previous_bytes);
    max_size_step = std::max(max_size_step, table_bytes / previous_bytes);
    summary.tally.seconds += row.tally.seconds;
    summary.tally.cpu_seconds += row.tally.cpu_seconds;
  }
  summary.Add("final_bytes", table_bytes);
  summary.Add("max_size_step", max_size_step);
  rows->push_back(summary);
  return fixture.contender().CheckArcs(DigestArcs(fixture.settings().kind, edges));
}

}  // namespace tilegraph::bench
