#include "adapters/load/loaded_records.h"

#include "adapters/graph/graph_iterators.h"
#include "adapters/graph/live_scanner.h"

namespace tilegraph {
namespace {

using codec::RecordChange;
using rocksdb::Status;

class ListedChanges final : public ChangeCursor {
 public:
  explicit ListedChanges(std::span<const RecordChange> changes) : changes_(changes) {}

  Status Next(std::span<const RecordChange>* changes) override {
    *changes = std::exchange(changes_, {});
    return Status::OK();
  }

 private:
  std::span<const RecordChange> changes_;
};

// The distinct arcs of records or changes. `read(std::vector<Edge>*)` appends some, or none at the
// end.
template <typename Read>
class DistinctArcs final : public EdgeCursor {
 public:
  explicit DistinctArcs(Read read) : read_(std::move(read)) {}

  Status Next(std::span<const Edge>* arcs) override {
    do {
      arcs_.erase(arcs_.begin(), arcs_.end() - (arcs_.empty() ? 0 : 1));
      const size_t repeated_count = arcs_.size();
      TILEGRAPH_RETURN_IF_ERROR(read_(&arcs_));
      *arcs = {};
      if (arcs_.size() == repeated_count) break;
      arcs_.erase(std::unique(arcs_.begin(), arcs_.end()), arcs_.end());
      *arcs = std::span(arcs_).subspan(repeated_count);
    } while (arcs->empty());
    return Status::OK();
  }

 private:
  Read read_;
  std::vector<Edge> arcs_;
};

template <typename Read>
ArcRun NewDistinctArcs(Read read) {
  return std::make_unique<DistinctArcs<Read>>(std::move(read));
}

class RecordCounter final : public RecordCursor {
 public:
  RecordCounter(GraphKind kind, RecordRun records, uint64_t* edge_count)
      : is_undirected_(kind == GraphKind::kUndirected),
        records_(std::move(records)),
        edge_count_(edge_count) {
    *edge_count_ = 0;
  }

  Status Next(EdgeTable* table) override {
    TILEGRAPH_RETURN_IF_ERROR(records_->Next(table));
    *edge_count_ += CountEdgesInTable(*table, is_undirected_);
    return Status::OK();
  }

 private:
  const bool is_undirected_;
  const RecordRun records_;
  uint64_t* const edge_count_;
};

}  // namespace

LoadedRecords::LoadedRecords(GraphKind kind, const Schema& schema, RecordSorter* input,
                             const GraphSnapshot* old_graph)
    : kind_(kind), schema_(schema), input_(input), old_graph_(old_graph) {
  all_properties_.Select(schema, std::nullopt).PermitUncheckedError();
  if (const std::optional<size_t> index = FindEdgeKey(schema)) edge_key_.indexes = {*index};
}

Status LoadedRecords::FindLateChanges(uint64_t epoch) {
  if (old_graph_ == nullptr) return Status::OK();
  const GraphIterators state(old_graph_->graph(), old_graph_->view());
  TILEGRAPH_RETURN_IF_ERROR(state.status());
  // Each direction has a suffix of an arc's changes, and two suffixes in either order have the
  // effect of the longer one.
  std::vector<RecordChange> changes;
  for (const Direction side : StoredDirections(kind_)) {
    const auto own = static_cast<size_t>(side);
    const size_t other = kind_ == GraphKind::kDirected ? 1 - own : own;
    const auto collect = [&](const TileScanner& /*tiles*/, const codec::LiveTile& tile) {
      changes.clear();
      TILEGRAPH_RETURN_IF_ERROR(tile.ReadRecords(epoch, {}, kAllCells.last, &changes));
      codec::CopyValues(changes, &late_values_.emplace_back());
      late_changes_[own].insert(late_changes_[own].end(), changes.begin(), changes.end());
      if (kind_ == GraphKind::kDirectedOutOnly) return codec::Result();
      for (RecordChange& change : changes) std::swap(change.edge.source, change.edge.target);
      late_changes_[other].insert(late_changes_[other].end(), changes.begin(), changes.end());
      return codec::Result();
    };
    for (const LiveLayout& layout : state.base().live_layouts(side)) {
      TILEGRAPH_RETURN_IF_ERROR(ForEachLiveTile(layout, state.over_live(), collect));
    }
  }
  for (std::vector<RecordChange>& late : late_changes_) codec::KeepNetChanges(&late);
  return Status::OK();
}

Status LoadedRecords::ApplyInput(Direction side, const Projection& projection, RecordRun* run) {
  ChangeRun input;
  TILEGRAPH_RETURN_IF_ERROR(input_->Scan(side, &input));
  *run = NewOverlayCursor(std::move(*run), std::move(input), schema_, projection);
  *run = NewOverlayCursor(std::move(*run),
                          std::make_unique<ListedChanges>(late_changes_[static_cast<size_t>(side)]),
                          schema_, projection);
  return Status::OK();
}

Status LoadedRecords::ScanRecords(Direction side, RecordRun* run) {
  *run = old_graph_ == nullptr ? nullptr : old_graph_->ScanRecords(side, schema_);
  TILEGRAPH_RETURN_IF_ERROR(ApplyInput(side, all_properties_, run));
  *run = std::make_unique<RecordCounter>(kind_, std::move(*run), &edge_count_);
  return Status::OK();
}

Status LoadedRecords::Scan(Direction side, ArcRun* run) {
  if (late_changes_[static_cast<size_t>(side)].empty()) {
    ChangeRun input;
    TILEGRAPH_RETURN_IF_ERROR(input_->Scan(side, &input, /*needs_values=*/false));
    *run = NewDistinctArcs([input = std::move(input)](std::vector<Edge>* arcs) {
      std::span<const RecordChange> changes;
      Status status = input->Next(&changes);
      for (const RecordChange& change : changes) arcs->push_back(change.edge);
      return status;
    });
    return Status::OK();
  }
  RecordRun records;
  TILEGRAPH_RETURN_IF_ERROR(ApplyInput(side, edge_key_, &records));
  *run = NewDistinctArcs([records = std::move(records)](std::vector<Edge>* arcs) {
    EdgeTable table;
    Status status = records->Next(&table);
    for (size_t i = 0; i < table.size(); ++i) arcs->push_back({table.sources[i], table.targets[i]});
    return status;
  });
  return Status::OK();
}

uint64_t LoadedRecords::expected_arcs() const {
  return input_->change_count() * StoredDirections(kind_).size();
}

}  // namespace tilegraph
