// Bulk load, from shuffled edges in memory to table files in an open database.

#include "tools/bench/stores/upkeep.h"
#include "tools/bench/workloads/workloads.h"

namespace tilegraph::bench {

double BitsPerArc(const Dataset& dataset, GraphStore* store) {
  return 8 * static_cast<double>(TableBytes(store)) /
         static_cast<double>(dataset.StoredArcs(dataset.edges()));
}

Status RunLoad(Arena* arena, Rows* rows) {
  const std::span<const Edge> edges = arena->dataset().edges();
  for (const std::string& name : arena->options().stores) rows->push_back({"", name, {}});
  Contenders contenders(rows->size());
  RETURN_IF_FAILED(RunInRounds(rows->size(), arena->Seconds(kUsualSeconds), [&](size_t i) {
    Row& row = (*rows)[i];
    RETURN_IF_FAILED(arena->Open(row.store, &contenders[i]));
    GraphStore* const store = contenders[i]->store.get();
    row.tally.operations += edges.size();
    return row.tally.Time([&] {
      RETURN_IF_FAILED(store->Load(edges));
      return AwaitIdle(store);
    });
  }));
  for (size_t i = 0; i < rows->size(); ++i) {
    RETURN_IF_FAILED(FlushAndAwaitIdle(contenders[i]->store.get()));
    (*rows)[i].Add("bits_per_arc", BitsPerArc(arena->dataset(), contenders[i]->store.get()));
  }
  return arena->CheckSameGraph(contenders);
}

}  // namespace tilegraph::bench
