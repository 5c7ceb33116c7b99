// Lays a row's live changes over the row of the base.

#pragma once

#include <algorithm>

#include "adapters/graph/base_rows.h"
#include "adapters/graph/query.h"
#include "codec/tile/changes.h"

namespace tilegraph {

// One direction of the state that a query has found.
class Rows {
 public:
  using Status = rocksdb::Status;
  using RowWindow = codec::RowWindow;

  Rows(Query* query, Direction side, RowSource* base) : query_(query), side_(side), base_(base) {}

  // Replaces `targets` with all from window->first to window->last. The limit only bounds the work:
  // once it is met, window->last is lowered.
  Status ReadSome(RowWindow* window, std::vector<VertexId>* targets) {
    TILEGRAPH_RETURN_IF_ERROR(query_->ReadChanges(side_, window, &changes_));
    RowWindow in_base = *window;
    in_base.limit += std::min(changes_.size(), SIZE_MAX - in_base.limit);  // Some may be removed.
    TILEGRAPH_RETURN_IF_ERROR(base_->Read(in_base, targets));
    if (targets->size() == in_base.limit) window->last = targets->back();
    while (!changes_.empty() && changes_.back().edge.target > window->last) {
      changes_ = changes_.first(changes_.size() - 1);
    }
    ApplyChanges(targets);
    return Status::OK();
  }

  // May read the live tile several times.
  Status ReadPage(VertexId vertex, const NeighborRange& range, std::vector<VertexId>* targets) {
    targets->clear();
    std::vector<VertexId> more;
    // Doubling the window keeps a long run of removes from costing much.
    size_t min_limit = 1;
    for (VertexId first = range.first; targets->size() < range.limit; min_limit *= 2) {
      RowWindow window{vertex, first, codec::kMaxVertexId,
                       std::max(range.limit - targets->size(), min_limit)};
      TILEGRAPH_RETURN_IF_ERROR(ReadSome(&window, &more));
      targets->insert(targets->end(), more.begin(), more.end());
      if (window.last == codec::kMaxVertexId) break;
      first = window.last + 1;
      min_limit = std::min(window.limit, size_t{1} << 15);
    }
    return Status::OK();
  }

  Status Contains(Edge arc, bool* present) {
    RowWindow cell{arc.source, arc.target, arc.target};
    TILEGRAPH_RETURN_IF_ERROR(query_->ReadChanges(side_, &cell, &changes_));
    if (changes_.empty()) return base_->Contains(arc, present);
    *present = changes_[0].type == ChangeType::kAdd;
    return Status::OK();
  }

  Status Degree(VertexId vertex, uint64_t* degree) {
    *degree = query_->FindCachedDegree(side_, vertex);
    if (*degree != RowChanges::kUnknownCount) return Status::OK();
    RowWindow row{.source = vertex};
    TILEGRAPH_RETURN_IF_ERROR(query_->ReadChanges(side_, &row, &changes_));
    if (const RowChanges* extended = query_->row_changes()) *degree = extended->degree;
    if (*degree != RowChanges::kUnknownCount) return Status::OK();
    // In format 1, the tiles of the base may change too.
    const RowChanges* const cached =
        query_->base().descriptor().format1_grid ? nullptr : query_->row_changes();
    TILEGRAPH_RETURN_IF_ERROR(base_->Degree(vertex, degree));
    if (!changes_.empty()) TILEGRAPH_RETURN_IF_ERROR(AddChangesToDegree(row, degree));
    if (cached != nullptr) cached->degree = *degree;
    return Status::OK();
  }

  // As RowSource::Select(), for a row of that `degree`.
  Status Select(VertexId vertex, uint64_t degree, std::span<const uint64_t> indexes,
                std::vector<VertexId>* targets);

 private:
  // Decoding this many arcs takes about as long as one lookup in the base.
  static constexpr uint64_t kArcsPerLookup = 40;

  // Changes are written blind, so only the base can tell which of them count.
  Status AddChangesToDegree(const RowWindow& row, uint64_t* degree) {
    query_->CountBaseLookups(changes_.size() + std::min(*degree / 8, 4 * changes_.size()));
    if (changes_.size() * kArcsPerLookup >= *degree) {
      std::vector<VertexId> targets;
      TILEGRAPH_RETURN_IF_ERROR(base_->Read(row, &targets));
      ApplyChanges(&targets);
      *degree = targets.size();
      return Status::OK();
    }
    for (const EdgeChange& change : changes_) {
      bool present = false;
      TILEGRAPH_RETURN_IF_ERROR(base_->Contains(change.edge, &present));
      *degree = *degree + (change.type == ChangeType::kAdd ? 1 : 0) - (present ? 1 : 0);
    }
    return Status::OK();
  }

  void ApplyChanges(std::vector<VertexId>* targets) const {
    codec::ApplyChanges(
        changes_, [](Edge arc) { return arc.target; }, targets);
  }

  Query* const query_;
  const Direction side_;
  RowSource* const base_;
  std::span<const EdgeChange> changes_;
};

}  // namespace tilegraph
