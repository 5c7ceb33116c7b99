#include "tools/bench/properties/record_workloads.h"

#include <algorithm>

#include "tools/generate/random.h"

namespace tilegraph::bench {

Status LoadRecordStore(const Arena& arena, std::string_view name, const PropertyLayout& layout,
                       const EdgeTable& edges, RecordContender* contender) {
  constexpr size_t kLargeCacheBytes = size_t{4} << 30;
  const size_t cache_bytes = arena.options().cache_bytes;
  contender->directory.name = name;
  RETURN_IF_FAILED(arena.MakeFolder(&contender->directory.path));
  contender->store =
      name == kRecordStoreNames[0]
          ? NewTileRecordStore(layout)
          : NewKeyRecordStore(layout, /*has_time_index=*/name == kRecordStoreNames[2]);
  contender->load.operations += edges.size();
  return contender->load.Time([&] {
    return contender->store->Load(contender->directory.path,
                                  cache_bytes == 0 ? kLargeCacheBytes : cache_bytes, edges);
  });
}

void AddSpeedOverBest(std::span<Row> rows) {
  double best_rate = 0;
  for (const Row& row : rows.subspan(1)) best_rate = std::max(best_rate, row.tally.rate());
  rows[0].Add("speed_over_best", rows[0].tally.rate() / best_rate);
}

LinkGenerator::LinkGenerator(GraphKind kind)
    : layout{kind, {{{"time", PropertyType::kInt64}, {"payload", PropertyType::kBytes}}}} {}

void LinkGenerator::AppendEdge(Edge edge, EdgeTable* edges) {
  tools::SplitMix random(++edge_count);
  if (edges->columns.empty()) edges->Reset(layout.schema.properties);
  edges->sources.push_back(edge.source);
  edges->targets.push_back(edge.target);
  edges->columns[0].AppendWord(seconds += random.Next() % 8);
  std::string payload(4 + random.Next() % 17, ' ');
  for (char& letter : payload) letter = static_cast<char>('a' + random.Next() % 26);
  edges->columns[1].AppendBytes(payload);
}

}  // namespace tilegraph::bench
