// Many small graphs in one column family, each with a handle, which all become due for a fold.

#include <algorithm>
#include <chrono>
#include <thread>

#include <fmt/core.h>

#include "tilegraph/fold.h"
#include "tools/bench/cliffs/tile_fixture.h"
#include "tools/bench/resource_usage.h"
#include "tools/bench/stores/upkeep.h"
#include "tools/cli/interrupt.h"

namespace tilegraph::bench {
namespace {

constexpr uint64_t kGraphCount = 3000;
constexpr uint64_t kSmallGraphVertices = 400;
constexpr uint64_t kSmallGraphEdges = 2000;
constexpr double kFoldTimeoutSeconds = 120;

struct SmallGraph {
  bool IsFolded() const { return GetFoldStatus(*handle).folds > initial_fold_count; }

  std::unique_ptr<Graph> handle;
  uint64_t initial_fold_count = 0;
};

Status AttachSmallGraph(GraphStore* store, size_t index, GraphOptions options,
                        std::unique_ptr<Graph>* handle) {
  options.name = fmt::format("graph-{}", index);
  return Graph::Attach({store->base_db(), store->column_families().front()}, options, handle);
}

// Fills each graph in one write, so that its first fold covers all of its edges.
Status CreateSmallGraphs(const BenchOptions& options, GraphStore* store,
                         std::span<SmallGraph> graphs) {
  // With dense ids, so few edges can be too small to make a fold due.
  const GeneratedGraph model(options.ids.value_or(IdScheme::kHashed), kSmallGraphVertices);
  GraphOptions creating;
  creating.create_if_missing = true;
  creating.kind = options.settings.kind;
  for (size_t i = 0; i < graphs.size(); ++i) {
    RETURN_IF_FAILED(tools::CheckInterrupt());
    RETURN_IF_FAILED(AttachSmallGraph(store, i, creating, &graphs[i].handle));
    graphs[i].initial_fold_count = GetFoldStatus(*graphs[i].handle).folds;
    std::vector<EdgeChange> changes;
    for (const Edge& edge : model.GenerateEdges(kSmallGraphEdges, i)) {
      changes.push_back({edge, ChangeType::kAdd});
    }
    RETURN_IF_FAILED(graphs[i].handle->Write({}, changes));
  }
  return Status::OK();
}

// A timeout is no error: the row then has fewer folded graphs than graphs.
Status WaitUntilFolded(GraphStore* store, std::span<const SmallGraph> graphs,
                       double timeout_seconds) {
  const Stopwatch watch;
  for (const SmallGraph& graph : graphs) {
    while (!graph.IsFolded() || GetFoldStatus(*graph.handle).running) {
      if (watch.seconds() >= timeout_seconds) return Status::OK();
      RETURN_IF_FAILED(GetFoldStatus(*graph.handle).last_error);
      RETURN_IF_FAILED(tools::CheckInterrupt());
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
  }
  return AwaitIdle(store);
}

Status CheckSmallGraphs(GraphStore* store, size_t graph_count) {
  GraphOptions reading;
  reading.auto_fold = false;
  for (size_t i = 0; i < graph_count; ++i) {
    std::unique_ptr<Graph> graph;
    RETURN_IF_FAILED(AttachSmallGraph(store, i, reading, &graph));
    RETURN_IF_FAILED(CheckEdgeCount(*graph, {}, kSmallGraphEdges));
  }
  return Status::OK();
}

}  // namespace

Status RunManyGraphs(Arena* arena, Rows* rows) {
  TileFixture fixture(*arena);
  RETURN_IF_FAILED(fixture.Open());
  GraphStore* const store = fixture.store();
  const uint64_t graph_count = arena->options().ApplyScale(kGraphCount);
  std::vector<SmallGraph> graphs(graph_count);
  Row& row = rows->emplace_back(Row{"", kTileStoreName, {graph_count}});
  const auto create_and_fold = [&] {
    RETURN_IF_FAILED(CreateSmallGraphs(arena->options(), store, graphs));
    return WaitUntilFolded(store, graphs, arena->Seconds(kFoldTimeoutSeconds));
  };
  RETURN_IF_FAILED(MeasureResourceUsage(fixture.contender().path, create_and_fold, &row));
  row.Add("folded_graphs",
          static_cast<double>(std::ranges::count_if(graphs, &SmallGraph::IsFolded)));

  const Stopwatch closing;
  graphs.clear();
  RETURN_IF_FAILED(store->Close());
  row.Add("close_seconds", closing.seconds());
  RETURN_IF_FAILED(store->Open(fixture.contender().path, arena->cache_bytes()));
  return CheckSmallGraphs(store, graph_count);
}

}  // namespace tilegraph::bench
