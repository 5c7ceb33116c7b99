// Replaces the oldest edge by a new one many times, and samples the size on disk throughout. Each
// store runs alone: taking turns would give it pauses in which its background work catches up.

#include <algorithm>
#include <chrono>
#include <thread>

#include "tools/bench/resource_usage.h"
#include "tools/bench/stores/upkeep.h"
#include "tools/bench/workloads/workloads.h"
#include "tools/cli/interrupt.h"

namespace tilegraph::bench {
namespace {

constexpr uint64_t kChurnVertices = 200'000;
constexpr uint64_t kChurnEdgesPerVertex = 5;
constexpr uint64_t kChurnReplacements = 1'500'000;
constexpr uint64_t kChangesPerWrite = 100;
constexpr std::chrono::microseconds kPacedReplacementInterval{25};  // 40,000 a second.

struct ChurnCase {
  bool grown = false;  // Created empty and filled by writes, instead of bulk loaded.
  bool paced = false;
};

// The graph is a window of `window_size` edges, which slides over the cyclic sequence `edges`.
struct ChurnSequence {
  Edge GetEdge(uint64_t index) const { return edges[index % edges.size()]; }

  std::vector<Edge> GetWindow(uint64_t first) const {
    std::vector<Edge> window(window_size);
    for (uint64_t i = 0; i < window_size; ++i) window[i] = GetEdge(first + i);
    return window;
  }

  std::vector<Edge> edges;
  uint64_t window_size;
  uint64_t replacement_count;
};

ChurnSequence MakeChurnSequence(const Arena& arena) {
  const uint64_t replacement_count = arena.options().ApplyScale(kChurnReplacements);
  if (arena.has_dataset()) {
    const std::span<const Edge> edges = arena.dataset().edges();
    return {{edges.begin(), edges.end()}, edges.size() / 2, replacement_count};
  }
  const GeneratedGraph graph = arena.options().MakeGraph(IdScheme::kPublished, kChurnVertices);
  const uint64_t window_size = kChurnEdgesPerVertex * graph.vertex_count();
  return {graph.GenerateEdges(window_size + replacement_count), window_size, replacement_count};
}

// A late write is made up for, so the pace holds unless the store cannot keep it.
Status ReplaceEdges(const ChurnSequence& sequence, bool paced, GraphStore* store) {
  const auto start = std::chrono::steady_clock::now();
  std::vector<EdgeChange> changes;
  for (uint64_t i = 0; i < sequence.replacement_count;) {
    RETURN_IF_FAILED(tools::CheckInterrupt());
    changes.clear();
    for (; i < sequence.replacement_count && changes.size() < kChangesPerWrite; ++i) {
      changes.push_back({sequence.GetEdge(sequence.window_size + i), ChangeType::kAdd});
      changes.push_back({sequence.GetEdge(i), ChangeType::kRemove});
    }
    RETURN_IF_FAILED(store->Write(changes));
    if (!paced) continue;
    std::this_thread::sleep_until(start + kPacedReplacementInterval * static_cast<int64_t>(i));
  }
  return Status::OK();
}

Status MeasureChurn(const Arena& arena, const ChurnSequence& sequence, ChurnCase churn, Row* row) {
  const auto initial_edges = std::span(sequence.edges).first(sequence.window_size);
  std::unique_ptr<Contender> contender;
  RETURN_IF_FAILED(arena.Load(row->store, initial_edges, &contender));
  const auto loaded_bytes = static_cast<double>(TableBytes(contender->store.get()));
  if (churn.grown) {
    RETURN_IF_FAILED(arena.Load(row->store, {}, &contender));
    RETURN_IF_FAILED(InsertEdges(contender->store.get(), initial_edges, kChangesPerWrite));
    RETURN_IF_FAILED(FlushAndAwaitIdle(contender->store.get()));
  }
  GraphStore* const store = contender->store.get();
  row->Add("edges", static_cast<double>(sequence.window_size));
  row->Add("loaded_bytes", loaded_bytes);
  row->Add("start_bytes", static_cast<double>(TableBytes(store)));

  row->tally.operations = sequence.replacement_count;
  const auto replace_and_finish = [&] {
    const Stopwatch watch;
    RETURN_IF_FAILED(ReplaceEdges(sequence, churn.paced, store));
    row->Add("replacements_per_s",
             static_cast<double>(sequence.replacement_count) / watch.seconds());
    return FlushAndAwaitIdle(store);
  };
  RETURN_IF_FAILED(MeasureResourceUsage(contender->path, replace_and_finish, row));
  row->Add("final_bytes", static_cast<double>(TableBytes(store)));
  row->Add("mean_size_ratio_to_loaded", row->GetValue("mean_sst_bytes") / loaded_bytes);
  row->Add("peak_size_ratio_to_loaded", row->GetValue("peak_sst_bytes") / loaded_bytes);
  return contender->CheckArcs(
      DigestArcs(arena.options().settings.kind, sequence.GetWindow(sequence.replacement_count)));
}

Status RunChurnCase(const Arena& arena, ChurnCase churn, Rows* rows) {
  const ChurnSequence sequence = MakeChurnSequence(arena);
  for (const std::string& name : arena.options().stores) {
    rows->push_back({"", name, {}});
    RETURN_IF_FAILED(MeasureChurn(arena, sequence, churn, &rows->back()));
  }
  const auto baseline = std::ranges::find(*rows, "edge-key", &Row::store);
  if (baseline == rows->end()) return Status::OK();
  for (Row& row : *rows) {
    row.Add("mean_size_ratio_to_edge_key",
            row.GetValue("mean_sst_bytes") / baseline->GetValue("mean_sst_bytes"));
  }
  return Status::OK();
}

}  // namespace

Status RunChurn(Arena* arena, Rows* rows) { return RunChurnCase(*arena, {}, rows); }

Status RunGrownChurn(Arena* arena, Rows* rows) {
  return RunChurnCase(*arena, {.grown = true}, rows);
}

Status RunPacedChurn(Arena* arena, Rows* rows) {
  return RunChurnCase(*arena, {.paced = true}, rows);
}

Status RunGrownPacedChurn(Arena* arena, Rows* rows) {
  return RunChurnCase(*arena, {.grown = true, .paced = true}, rows);
}

}  // namespace tilegraph::bench
