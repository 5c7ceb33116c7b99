#include "adapters/graph/legacy/format1_rows.h"

#include <algorithm>

#include "plugin/merge_operator.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using codec::RowWindow;
using rocksdb::Status;

// Appends the tile's part of the window, until `targets` has as many as the limit.
codec::Result AppendRow(const codec::TileReader& tile, const RowWindow& expected,
                        std::vector<VertexId>* targets) {
  std::vector<VertexId> more;
  // Removes can leave a window short. Doubling it keeps many from costing much.
  size_t min_limit = 1;
  for (VertexId first = expected.first; targets->size() < expected.limit; min_limit *= 2) {
    RowWindow window{expected.source, first, expected.last,
                     std::max(expected.limit - targets->size(), min_limit)};
    TILEGRAPH_RETURN_IF_ERROR(tile.ReadRow(&window, &more));
    targets->insert(targets->end(), more.begin(), more.end());
    if (window.last >= expected.last) break;
    first = window.last + 1;
    min_limit = std::min(window.limit, size_t{1} << 15);
  }
  if (targets->size() > expected.limit) targets->resize(expected.limit);
  return {};
}

}  // namespace

std::string Format1Rows::DescribeCurrentTile() const {
  return DescribeTile(base_.graph(), Section::kBase, side_, span_);
}

Status Format1Rows::Check(const codec::Result& result) const {
  return result.ok() ? Status::OK() : ToStatus(result, DescribeCurrentTile());
}

Status Format1Rows::MoveTo(Edge cell) {
  if (tile_ && span_.first <= cell && cell <= span_.last) return Status::OK();
  tile_.reset();
  fetched_.Reset();
  span_ = base_.tiles(side_).Find(cell);
  const MergeBypass bundle;
  const Status status =
      reader_.GetCommitted(*reader_.view().options, base_.tiles(side_).KeyOf(span_), &fetched_);
  if (!status.ok() && !status.IsNotFound()) return WithContext(status, DescribeCurrentTile());
  value_ = fetched_.ToStringView();
  // An empty tile has no key.
  const codec::Result result =
      tile_.emplace().Open({&value_, status.ok() ? 1U : 0U}, verify_checksums_);
  if (!result.ok()) tile_.reset();
  return Check(result);
}

Status Format1Rows::Read(const RowWindow& window, std::vector<VertexId>* targets) {
  targets->clear();
  for (VertexId first = window.first;; first = span_.last.target + 1) {
    TILEGRAPH_RETURN_IF_ERROR(MoveTo({window.source, first}));
    TILEGRAPH_RETURN_IF_ERROR(Check(AppendRow(*tile_, window, targets)));
    if (Edge{window.source, window.last} <= span_.last || targets->size() >= window.limit) {
      return Status::OK();
    }
  }
}

Status Format1Rows::Contains(Edge arc, bool* present) {
  TILEGRAPH_RETURN_IF_ERROR(MoveTo(arc));
  return Check(tile_->Contains(arc, present));
}

Status Format1Rows::Degree(VertexId vertex, uint64_t* degree) {
  *degree = 0;
  for (VertexId first = 0;; first = span_.last.target + 1) {
    uint64_t part = 0;
    TILEGRAPH_RETURN_IF_ERROR(MoveTo({vertex, first}));
    TILEGRAPH_RETURN_IF_ERROR(Check(tile_->Degree(vertex, &part)));
    *degree += part;
    if (!EndsInsideRow(span_, vertex)) return Status::OK();
  }
}

}  // namespace tilegraph
