// Adds one vertex with millions of neighbours to the graph, and sets what an operation costs there
// beside what it costs on the graph's own vertices. Each store runs alone, since a degree can take
// one a microsecond and another a second; the hub's answers are checked against how it was made.

#include <algorithm>

#include <fmt/core.h>

#include "tools/bench/stores/upkeep.h"
#include "tools/bench/workloads/workloads.h"
#include "tools/cli/interrupt.h"
#include "tools/generate/random.h"

namespace tilegraph::bench {
namespace {

constexpr size_t kPageOfNeighbors = 100;

// Neighbour k lies somewhere in the k-th run of kStride ids, but is never the run's last id.
struct Hub {
  static constexpr uint64_t kStride = 8;

  static VertexId Neighbor(uint64_t k) {
    return k * kStride + tools::SplitMix::Mix(k) % (kStride - 1);
  }
  static VertexId Stranger(uint64_t k) { return k * kStride + kStride - 1; }
  uint64_t RandomRank(uint64_t i) const { return tools::SplitMix(i).Below(degree); }

  VertexId vertex;
  uint64_t degree;
};

struct HubScene {
  const Dataset& dataset;
  Hub hub;
  GraphStore* store;
  std::vector<VertexId> page = {};
};

Status HubAnswer(bool right, std::string_view query) {
  return right ? Status::OK() : Status::Aborted(fmt::format("wrong {} at the hub", query));
}

Status HubHasEdge(HubScene* scene, bool at_hub, uint64_t i) {
  bool present = false;
  const Hub& hub = scene->hub;
  if (!at_hub) return scene->store->HasEdge(scene->dataset.QueryEdge(i), &present);
  const uint64_t k = hub.RandomRank(i);
  const bool expected = i % 2 == 0;
  RETURN_IF_FAILED(scene->store->HasEdge(
      {hub.vertex, expected ? Hub::Neighbor(k) : Hub::Stranger(k)}, &present));
  return HubAnswer(present == expected, "has-edge");
}

Status HubDegree(HubScene* scene, bool at_hub, uint64_t i) {
  uint64_t degree = 0;
  if (!at_hub) return scene->store->Degree(scene->dataset.QueryVertex(i), &degree);
  RETURN_IF_FAILED(scene->store->Degree(scene->hub.vertex, &degree));
  return HubAnswer(degree == scene->hub.degree, "degree");
}

Status HubPage(HubScene* scene, bool at_hub, uint64_t i) {
  std::vector<VertexId>& page = scene->page;
  const Hub& hub = scene->hub;
  if (!at_hub) {
    return scene->store->Neighbors(scene->dataset.QueryVertex(i), {0, kPageOfNeighbors}, &page);
  }
  const uint64_t k = hub.RandomRank(i);
  RETURN_IF_FAILED(
      scene->store->Neighbors(hub.vertex, {k * Hub::kStride, kPageOfNeighbors}, &page));
  const uint64_t size = std::min<uint64_t>(kPageOfNeighbors, hub.degree - k);
  return HubAnswer(page.size() == size && page.front() == Hub::Neighbor(k) &&
                       page.back() == Hub::Neighbor(k + size - 1),
                   "page of neighbours");
}

Status HubInsert(HubScene* scene, bool at_hub, uint64_t i) {
  const VertexId source = at_hub ? scene->hub.vertex : scene->dataset.QueryVertex(i);
  const EdgeChange change = {{source, Hub::Stranger(scene->hub.RandomRank(i))}, ChangeType::kAdd};
  return scene->store->Write({&change, 1});
}

struct HubOperation {
  const char* name;
  Status (*run)(HubScene* scene, bool at_hub, uint64_t i);
};

// The one that writes comes last.
constexpr HubOperation kHubOperations[] = {
    {"has-edge", HubHasEdge}, {"degree", HubDegree}, {"next-100", HubPage}, {"insert", HubInsert}};

Status RaceHub(HubScene* scene, const HubOperation& operation, double seconds, Row* row) {
  std::vector<Lane> lanes;
  for (const bool at_hub : {true, false}) {
    lanes.push_back({"", [=](uint64_t begin, uint64_t end, Digest*) {
                       for (uint64_t i = begin; i < end; ++i) {
                         RETURN_IF_FAILED(operation.run(scene, at_hub, i));
                       }
                       return AwaitIdle(scene->store);
                     }});
  }
  RETURN_IF_FAILED(Race(lanes, kEndless, seconds));
  row->tally = lanes[0].tally;
  row->Add("cost_beside_ordinary", lanes[1].tally.rate() / lanes[0].tally.rate());
  return Status::OK();
}

// Loads `edges`, but for the last `grown`, which it inserts.
Status BuildHub(const Arena& arena, const std::string& name, std::span<const Edge> edges,
                size_t grown, std::unique_ptr<Contender>* contender) {
  constexpr size_t kBatch = 1000;
  RETURN_IF_FAILED(arena.Load(name, edges.first(edges.size() - grown), contender));
  GraphStore* const store = (*contender)->store.get();
  for (size_t left = grown; left > 0; left -= std::min(left, kBatch)) {
    RETURN_IF_FAILED(tools::CheckInterrupt());
    RETURN_IF_FAILED(InsertEdges(store, edges.last(left).first(std::min(left, kBatch)), kBatch));
  }
  RETURN_IF_FAILED(FlushAndAwaitIdle(store));
  return WarmCache(store);
}

Status MeasureHubs(const Arena& arena, const std::string& workload, bool grow, Rows* rows) {
  const Dataset& dataset = arena.dataset();
  const Hub hub = {dataset.end_vertex(), arena.options().hub_degree};
  if (hub.vertex == 0) return Status::NotSupported("no id above the graph's is free for the hub");
  std::vector<Edge> edges(dataset.edges().begin(), dataset.edges().end());
  const tools::RandomOrder order(hub.degree, 1);
  for (uint64_t k = 0; k < hub.degree; ++k) edges.push_back({hub.vertex, Hub::Neighbor(order[k])});

  for (const std::string& name : arena.options().stores) {
    if (grow && name.starts_with("vertex-list")) {
      tools::Notice(name + " is left out: it would rewrite the hub's whole list for each write");
      continue;
    }
    std::unique_ptr<Contender> contender;
    RETURN_IF_FAILED(BuildHub(arena, name, edges, grow ? hub.degree : 0, &contender));
    HubScene scene = {dataset, hub, contender->store.get()};
    for (const HubOperation& operation : kHubOperations) {
      rows->push_back({workload + "-" + operation.name, name, {}});
      RETURN_IF_FAILED(RaceHub(&scene, operation, arena.Seconds(1), &rows->back()));
    }
  }
  return Status::OK();
}

}  // namespace

Status RunHub(Arena* arena, Rows* rows) { return MeasureHubs(*arena, "hub", false, rows); }

Status RunGrownHub(Arena* arena, Rows* rows) {
  return MeasureHubs(*arena, "hub-grown", true, rows);
}

}  // namespace tilegraph::bench
