#include "adapters/base/sorted_vertices.h"

#include <algorithm>
#include <bit>

#include "adapters/sort/arc_sorter.h"
#include "codec/numbering/numbering_plan.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// An id, its popularity, its class and its number.
constexpr size_t kBytesPerPopularVertex = 8 + 1 + 4 + 4;

// Calls `visit(id, degree)` for each row of `arcs`.
template <typename Visit>
Status ForEachRow(ArcSource* arcs, const LoadOptions& options, Visit visit) {
  ArcRun run;
  TILEGRAPH_RETURN_IF_ERROR(arcs->Scan(Direction::kOut, &run));
  VertexId row = 0;
  uint64_t degree = 0;
  uint64_t arc_count = 0;
  TILEGRAPH_RETURN_IF_ERROR(ForEachBatch(run.get(), [&](std::span<const Edge> batch) {
    for (const Edge& arc : batch) {
      if (arc.source != row && degree > 0) visit(row, std::exchange(degree, 0));
      row = arc.source;
      ++degree;
    }
    arc_count += batch.size();
    return options.progress
               ? options.progress("counting", arc_count, std::max(arc_count, arcs->expected_arcs()))
               : Status::OK();
  }));
  if (degree > 0) visit(row, degree);
  return Status::OK();
}

}  // namespace

Status SortVertices(ArcSource* source, GraphKind kind, const LoadOptions& options,
                    size_t memory_bytes, ScratchDirectory* scratch, VertexStatistics* statistics) {
  // With both directions of each edge, every vertex has a row, no shorter than a stored one.
  LoadOptions share = options;
  share.memory_bytes = std::max(memory_bytes / 8, size_t{1} << 20);
  ArcSorter both_directions(GraphKind::kUndirected, share, scratch);
  if (kind != GraphKind::kUndirected) {
    ArcRun run;
    TILEGRAPH_RETURN_IF_ERROR(source->Scan(Direction::kOut, &run));
    TILEGRAPH_RETURN_IF_ERROR(ForEachBatch(run.get(), [&](std::span<const Edge> batch) {
      TILEGRAPH_RETURN_IF_ERROR(both_directions.Add(batch));
      return options.progress ? options.progress("sorting", both_directions.expected_arcs(), 0)
                              : Status::OK();
    }));
    source = &both_directions;
  }
  uint64_t vertex_count = 0;
  VertexId last_id = 0;
  TILEGRAPH_RETURN_IF_ERROR(ForEachRow(source, options, [&](VertexId id, uint64_t /*degree*/) {
    ++vertex_count;
    last_id = id;
  }));
  if (vertex_count >= codec::kMaxNumberedVertices || AreIdsDense(vertex_count, last_id)) {
    return Status::OK();
  }
  const bool has_popularity = vertex_count * kBytesPerPopularVertex <= memory_bytes;
  statistics->ids.reserve(vertex_count);
  if (has_popularity) statistics->popularity.reserve(vertex_count);
  return ForEachRow(source, options, [&](VertexId id, uint64_t degree) {
    const auto rank = static_cast<uint32_t>(statistics->ids.size());
    if (rank % VertexStatistics::kIdsPerSample == 0) statistics->id_samples.push_back(id);
    if (degree > GetMaxSortedRowArcs(options)) statistics->plain_rows.push_back(rank);
    if (has_popularity)
      statistics->popularity.push_back(static_cast<uint8_t>(std::bit_width(degree)));
    statistics->ids.push_back(id);
  });
}

}  // namespace tilegraph
