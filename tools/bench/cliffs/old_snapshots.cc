// Neighbour queries that alternate between two snapshots, each of a base that a fold has replaced.

#include <array>
#include <deque>

#include <rocksdb/snapshot.h>

#include "tools/bench/cliffs/tile_fixture.h"

namespace tilegraph::bench {
namespace {

// Query `i` reads in the state `states[i % states.size()]`. Each case runs alone, after a warm-up
// of the same length, since taking turns would make the cases evict each other's bases.
Status TimeSnapshotQueries(const Graph& graph, const GeneratedGraph& model,
                           std::span<const rocksdb::ReadOptions> states, double seconds,
                           Tally* tally) {
  std::vector<VertexId> neighbors;
  Lane lane = {
      kTileStoreName, [&](uint64_t begin, uint64_t end, Digest*) {
        for (uint64_t i = begin; i < end; ++i) {
          RETURN_IF_FAILED(graph.Neighbors(states[i % states.size()], model.GetQueryVertex(i),
                                           Direction::kOut, &neighbors));
        }
        return Status::OK();
      }};
  RETURN_IF_FAILED(WarmUp({&lane, 1}, kEndless, seconds));
  RETURN_IF_FAILED(Race({&lane, 1}, kEndless, seconds));
  *tally = lane.tally;
  return Status::OK();
}

}  // namespace

Status RunOldSnapshots(Arena* arena, Rows* rows) {
  const GeneratedGraph model = arena->options().MakeGraph(IdScheme::kHashed, 200'000);
  const uint64_t loaded_count = 5 * model.vertex_count();
  const uint64_t added_count = loaded_count / 100;  // Before each of the two folds.
  const std::vector<Edge> edges = model.GenerateEdges(loaded_count + 2 * added_count);
  TileFixture fixture(*arena);
  RETURN_IF_FAILED(fixture.Load(std::span(edges).first(loaded_count)));

  std::deque<rocksdb::ManagedSnapshot> snapshots;
  std::array<rocksdb::ReadOptions, 3> states;  // The last is the latest state.
  for (size_t i = 0; i < 2; ++i) {
    states[i].snapshot = snapshots.emplace_back(fixture.store()->base_db()).snapshot();
    RETURN_IF_FAILED(
        fixture.Insert(std::span(edges).subspan(loaded_count + i * added_count, added_count)));
    RETURN_IF_FAILED(fixture.Fold());
  }

  const auto time_queries = [&](size_t first_state, size_t state_count, Tally* tally) {
    return TimeSnapshotQueries(*fixture.graph(), model,
                               std::span(states).subspan(first_state, state_count),
                               arena->Seconds(1), tally);
  };
  Tally latest;
  Tally one_snapshot;
  Row& row = rows->emplace_back(Row{"", kTileStoreName, {}});
  RETURN_IF_FAILED(time_queries(2, 1, &latest));
  RETURN_IF_FAILED(time_queries(0, 1, &one_snapshot));
  RETURN_IF_FAILED(time_queries(0, 2, &row.tally));
  row.Add("time_ratio_to_one_snapshot", one_snapshot.rate() / row.tally.rate());
  row.Add("time_ratio_to_latest", latest.rate() / row.tally.rate());
  for (size_t i = 0; i < states.size(); ++i) {
    RETURN_IF_FAILED(CheckEdgeCount(*fixture.graph(), states[i], loaded_count + i * added_count));
  }
  return Status::OK();
}

}  // namespace tilegraph::bench
