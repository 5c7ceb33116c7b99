#include "tilegraph/stats.h"

#include <algorithm>
#include <cassert>

#include "adapters/graph/graph_scanner.h"
#include "adapters/graph/records/record_scans.h"
#include "adapters/upkeep/vertex_set.h"
#include "plugin/exceptions.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// Steps through the rows of one direction that have arcs, and adds all it passes to the stats.
class RowSurvey {
 public:
  RowSurvey(const Graph& graph, const ReadView& view, Direction direction, GraphStats* stats,
            VertexSet* targets)
      : scanner_(GraphImpl::Of(graph), view, direction),
        direction_(direction),
        stats_(stats),
        targets_(targets) {}

  // A degree of 0 is the end.
  const VertexDegree& row() const { return row_; }

  Status Next() {
    row_ = {};
    while (true) {
      if (rest_.empty()) TILEGRAPH_RETURN_IF_ERROR(ReadBand());
      if (rest_.empty() || (row_.degree > 0 && rest_[0].source != row_.vertex)) break;
      row_.vertex = rest_[0].source;
      size_t count = 0;
      for (; count < rest_.size() && rest_[count].source == row_.vertex; ++count) {
        if (direction_ == Direction::kOut && rest_[count].target == row_.vertex)
          ++stats_->self_loops;
      }
      row_.degree += count;
      rest_ = rest_.subspan(count);
    }
    if (row_.degree > 0) RankRow();
    return Status::OK();
  }

 private:
  Status ReadBand() {
    assert(rest_.empty());
    while (rest_.empty()) {
      Band band;
      bool found = false;
      TILEGRAPH_RETURN_IF_ERROR(scanner_.Next(&band, &found));
      if (!found) return Status::OK();
      rest_ = band.arcs;
    }
    stats_->arcs += rest_.size();
    if (rest_.front().source != rest_.back().source) {
      stats_->largest_band_arcs = std::max<uint64_t>(stats_->largest_band_arcs, rest_.size());
    }
    if (targets_ != nullptr) {
      for (const Edge& arc : rest_) targets_->Add(arc.target);
    }
    return Status::OK();
  }

  void RankRow() {
    assert(row_.degree > 0);
    constexpr size_t kRankedRows = 5;
    std::vector<VertexDegree>& ranks =
        direction_ == Direction::kOut ? stats_->largest_degrees : stats_->largest_in_degrees;
    if (ranks.size() == kRankedRows) {
      if (row_.degree <= ranks.back().degree) return;
      ranks.pop_back();
    }
    ranks.insert(
        std::ranges::upper_bound(ranks, row_.degree, std::greater(), &VertexDegree::degree), row_);
  }

  GraphScanner scanner_;
  const Direction direction_;
  GraphStats* const stats_;
  VertexSet* const targets_;  // May be null.
  std::span<const Edge> rest_;
  VertexDegree row_;
};

Status SurveyRows(const Graph& graph, const ReadView& view, GraphStats* stats) {
  const bool out_only = graph.kind() == GraphKind::kDirectedOutOnly;
  VertexSet seen;
  RowSurvey out(graph, view, Direction::kOut, stats, out_only ? &seen : nullptr);
  TILEGRAPH_RETURN_IF_ERROR(out.Next());
  RowSurvey in(graph, view, Direction::kIn, stats, nullptr);
  if (graph.kind() == GraphKind::kDirected) TILEGRAPH_RETURN_IF_ERROR(in.Next());
  uint64_t rows = 0;
  for (; out.row().degree > 0 || in.row().degree > 0; ++rows) {
    const VertexDegree a = out.row();
    const VertexDegree b = in.row();
    if (a.degree > 0 && (b.degree == 0 || a.vertex <= b.vertex)) {
      stats->edges += a.degree;
      if (out_only) seen.Add(a.vertex);
      TILEGRAPH_RETURN_IF_ERROR(out.Next());
    }
    if (b.degree > 0 && (a.degree == 0 || b.vertex <= a.vertex))
      TILEGRAPH_RETURN_IF_ERROR(in.Next());
  }
  stats->vertices = out_only ? seen.Count() : rows;
  if (graph.kind() == GraphKind::kUndirected) stats->edges = (stats->arcs + stats->self_loops) / 2;
  return Status::OK();
}

