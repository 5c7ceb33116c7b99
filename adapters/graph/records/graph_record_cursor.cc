#include "adapters/graph/records/graph_record_cursor.h"

#include <algorithm>

#include "adapters/graph/graph_scanner.h"
#include "adapters/graph/live_scanner.h"
#include "plugin/exceptions.h"

namespace tilegraph {

using rocksdb::Status;

GraphRecordCursor::GraphRecordCursor(const GraphImpl& graph, const ReadView& view,
                                     const ScanOptions& options, Schema schema,
                                     const std::optional<std::vector<std::string>>& columns,
                                     size_t memory_bytes)
    : graph_(graph),
      options_(options),
      memory_bytes_(memory_bytes),
      iterators_(graph, view),
      schema_(std::move(schema)),
      status_(iterators_.status()),
      scratch_(graph.NewScratchDirectory()) {
  if (status_.ok()) status_ = graph.ToStoredDirection(&options_.direction);
  if (!status_.ok()) return;
  // A property may have been added since the caller has read the schema.
  const Schema& stored = iterators_.base().schema();
  if (stored.properties.size() > schema_.properties.size()) schema_ = stored;
  status_ = projection_.Select(schema_, columns);
  column_count_ = projection_.indexes.size();
  const std::optional<size_t> key_index = FindEdgeKey(schema_);
  if (key_index && std::ranges::count(projection_.indexes, *key_index) == 0) {
    projection_.indexes.push_back(*key_index);
  }
}

Status GraphRecordCursor::GatherChanges(const LiveLayout& layout, RecordSorter* sorter) const {
  LiveScanner scanner(layout, iterators_.over_live());
  std::vector<codec::RecordChange> changes;
  const auto read = [&](const codec::LiveTile& tile) {
    return tile.ReadRecords(iterators_.base().epoch(), {options_.first_source, 0}, kAllCells.last,
                            &changes);
  };
  for (bool found = true; found; changes.clear()) {
    TILEGRAPH_RETURN_IF_ERROR(scanner.Next(&found, read));
    codec::KeepNetChanges(&changes);
    for (const codec::RecordChange& change : changes)
      TILEGRAPH_RETURN_IF_ERROR(sorter->Add(change));
  }
  return Status::OK();
}

Status GraphRecordCursor::Start() {
  const Base& base = iterators_.base();
  records_ = NewBaseRecordCursor(base, options_.direction, iterators_.over_base(), schema_,
                                 projection_, options_.first_source);
  for (const LiveLayout& layout : base.live_layouts(options_.direction)) {
    RecordSorter& sorter = *sorters_.emplace_back(std::make_unique<RecordSorter>(
        GraphKind::kDirectedOutOnly, memory_bytes_, /*threads=*/1, scratch_.get()));
    TILEGRAPH_RETURN_IF_ERROR(GatherChanges(layout, &sorter));
    ChangeRun changes;
    TILEGRAPH_RETURN_IF_ERROR(sorter.Scan(Direction::kOut, &changes));
    records_ = NewOverlayCursor(std::move(records_), std::move(changes), schema_, projection_);
  }
  return Status::OK();
}

Status GraphRecordCursor::ReadUpperHalf(EdgeTable* edges) {
  projection_.ResetTable(schema_, edges);
  const EdgeTable& all = both_halves_;
  do {
    TILEGRAPH_RETURN_IF_ERROR(records_->Next(&both_halves_));
    for (size_t begin = 0, end = 0; begin < all.size(); begin = end + 1) {
      for (end = begin; end < all.size() && all.sources[end] <= all.targets[end];) ++end;
      if (begin != end) AppendRecords(all, begin, end, edges);
    }
  } while (edges->size() == 0 && all.size() > 0);
  return Status::OK();
}

Status GraphRecordCursor::Next(EdgeTable* edges) {
  if (status_.ok()) {
    status_ = CatchExceptionsAsStatus([&] {
      if (records_ == nullptr) TILEGRAPH_RETURN_IF_ERROR(Start());
      const bool upper_half_only = graph_.kind() == GraphKind::kUndirected && !options_.both_arcs;
      return upper_half_only ? ReadUpperHalf(edges) : records_->Next(edges);
    });
  }
  status_.ok() ? edges->columns.resize(column_count_) : edges->Reset({});
  return status_;
}

std::unique_ptr<RecordCursor> GraphImpl::NewRecordCursor(
    const ReadView& view, const ScanOptions& options,
    const std::optional<std::vector<std::string>>& columns) const {
  return std::make_unique<GraphRecordCursor>(*this, view, options, schema(), columns,
                                             SharedChanges().memory_bytes);
}

}  // namespace tilegraph
