// The point queries. Each lays a row's live changes over the row of the base.

#include <algorithm>
#include <numeric>

#include "adapters/graph/rows.h"

namespace tilegraph {
namespace {

using codec::kMaxVertexId;
using codec::RowWindow;
using rocksdb::Status;

// Runs the query, with `read(Rows)` as its body.
template <typename Read>
Status QueryRows(Direction side, Query* query, Read read) {
  return query->RunOnRows(side, [&](RowSource* base) { return read(Rows(query, side, base)); });
}

}  // namespace

Status GraphImpl::HoldArc(const ReadView& view, Edge arc) const {
  if (!view.for_update || view.transaction == nullptr) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(Join(view.transaction));
  // A change locks the smaller end first, so holding that one cannot deadlock with it.
  if (kind() == GraphKind::kUndirected && arc.source > arc.target)
    std::swap(arc.source, arc.target);
  return locks_.HoldArc(Direction::kOut, arc, view.transaction);
}

Status GraphImpl::HoldRow(const ReadView& view, Direction side, VertexId row) const {
  if (!view.for_update || view.transaction == nullptr) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(Join(view.transaction));
  return locks_.HoldRow(side, row, view.transaction);
}

Status GraphImpl::HasEdge(const ReadView& view, VertexId source, VertexId target,
                          bool* present) const {
  *present = false;
  const Edge arc{source, target};
  TILEGRAPH_RETURN_IF_ERROR(HoldArc(view, arc));
  ViewReader reader = NewReader(view);
  Query query(*this, &reader);
  Status status =
      QueryRows(Direction::kOut, &query, [&](Rows rows) { return rows.Contains(arc, present); });
  if (!status.ok()) *present = false;
  return status;
}

Status GraphImpl::Neighbors(const ReadView& view, VertexId vertex, Direction direction,
                            const NeighborRange& range, std::vector<VertexId>* neighbors) const {
  ViewReader reader = NewReader(view);
  return ReadNeighbors(&reader, vertex, direction, range, neighbors);
}

Status GraphImpl::ReadNeighbors(ViewReader* reader, VertexId vertex, Direction direction,
                                const NeighborRange& range,
                                std::vector<VertexId>* neighbors) const {
  Status status = ToStoredDirection(&direction);
  if (status.ok() && reader->for_update()) status = HoldRow(reader->view(), direction, vertex);
  Query query(*this, reader);
  RowWindow window;
  if (status.ok()) {
    status = QueryRows(direction, &query, [&](Rows rows) {
      window = {vertex, range.first, kMaxVertexId, std::max<size_t>(range.limit, 1)};
      return rows.ReadSome(&window, neighbors);
    });
  }
  if (status.ok() && neighbors->size() < range.limit && window.last != kMaxVertexId) {
    // Many removes have left the page short. Only this rare case pays for a snapshot.
    query.Pin();
    status = QueryRows(direction, &query,
                       [&](Rows rows) { return rows.ReadPage(vertex, range, neighbors); });
  }
  neighbors->resize(status.ok() ? std::min(neighbors->size(), range.limit) : 0);
  return status;
}

Status GraphImpl::Degree(const ReadView& view, VertexId vertex, Direction direction,
                         uint64_t* degree) const {
  *degree = 0;
  TILEGRAPH_RETURN_IF_ERROR(ToStoredDirection(&direction));
  TILEGRAPH_RETURN_IF_ERROR(HoldRow(view, direction, vertex));
  ViewReader reader = NewReader(view);
  Query query(*this, &reader);
  Status status =
      QueryRows(direction, &query, [&](Rows rows) { return rows.Degree(vertex, degree); });
  if (!status.ok()) *degree = 0;
  return status;
}

Status GraphImpl::MultiNeighbors(const ReadView& view, std::span<const VertexId> vertices,
                                 Direction direction,
                                 std::vector<std::vector<VertexId>>* lists) const {
  lists->resize(vertices.size());
  std::vector<size_t> order(vertices.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](size_t i) { return vertices[i]; });

  Status status = ToStoredDirection(&direction);
  for (const size_t i : order) {
    if (status.ok()) status = HoldRow(view, direction, vertices[i]);
  }
  ViewReader reader = NewReader(view);
  Query query(*this, &reader);
  query.Pin();
  const auto read_all = [&](Rows rows) {
    for (const size_t i : order) {
      RowWindow row{.source = vertices[i]};
      TILEGRAPH_RETURN_IF_ERROR(rows.ReadSome(&row, &(*lists)[i]));
    }
    return Status::OK();
  };
  if (status.ok()) status = QueryRows(direction, &query, read_all);
  if (!status.ok()) lists->clear();
  return status;
}

Status GraphImpl::CountEdges(const ReadView& view, uint64_t* edges) const {
  *edges = 0;
  const std::unique_ptr<EdgeCursor> cursor = NewEdgeCursor(view, {});
  std::span<const Edge> page;
  do {
    TILEGRAPH_RETURN_IF_ERROR(cursor->Next(&page));
    *edges += page.size();
  } while (!page.empty());
  return Status::OK();
}

}  // namespace tilegraph
