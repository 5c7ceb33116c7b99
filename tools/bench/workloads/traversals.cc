// The workloads that run the algorithms of tilegraph/traversal.h on each store's reader, and on the
// store "tilegraph" also through the C API.

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "tilegraph/c_traversal.h"
#include "tilegraph/traversal.h"
#include "tools/bench/workloads/workloads.h"

namespace tilegraph::bench {
namespace {

constexpr size_t kBatchVertexCount = 1024;

// Operation number `index` of a workload.
struct Operation {
  VertexId GetVertex(uint64_t offset = 0) const { return dataset.QueryVertex(2 * index + offset); }

  std::vector<VertexId> GetBatch() const {
    std::vector<VertexId> vertices(kBatchVertexCount);
    for (size_t i = 0; i < vertices.size(); ++i) {
      vertices[i] = dataset.QueryVertex(index * vertices.size() + i);
    }
    return vertices;
  }

  // A digest of every vertex would take a large share of the time, so this one takes a sample.
  void AddResult(std::span<const VertexId> vertices) const {
    answers->Add(vertices.size());
    for (size_t i = 0; i < vertices.size(); i += i < 16 ? 1 : 61) answers->Add(vertices[i]);
  }

  void AddResult(const tilegraph_vertex_lists_t& lists) const {
    if (lists.offsets != nullptr) AddResult({lists.vertices, lists.offsets[lists.count]});
  }

  const Dataset& dataset;
  uint64_t index;
  Digest* answers;
};

struct NeighborBatch {
  static Status Run(const Operation& operation, AdjacencyReader* reader) {
    VertexLists lists;
    RETURN_IF_FAILED(
        reader->ReadNeighbors(operation.GetBatch(), Direction::kOut, SIZE_MAX, &lists));
    operation.AddResult(lists.vertices);
    return Status::OK();
  }

  static void RunInC(const Operation& operation, tilegraph_reader_t* reader, char** error) {
    const std::vector<VertexId> batch = operation.GetBatch();
    tilegraph_vertex_lists_t lists;
    tilegraph_read_neighbors(reader, batch.data(), batch.size(), tilegraph_out, SIZE_MAX, &lists,
                             error);
    operation.AddResult(lists);
  }
};

// Reads the rows of the point queries' warm-up in ascending order, twice in each direction.
struct RowSweep {
  template <typename Read>
  static Status ForEachBatch(const Dataset& dataset, Read read) {
    std::vector<VertexId> sources(dataset.warm_up_query_count());
    for (size_t i = 0; i < sources.size(); ++i) sources[i] = dataset.QueryVertex(i);
    std::sort(sources.begin(), sources.end());
    for (size_t begin = 0; begin < sources.size(); begin += kBatchVertexCount) {
      const auto batch =
          std::span(sources).subspan(begin, std::min(kBatchVertexCount, sources.size() - begin));
      for (int i = 0; i < (dataset.kind() == GraphKind::kDirected ? 4 : 2); ++i) {
        RETURN_IF_FAILED(read(batch, /*is_out=*/i < 2));
      }
    }
    return Status::OK();
  }

  static Status Run(const Operation& operation, AdjacencyReader* reader) {
    VertexLists lists;
    return ForEachBatch(operation.dataset, [&](std::span<const VertexId> batch, bool is_out) {
      return reader->ReadNeighbors(batch, is_out ? Direction::kOut : Direction::kIn, SIZE_MAX,
                                   &lists);
    });
  }

  static void RunInC(const Operation& operation, tilegraph_reader_t* reader, char** error) {
    tilegraph_vertex_lists_t lists;
    ForEachBatch(operation.dataset, [&](std::span<const VertexId> batch, bool is_out) {
      tilegraph_read_neighbors(reader, batch.data(), batch.size(),
                               is_out ? tilegraph_out : tilegraph_in, SIZE_MAX, &lists, error);
      return *error == nullptr ? Status::OK() : Status::Aborted();
    }).PermitUncheckedError();
  }
};

template <uint64_t kMaxHops>
struct LevelSearch {
  static Status Run(const Operation& operation, AdjacencyReader* reader) {
    VertexLists levels;
    RETURN_IF_FAILED(
        FindLevels(reader, std::array{operation.GetVertex()}, {.max_hops = kMaxHops}, &levels));
    operation.AddResult(levels.vertices);
    return Status::OK();
  }

  static void RunInC(const Operation& operation, tilegraph_reader_t* reader, char** error) {
    const VertexId source = operation.GetVertex();
    tilegraph_traversal_options_t options{};
    options.max_hops = kMaxHops;
    tilegraph_vertex_lists_t levels;
    tilegraph_find_levels(reader, &source, 1, &options, &levels, error);
    operation.AddResult(levels);
  }
};

struct PathSearch {
  static Status Run(const Operation& operation, AdjacencyReader* reader) {
    std::vector<VertexId> path;
    RETURN_IF_FAILED(
        FindShortestPath(reader, operation.GetVertex(), operation.GetVertex(1), {}, &path));
    operation.AddResult(path);
    return Status::OK();
  }

  static void RunInC(const Operation& operation, tilegraph_reader_t* reader, char** error) {
    const uint64_t* path = nullptr;
    const size_t size = tilegraph_find_shortest_path(reader, operation.GetVertex(),
                                                     operation.GetVertex(1), nullptr, &path, error);
    operation.AddResult(std::span(path, size));
  }
};

struct MiniBatch {
  static constexpr std::array<size_t, 2> kFanouts = {15, 10};

