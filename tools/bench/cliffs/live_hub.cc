// The degree of a hub whose edges are all live changes, when first queried and when queried again.

#include <fmt/core.h>

#include "tools/bench/cliffs/tile_fixture.h"
#include "tools/generate/random.h"

namespace tilegraph::bench {

Status RunLiveHub(Arena* arena, Rows* rows) {
  constexpr uint64_t kRepetitions = 100;
  const GeneratedGraph model = arena->options().MakeGraph(IdScheme::kPublished, 500'000);
  const uint64_t change_count = model.vertex_count();
  TileFixture fixture(*arena);
  RETURN_IF_FAILED(fixture.Load(model.GenerateEdges(2 * model.vertex_count())));

  // A new vertex gets an edge to every other one.
  const VertexId hub = model.GetVertex(model.vertex_count());
  const tools::RandomOrder order(change_count, 1);
  std::vector<Edge> edges(change_count);
  for (uint64_t i = 0; i < change_count; ++i) edges[i] = {hub, model.GetVertex(order[i])};
  RETURN_IF_FAILED(fixture.Insert(edges));

  const auto query_degree = [&] {
    uint64_t degree = 0;
    RETURN_IF_FAILED(fixture.store()->Degree(hub, &degree));
    if (degree == change_count) return Status::OK();
    return Status::Aborted(
        fmt::format("vertex {} has degree {}, expected {}", hub, degree, change_count));
  };
  Tally first;
  RETURN_IF_FAILED(first.Time(query_degree));
  Row& row = rows->emplace_back(Row{"", kTileStoreName, {kRepetitions}});
  for (uint64_t i = 0; i < kRepetitions; ++i) RETURN_IF_FAILED(row.tally.Time(query_degree));
  row.Add("live_changes", static_cast<double>(change_count));
  row.Add("first_us", 1e6 * first.seconds);
  row.Add("repeated_us", 1e6 / row.tally.rate());
  return Status::OK();
}

}  // namespace tilegraph::bench
