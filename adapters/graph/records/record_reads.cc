// The point queries on records.

#include "adapters/graph/records/edge_reader.h"
#include "codec/block/per_thread.h"
#include "plugin/exceptions.h"
#include "plugin/status.h"

namespace tilegraph {

using codec::RecordChange;
using rocksdb::Status;

Status GraphImpl::GetEdges(const ReadView& view, VertexId vertex, const EdgeQuery& edge_query,
                           EdgeTable* edges, std::string* next_page_token) const {
  Direction side = edge_query.direction;
  auto* const buffers = codec::block::PerThread<EdgeReader::Buffers>();
  // The token may be the query's own.
  std::string token;
  Status status = CatchExceptionsAsStatus([&] {
    TILEGRAPH_RETURN_IF_ERROR(ToStoredDirection(&side));
    TILEGRAPH_RETURN_IF_ERROR(!edge_query.neighbor ? HoldRow(view, side, vertex)
                              : side == Direction::kIn
                                  ? HoldArc(view, {*edge_query.neighbor, vertex})
                                  : HoldArc(view, {vertex, *edge_query.neighbor}));
    ViewReader reader = NewReader(view);
    Query query(*this, &reader);
    return query.RunOnRows(side, [&](RowSource* rows) {
      // At an older snapshot, the properties that were added since are null.
      const std::shared_ptr<const ReadState> latest =
          reader.view().options->snapshot == nullptr ? nullptr : state_->GetReadState();
      const bool is_extended =
          latest != nullptr && Owns(*latest->base) &&
          query.base().schema().properties.size() < latest->base->schema().properties.size();
      const Schema& schema = is_extended ? latest->base->schema() : query.base().schema();
      QueryPlan plan;
      TILEGRAPH_RETURN_IF_ERROR(plan.Build(schema, edge_query));
      return EdgeReader(&query, side, vertex, rows, schema, plan, buffers)
          .Read(edges, next_page_token == nullptr ? nullptr : &token);
    });
  });
  buffers->ReleaseIfLarge();
  if (edge_query.direction == Direction::kIn) edges->sources.swap(edges->targets);
  if (!status.ok()) edges->Reset({});
  if (next_page_token != nullptr) *next_page_token = status.ok() ? std::move(token) : "";
  return status;
}

Status GraphImpl::CountRecords(const ReadView& view, VertexId vertex, Direction direction,
                               uint64_t* record_count) const {
  if (attached_.schema.edge_key.empty()) return Degree(view, vertex, direction, record_count);
  *record_count = 0;
  TILEGRAPH_RETURN_IF_ERROR(ToStoredDirection(&direction));
  TILEGRAPH_RETURN_IF_ERROR(HoldRow(view, direction, vertex));
  ViewReader reader = NewReader(view);
  Query query(*this, &reader);
  Status status = query.RunOnRows(direction, [&](RowSource* rows) {
    std::span<const RecordChange> changes;
    TILEGRAPH_RETURN_IF_ERROR(query.ReadRecordChanges(direction, {.source = vertex}, &changes));
    const RowChanges* const cached = query.row_changes();
    *record_count = cached == nullptr ? RowChanges::kUnknownCount : cached->record_count.load();
    if (*record_count != RowChanges::kUnknownCount) return Status::OK();
    BaseRecords records(query.base(), query.base().schema(), reader, direction, rows);
    TILEGRAPH_RETURN_IF_ERROR(records.CountRecords(vertex, record_count));
    query.CountBaseLookups(2 * changes.size());
    TILEGRAPH_RETURN_IF_ERROR(AddChangesToRecordCount(changes, &records, record_count));
    if (cached != nullptr) cached->record_count = *record_count;
    return Status::OK();
  });
  if (!status.ok()) *record_count = 0;
  return status;
}

}  // namespace tilegraph