  static Status Run(const Operation& operation, AdjacencyReader* reader) {
    NeighborhoodSample sample;
    RETURN_IF_FAILED(
        SampleNeighborhood(reader, operation.GetBatch(), kFanouts, operation.index, {}, &sample));
    operation.AddResult(sample.neighbors.vertices);
    return Status::OK();
  }

  static void RunInC(const Operation& operation, tilegraph_reader_t* reader, char** error) {
    const std::vector<VertexId> batch = operation.GetBatch();
    tilegraph_vertex_lists_t levels;
    tilegraph_vertex_lists_t neighbors;
    tilegraph_sample_neighborhood(reader, batch.data(), batch.size(), kFanouts.data(),
                                  kFanouts.size(), operation.index, nullptr, &levels, &neighbors,
                                  error);
    operation.AddResult(neighbors);
  }
};

Status TakeCError(char* error) {
  Status status = error == nullptr ? Status::OK() : Status::Aborted(error);
  tilegraph_free(error);
  return status;
}

using CGraph = std::shared_ptr<tilegraph_graph_t>;

// Opens the contender's database a second time, read-only.
Status OpenInC(const Arena& arena, const Contender& contender, CGraph* graph) {
  char* error = nullptr;
  const std::string options = fmt::format("read_only=true;cache_bytes={}", arena.cache_bytes());
  tilegraph_store_t* const store =
      tilegraph_store_open(contender.path.c_str(), options.c_str(), &error);
  if (store != nullptr) {
    graph->reset(tilegraph_graph_open(store, nullptr, nullptr, &error), tilegraph_graph_close);
  }
  tilegraph_store_close(store, &error);
  return TakeCError(error);
}

// One lane for each of `stores`, and one for `c_graph` unless it is null.
template <typename Traversal>
std::vector<Lane> MakeTraversalLanes(const Dataset& dataset,
                                     const std::vector<const Contender*>& stores,
                                     const CGraph& c_graph) {
  std::vector<Lane> lanes;
  for (const Contender* const contender : stores) {
    const auto run = [&dataset, contender](uint64_t begin, uint64_t end, Digest* answers) {
      for (uint64_t i = begin; i < end; ++i) {
        std::unique_ptr<AdjacencyReader> reader;
        RETURN_IF_FAILED(contender->store->OpenReader(&reader));
        RETURN_IF_FAILED(Traversal::Run({dataset, i, answers}, reader.get()));
      }
      return Status::OK();
    };
    lanes.push_back({contender->name, run});
  }
  const auto run_in_c = [&dataset, c_graph](uint64_t begin, uint64_t end, Digest* answers) {
    char* error = nullptr;
    for (uint64_t i = begin; i < end && error == nullptr; ++i) {
      tilegraph_reader_t* const reader = tilegraph_reader_open(c_graph.get(), nullptr, &error);
      if (reader != nullptr) Traversal::RunInC({dataset, i, answers}, reader, &error);
      tilegraph_reader_close(reader);
    }
    return TakeCError(error);
  };
  if (c_graph != nullptr) lanes.push_back({"tilegraph-c-api", run_in_c});
  return lanes;
}

template <typename Traversal>
Status RaceTraversals(Arena* arena, Rows* rows) {
  const Contenders* contenders = nullptr;
  RETURN_IF_FAILED(arena->WholeGraph(&contenders));
  std::vector<const Contender*> stores;
  CGraph c_graph;
  for (const auto& contender : *contenders) {
    // The default list of stores has one without a reader.
    std::unique_ptr<AdjacencyReader> reader;
    if (contender->store->OpenReader(&reader).IsNotSupported()) continue;
    stores.push_back(contender.get());
    if (contender->name == "tilegraph") RETURN_IF_FAILED(OpenInC(*arena, *contender, &c_graph));
  }
  if (stores.empty()) return Status::NotSupported("it needs the store tilegraph or vertex-list");
  const Dataset& dataset = arena->dataset();
  std::vector<Lane> lanes = MakeTraversalLanes<RowSweep>(dataset, stores, c_graph);
  RETURN_IF_FAILED(WarmUpQueries(*arena, lanes, 1));
  lanes = MakeTraversalLanes<Traversal>(dataset, stores, c_graph);
  RETURN_IF_FAILED(Race(lanes, kEndless, arena->Seconds(kUsualSeconds)));
  for (const Lane& lane : lanes) rows->push_back({"", lane.name, lane.tally});
  return Status::OK();
}

}  // namespace

Status RunNeighborBatch(Arena* arena, Rows* rows) {
  return RaceTraversals<NeighborBatch>(arena, rows);
}

Status RunTwoHops(Arena* arena, Rows* rows) { return RaceTraversals<LevelSearch<2>>(arena, rows); }

Status RunShortestPath(Arena* arena, Rows* rows) { return RaceTraversals<PathSearch>(arena, rows); }

Status RunSample(Arena* arena, Rows* rows) { return RaceTraversals<MiniBatch>(arena, rows); }

Status RunBreadthFirst(Arena* arena, Rows* rows) {
  return RaceTraversals<LevelSearch<UINT64_MAX>>(arena, rows);
}

}  // namespace tilegraph::bench
