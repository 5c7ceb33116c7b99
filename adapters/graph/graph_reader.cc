// The GraphReader without a filter.

#include <algorithm>
#include <array>

#include "adapters/graph/batch_rows.h"
#include "tilegraph/adjacency.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

class PinnedGraphReader final : public GraphReader {
 public:
  PinnedGraphReader(const GraphImpl& graph, const ReadView& view)
      : graph_(graph),
        reader_(graph.NewReader(view)),
        query_(graph, &reader_),
        sides_{BatchRows(graph, Direction::kOut), BatchRows(graph, Direction::kIn)} {
    query_.Pin();
  }

  GraphKind kind() const override { return graph_.kind(); }
  ReadView view() const override { return reader_.view(); }

  Status ReadNeighbors(std::span<const VertexId> vertices, Direction direction, size_t limit,
                       VertexLists* lists) override {
    return ReadLists(vertices, direction, limit, nullptr, lists);
  }

  Status SelectNeighbors(std::span<const VertexId> vertices, Direction direction, size_t count,
                         IndexSelector* selector, VertexLists* lists) override {
    return ReadLists(vertices, direction, count, selector, lists);
  }

  Status ReadDegrees(std::span<const VertexId> vertices, Direction direction,
                     std::vector<uint64_t>* degrees) override {
    degrees->assign(vertices.size(), 0);
    TILEGRAPH_RETURN_IF_ERROR(
        FindRows(vertices, direction, /*reads_whole_rows=*/false, [&](size_t position, Rows* rows) {
          return rows->Degree(vertices[position], &(*degrees)[position]);
        }));
    for (size_t i = 0; i < vertices.size(); ++i) (*degrees)[i] += packed_rows_[i].size();
    return Status::OK();
  }

 private:
  // A result that was not read from a packed row, in `decoded_`.
  struct DecodedList {
    size_t position;
    size_t offset;
    size_t size;
  };

  Status FindRows(std::span<const VertexId> vertices, Direction direction, bool reads_whole_rows,
                  const BatchRows::RowCallback& read_row) {
    TILEGRAPH_RETURN_IF_ERROR(graph_.ToStoredDirection(&direction));
    return query_.Run([&] {
      decoded_.clear();
      decoded_lists_.clear();
      return sides_[static_cast<size_t>(direction)].Find(&query_, vertices, reads_whole_rows,
                                                         read_row, &packed_rows_);
    });
  }

  Status ReadLists(std::span<const VertexId> vertices, Direction direction, size_t limit,
                   IndexSelector* selector, VertexLists* lists) {
    const auto read_row = [&](size_t position, Rows* rows) {
      TILEGRAPH_RETURN_IF_ERROR(
          selector == nullptr || limit == 0
              ? DecodeRow(rows, vertices[position], limit)
              : SelectInRow(rows, vertices[position], position, limit, selector));
      decoded_lists_.push_back({position, decoded_.size(), row_.size()});
      decoded_.insert(decoded_.end(), row_.begin(), row_.end());
      return Status::OK();
    };
    if (Status status = FindRows(vertices, direction, limit == kNoLimit, std::cref(read_row));
        !status.ok()) {
      lists->Clear();
      return status;
    }

    std::vector<uint64_t>& offsets = lists->offsets;
    offsets.clear();
    offsets.resize(vertices.size() + 1);
    for (const DecodedList& list : decoded_lists_) offsets[list.position + 1] = list.size;
    for (size_t i = 0; i < vertices.size(); ++i) {
      offsets[i + 1] += offsets[i] + std::min(packed_rows_[i].size(), limit);
    }
    lists->vertices.resize(offsets.back());
    VertexId* const targets = lists->vertices.data();
    for (const DecodedList& list : decoded_lists_) {
      std::copy_n(decoded_.data() + list.offset, list.size, targets + offsets[list.position]);
    }
    constexpr size_t kPrefetchDistance = 8;
    for (size_t i = 0; i < vertices.size(); ++i) {
      packed_rows_[std::min(i + kPrefetchDistance, vertices.size() - 1)].Prefetch();
      const codec::PackedRow row = packed_rows_[i];
      if (selector == nullptr || row.size() <= limit) {
        row.CopyTo(0, std::min(row.size(), limit), targets + offsets[i]);
        continue;
      }
      const std::span<uint64_t> selected(targets + offsets[i], limit);
      selector->SelectIndexes(i, row.size(), selected);
      for (uint64_t& element : selected) element = row[element];
    }
    return Status::OK();
  }

  // These two leave their result in `row_`.

  Status DecodeRow(Rows* rows, VertexId vertex, size_t limit) {
    codec::RowWindow whole_row{.source = vertex};
    TILEGRAPH_RETURN_IF_ERROR(limit == kNoLimit ? rows->ReadSome(&whole_row, &row_)
                                                : rows->ReadPage(vertex, {0, limit}, &row_));
    row_.resize(std::min(row_.size(), limit));
    return Status::OK();
  }

  Status SelectInRow(Rows* rows, VertexId vertex, size_t position, size_t count,
                     IndexSelector* selector) {
    // A shorter row is decoded in less time than it takes to find its degree and a few elements.
    constexpr size_t kMaxShortRow = 512;
    codec::RowWindow window{.source = vertex, .limit = kMaxShortRow};
    TILEGRAPH_RETURN_IF_ERROR(rows->ReadSome(&window, &row_));
    const bool is_complete = window.last == codec::kMaxVertexId;
    uint64_t degree = row_.size();
    if (!is_complete) TILEGRAPH_RETURN_IF_ERROR(rows->Degree(vertex, &degree));
    if (degree <= count) return is_complete ? Status::OK() : DecodeRow(rows, vertex, kNoLimit);

    indexes_.resize(count);
    selector->SelectIndexes(position, degree, indexes_);
    if (is_complete) {
      for (uint64_t& element : indexes_) element = row_[element];
    } else {
      std::vector<uint64_t> sorted = indexes_;
      std::ranges::sort(sorted);
      TILEGRAPH_RETURN_IF_ERROR(rows->Select(vertex, degree, sorted, &row_));
      for (uint64_t& element : indexes_) {
        element =
            row_[static_cast<size_t>(std::ranges::lower_bound(sorted, element) - sorted.begin())];
      }
    }
    row_.swap(indexes_);
    return Status::OK();
  }

  const GraphImpl& graph_;
  ViewReader reader_;
  Query query_;  // Keeps the base, and so the cache, alive for the pins in `sides_`.
  std::array<BatchRows, 2> sides_;

  std::vector<codec::PackedRow> packed_rows_;
  std::vector<VertexId> decoded_;
  std::vector<DecodedList> decoded_lists_;
  std::vector<VertexId> row_;
  std::vector<uint64_t> indexes_;
};

}  // namespace

Status GraphReader::Open(const Graph& graph, const ReadView& view,
                         std::unique_ptr<GraphReader>* reader) {
  if (view.for_update && view.transaction != nullptr) {
    return Status::NotSupported("a traversal takes no locks, so for_update must be false");
  }
  *reader = std::make_unique<PinnedGraphReader>(GraphImpl::Of(graph), view);
  return Status::OK();
}

}  // namespace tilegraph