Status SurveyRecords(const GraphImpl& graph, const ViewReader& reader, GraphStats* stats) {
  std::shared_ptr<const Base> base;
  TILEGRAPH_RETURN_IF_ERROR(graph.ReadBase(reader, &base));
  if (base == nullptr) base = graph.NewEmptyBase();
  stats->property_bytes.resize(graph.schema().properties.size());
  for (const Direction side : StoredDirections(graph.kind())) {
    if (base->descriptor().base.records == 0) break;
    const codec::RecordDirectory* directory = nullptr;
    TILEGRAPH_RETURN_IF_ERROR(base->ReadRecordDirectory(reader, side, &directory));
    stats->record_index_bytes += directory->page_bytes[0];
    for (size_t i = 0; i < std::min(directory->property_count(), stats->property_bytes.size());
         ++i) {
      stats->property_bytes[i] += directory->page_bytes[i + 1];
    }
  }
  stats->records = base->key_index() ? 0 : stats->edges;
  if (!base->key_index()) return Status::OK();
  const RecordRun records = graph.NewRecordCursor(reader.view(), {}, std::vector<std::string>());
  return ForEachTable(records.get(), [stats](const EdgeTable& table) {
    stats->records += table.size();
    return Status::OK();
  });
}

// The database may have it from another process.
Status ReadFoldError(const Graph& graph, const ViewReader& reader, std::string* error) {
  const Status latest = GetFoldStatus(graph).last_error;
  if (!latest.ok()) *error = latest.ToString();
  if (!latest.ok()) return Status::OK();
  const Status status = reader.Get(SectionPrefix(graph.name(), Section::kFoldError), error);
  return status.IsNotFound() ? Status::OK() : status;
}

}  // namespace

Status GetGraphStats(const Graph& graph, const ReadView& view, GraphStats* stats) {
  *stats = {};
  ViewReader reader = GraphImpl::Of(graph).NewReader(view);
  reader.Pin();
  TILEGRAPH_RETURN_IF_ERROR(CountTiles(graph, reader.view(), &stats->tiles));
  TILEGRAPH_RETURN_IF_ERROR(ReadFoldError(graph, reader, &stats->fold_error));
  return CatchExceptionsAsStatus([&] {
    TILEGRAPH_RETURN_IF_ERROR(SurveyRows(graph, reader.view(), stats));
    return SurveyRecords(GraphImpl::Of(graph), reader, stats);
  });
}

Status GetTableBytes(const Graph& graph, uint64_t* bytes) {
  const Store store = graph.store();
  std::vector<std::string> graphs;
  if (ListGraphs(store, &graphs).ok() && graphs.size() == 1 &&
      store.db->GetIntProperty(store.column_family, rocksdb::DB::Properties::kLiveSstFilesSize,
                               bytes)) {
    return Status::OK();
  }
  const KeyRange keys = PrefixRange(GraphPrefix(graph.name()));
  const rocksdb::Range range(keys.begin, keys.end);
  return store.db->GetApproximateSizes(rocksdb::SizeApproximationOptions(), store.column_family,
                                       &range, 1, bytes);
}

Status VisitTiles(const Graph& graph, const ReadView& view, Direction direction,
                  const TileVisitor& visit) {
  GraphScanner scanner(GraphImpl::Of(graph), view, direction);
  for (bool found = true; found;) {
    Band band;
    TILEGRAPH_RETURN_IF_ERROR(scanner.Next(&band, &found));
    if (band.arcs.empty()) continue;
    TILEGRAPH_RETURN_IF_ERROR(
        CatchExceptionsAsStatus([&] { return visit(band.arcs, band.bytes); }));
  }
  return Status::OK();
}

}  // namespace tilegraph
