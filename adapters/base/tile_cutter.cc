#include "adapters/base/tile_cutter.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "adapters/sort/arc_runs.h"
#include "codec/result.h"

namespace tilegraph {

using rocksdb::Status;

TileCutter::TileCutter(const LoadOptions& options, TileSink sink)
    : tile_arcs_(std::min(options.tile_arcs, options.hub_tile_arcs)),
      hub_tile_arcs_(options.hub_tile_arcs),
      long_row_arcs_(std::min(2 * tile_arcs_, hub_tile_arcs_)),
      sink_(std::move(sink)) {}

Status TileCutter::CutAll(EdgeCursor* arcs) {
  TILEGRAPH_RETURN_IF_ERROR(
      ForEachBatch(arcs, [this](std::span<const Edge> batch) { return Add(batch); }));
  if (!held_.empty() && open_.size() < tile_arcs_ / 3) {
    open_.insert(open_.begin(), held_.begin(), held_.end());
    held_.clear();
  }
  return Cut(open_.size());
}

Status TileCutter::Add(std::span<const Edge> arcs) {
  while (!arcs.empty()) {
    // Rows that cannot end the tile need not be told apart.
    size_t count = std::min(arcs.size(), tile_arcs_ - std::min(tile_arcs_, open_.size()));
    if (count > 1 && row_arcs_ + count <= long_row_arcs_ &&
        arcs[count - 1].source != arcs[0].source) {
      const VertexId last_row = arcs[count - 1].source;
      while (arcs[count - 1].source == last_row) --count;
      open_.insert(open_.end(), arcs.begin(), arcs.begin() + static_cast<ptrdiff_t>(count));
      arcs = arcs.subspan(count);
      row_arcs_ = 0;
    }
    if (row_arcs_ == 0 || arcs[0].source != row_)
      TILEGRAPH_RETURN_IF_ERROR(StartRow(arcs[0].source));
    count = 1;
    while (count < arcs.size() && arcs[count].source == row_) ++count;
    TILEGRAPH_RETURN_IF_ERROR(ExtendRow(arcs.first(count)));
    arcs = arcs.subspan(count);
  }
  return Status::OK();
}

Status TileCutter::StartRow(VertexId row) {
  if (row_arcs_ > long_row_arcs_) {
    TILEGRAPH_RETURN_IF_ERROR(Cut(open_.size()));
  } else if (open_.size() >= tile_arcs_) {
    TILEGRAPH_RETURN_IF_ERROR(Cut(0));
    held_ = std::exchange(open_, {});
    open_.reserve(tile_arcs_ + tile_arcs_ / 8);
  }
  row_ = row;
  row_begin_ = open_.size();
  row_arcs_ = 0;
  return Status::OK();
}

Status TileCutter::ExtendRow(std::span<const Edge> arcs) {
  assert(arcs.front().source == row_ && arcs.back().source == row_);
  open_.insert(open_.end(), arcs.begin(), arcs.end());
  row_arcs_ += arcs.size();
  if (row_arcs_ <= long_row_arcs_) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(Cut(std::exchange(row_begin_, 0)));
  while (open_.size() > hub_tile_arcs_) TILEGRAPH_RETURN_IF_ERROR(Cut(hub_tile_arcs_));
  return Status::OK();
}

Status TileCutter::Cut(size_t count) {
  assert(count <= open_.size());
  if (!held_.empty()) TILEGRAPH_RETURN_IF_ERROR(sink_(std::exchange(held_, {})));
  if (count == 0) return Status::OK();
  std::vector<Edge> rest(open_.begin() + static_cast<ptrdiff_t>(count), open_.end());
  open_.resize(count);
  return sink_(std::exchange(open_, std::move(rest)));
}

}  // namespace tilegraph
