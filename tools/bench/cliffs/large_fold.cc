// One fold of a graph with millions of vertices: what it costs, and how it slows the next queries.

#include "tools/bench/cliffs/tile_fixture.h"
#include "tools/bench/resource_usage.h"
#include "tools/bench/stores/upkeep.h"

namespace tilegraph::bench {
namespace {

constexpr uint64_t kLargeGraphVertices = 8'000'000;
constexpr uint64_t kTimedQueries = 10'000;
constexpr uint64_t kWarmUpQueries = 500'000;

// A graph of 2.5 edges a vertex, which are 5 arcs. Nine tenths are loaded, and the rest inserted.
class LargeGraph {
 public:
  explicit LargeGraph(const Arena& arena)
      : model(arena.options().MakeGraph(IdScheme::kHashed, kLargeGraphVertices)),
        edge_count(model.vertex_count() * 5 / 2),
        fixture(arena),
        edges_(model.GenerateEdges(edge_count)),
        expected_arcs_(DigestArcs(fixture.settings().kind, edges_)) {}

  Status Load() { return fixture.Load(std::span(edges_).first(edge_count - edge_count / 10)); }

  // Also frees the edges, so that they do not count in the memory of the fold.
  Status InsertRemainingEdges() {
    const std::vector<Edge> edges = std::move(edges_);
    RETURN_IF_FAILED(fixture.Insert(std::span(edges).last(edge_count / 10)));
    RETURN_IF_FAILED(fixture.store()->base_db()->Flush({}, fixture.store()->column_families()));
    return AwaitIdle(fixture.store());
  }

  Status CheckArcs() const { return fixture.contender().CheckArcs(expected_arcs_); }

  // Runs `count` queries of vertices that are drawn anew, and gives the time of each.
  Status TimeQueries(uint64_t count, std::vector<float>* microseconds) {
    std::vector<VertexId> neighbors;
    microseconds->resize(count);
    for (float& duration : *microseconds) {
      const VertexId vertex = model.GetQueryVertex(query_count_++);
      const Stopwatch watch;
      RETURN_IF_FAILED(fixture.store()->Neighbors(vertex, {}, &neighbors));
      duration = static_cast<float>(1e6 * watch.seconds());
    }
    return Status::OK();
  }

  const GeneratedGraph model;
  const uint64_t edge_count;
  TileFixture fixture;

 private:
  std::vector<Edge> edges_;
  const Digest expected_arcs_;
  uint64_t query_count_ = 0;
};

}  // namespace

Status RunLargeFold(Arena* arena, Rows* rows) {
  LargeGraph graph(*arena);
  RETURN_IF_FAILED(graph.Load());
  RETURN_IF_FAILED(graph.InsertRemainingEdges());
  Row& row = rows->emplace_back(Row{"", kTileStoreName, {graph.edge_count}});
  row.Add("start_bytes", static_cast<double>(TableBytes(graph.fixture.store())));
  RETURN_IF_FAILED(MeasureResourceUsage(
      graph.fixture.contender().path, [&] { return graph.fixture.Fold(); }, &row));
  row.Add("final_bytes", static_cast<double>(TableBytes(graph.fixture.store())));
  return graph.CheckArcs();
}

Status RunQueriesAfterFold(Arena* arena, Rows* rows) {
  LargeGraph graph(*arena);
  std::vector<float> before;
  std::vector<float> after;
  RETURN_IF_FAILED(graph.Load());
  RETURN_IF_FAILED(WarmCache(graph.fixture.store()));
  RETURN_IF_FAILED(graph.TimeQueries(arena->options().ApplyScale(kWarmUpQueries), &before));
  RETURN_IF_FAILED(graph.TimeQueries(kTimedQueries, &before));
  RETURN_IF_FAILED(graph.InsertRemainingEdges());
  RETURN_IF_FAILED(graph.fixture.Fold());
  Row& row = rows->emplace_back(Row{"", kTileStoreName, {kTimedQueries}});
  RETURN_IF_FAILED(row.tally.Time([&] { return graph.TimeQueries(kTimedQueries, &after); }));
  row.Add("p99_us", Percentile99(&after));
  row.Add("p99_us_before", Percentile99(&before));
  row.Add("p99_ratio_to_before", row.GetValue("p99_us") / row.GetValue("p99_us_before"));
  return graph.CheckArcs();
}

}  // namespace tilegraph::bench
