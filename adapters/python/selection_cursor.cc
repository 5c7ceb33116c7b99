#include "selection_cursor.h"

#include <algorithm>

#include "call.h"

namespace tilegraph::python {
namespace {

using rocksdb::Status;

constexpr size_t kPageRows = 4096;

// A batch costs tens of microseconds in Python, and should still fit the processor's L2 cache.
constexpr size_t kBatchBytes = size_t{1} << 19;

// For records without columns or parallel edges, an EdgeCursor takes a third less time.
class BareRecordCursor final : public RecordCursor {
 public:
  explicit BareRecordCursor(std::unique_ptr<EdgeCursor> arcs) : arcs_(std::move(arcs)) {}

  Status Next(EdgeTable* edges) override {
    if (unread_.empty()) RETURN_IF_ERROR(arcs_->Next(&unread_));
    const size_t count = std::min(unread_.size(), kPageRows);
    edges->sources.resize(count);
    edges->targets.resize(count);
    for (size_t i = 0; i < count; ++i) {
      edges->sources[i] = unread_[i].source;
      edges->targets[i] = unread_[i].target;
    }
    unread_ = unread_.subspan(count);
    return Status::OK();
  }

 private:
  const std::unique_ptr<EdgeCursor> arcs_;
  std::span<const Edge> unread_;
};

class SelectionCursor final : public RecordCursor {
 public:
  SelectionCursor(const Graph& graph, SourceSelection selection, std::vector<std::string> columns)
      : graph_(graph), selection_(std::move(selection)) {
    query_.columns = std::move(columns);
    query_.limit = kPageRows;
    if (selection_.sources) return;
    const ScanOptions options{.first_source = selection_.first};
    if (query_.columns->empty() && graph.schema().edge_key.empty()) {
      scan_ = std::make_unique<BareRecordCursor>(graph.NewEdgeCursor({}, options));
    } else {
      scan_ = graph.NewRecordCursor({}, options, query_.columns);
    }
  }

  Status Next(EdgeTable* edges) override {
    edges->Reset({});
    for (std::vector<VertexId>* ids : {&edges->sources, &edges->targets}) {
      ids->reserve(kBatchBytes / sizeof(Edge) + kPageRows);
    }
    while (!is_finished_ && !IsFull(*edges)) {
      RETURN_IF_ERROR(scan_ != nullptr ? ReadScanPage() : ReadRowPage());
      AppendPage(edges);
    }
    return Status::OK();
  }

 private:
  static bool IsFull(const EdgeTable& edges) {
    size_t bytes = 2 * sizeof(VertexId) * edges.size();
    for (const PropertyColumn& column : edges.columns) bytes += column.GetMemoryBytes();
    return edges.size() > 0 && bytes >= kBatchBytes;
  }

  Status ReadScanPage() {
    RETURN_IF_ERROR(scan_->Next(&page_));
    is_finished_ = page_.size() == 0 || page_.sources.back() > selection_.last;
    page_end_ = static_cast<size_t>(std::ranges::upper_bound(page_.sources, selection_.last) -
                                    page_.sources.begin());
    return Status::OK();
  }

  Status ReadRowPage() {
    page_end_ = 0;
    is_finished_ = source_index_ == selection_.sources->size();
    if (is_finished_) return Status::OK();
    RETURN_IF_ERROR(graph_.GetEdges({}, (*selection_.sources)[source_index_], query_, &page_,
                                    &query_.page_token));
    if (query_.page_token.empty()) ++source_index_;
    page_end_ = page_.size();
    return Status::OK();
  }

  void AppendPage(EdgeTable* edges) const {
    if (!selection_.half) return AppendRows(0, page_end_, edges);
    const bool is_upper = selection_.half == Direction::kOut;
    const std::vector<VertexId>& lower = is_upper ? page_.sources : page_.targets;
    const std::vector<VertexId>& upper = is_upper ? page_.targets : page_.sources;
    for (size_t begin = 0, end = 0; begin < page_end_; begin = end + 1) {
      for (end = begin; end < page_end_ && lower[end] <= upper[end];) ++end;
      AppendRows(begin, end, edges);
    }
  }

  void AppendRows(size_t begin, size_t end, EdgeTable* edges) const {
    if (begin == end) return;
    edges->sources.insert(edges->sources.end(), page_.sources.data() + begin,
                          page_.sources.data() + end);
    edges->targets.insert(edges->targets.end(), page_.targets.data() + begin,
                          page_.targets.data() + end);
    for (size_t i = 0; i < page_.columns.size(); ++i) {
      if (i == edges->columns.size()) edges->columns.emplace_back(page_.columns[i].property());
      edges->columns[i].AppendRange(page_.columns[i], begin, end);
    }
  }

  const Graph& graph_;
  const SourceSelection selection_;
  EdgeQuery query_;
  std::unique_ptr<RecordCursor> scan_;  // Null if the selection lists its sources.
  size_t source_index_ = 0;
  EdgeTable page_;
  size_t page_end_ = 0;
  bool is_finished_ = false;
};

}  // namespace

std::unique_ptr<RecordCursor> NewSelectionCursor(const Graph& graph, SourceSelection selection,
                                                 std::vector<std::string> columns) {
  return std::make_unique<SelectionCursor>(graph, std::move(selection), std::move(columns));
}

}  // namespace tilegraph::python
