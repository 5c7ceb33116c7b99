#include "adapters/graph/piece_reader.h"

#include <fmt/core.h>

#include "plugin/status.h"

namespace tilegraph {

using rocksdb::Status;

codec::Result PieceReader::Fetch(size_t piece, std::string* bytes) {
  if (const auto known = failed_.find(piece); known != failed_.end()) {
    last_failure_ = &known->second;
  } else {
    const std::string key = BaseKey(base_.graph(), base_.epoch(), BasePart::kNumberingPiece, piece);
    const Status status = ReadBaseValue(keys_, key, bytes);
    if (status.ok()) return {};
    Fail(piece, status);
  }
  return codec::Result::Corrupt("a piece of the numbering cannot be read");
}

void PieceReader::Reject(size_t piece, const codec::Result& reason) {
  Fail(piece, Status::Corruption(reason.ToString()));
}

void PieceReader::Fail(size_t piece, const Status& status) {
  const auto& [first, last] = base_.numbering()->directory().pieces[piece];
  const std::string place =
      fmt::format("{}, numbering of vertices {} to {}", DescribeGraph(base_.graph()), first, last);
  last_failure_ = &(failed_[piece] = WithContext(status, place));
}

Status PieceReader::Explain(const codec::Result& result) {
  const Status* const failure = std::exchange(last_failure_, nullptr);
  return failure != nullptr ? *failure : ToStatus(result, DescribeGraph(base_.graph()));
}

VertexId PieceReader::NearestId(uint64_t rank) {
  const auto& pieces = base_.numbering()->directory().pieces;
  VertexId id = 0;
  if (base_.numbering()->IdOf(rank, this, &id).ok()) return id;
  last_failure_ = nullptr;
  return pieces[std::min<size_t>(rank / codec::kPieceRanks, pieces.size() - 1)].first_id;
}

Edge PieceReader::HostCell(Edge start) {
  if (start == kAllCells.first) return start;
  // Only a plain row is ever cut, so a column is a rank.
  const uint64_t offset = base_.numbering()->directory().column_offset();
  return {NearestId(start.source), start.target == 0 ? 0 : NearestId(start.target - offset)};
}

TileSpan PieceReader::HostSpan(const TileSpan& tile) {
  if (base_.numbering() == nullptr) return tile;
  TileSpan span{HostCell(tile.first), kAllCells.last, tile.range};
  if (const std::optional<Edge> next = CellAfter(tile.last)) {
    const Edge start = HostCell(*next);
    span.last = start == kAllCells.first ? start : CellBefore(start);
  }
  return span;
}

std::string PieceReader::Describe(Direction side, const TileSpan& tile) {
  if (base_.numbering() == nullptr || base_.numbering()->keeps_row_order()) {
    return DescribeTile(base_.graph(), Section::kBase, side, HostSpan(tile));
  }
  return fmt::format("{}, {} {} of the reordered vertices", DescribeGraph(base_.graph()),
                     side == Direction::kIn ? "in-tile" : "tile", tile.range);
}

rocksdb::Status PieceReader::GetRank(VertexId vertex, uint64_t* rank, bool* is_exact) {
  codec::Numbering::Place found{.exact = true};
  if (base_.numbering() != nullptr) {
    const codec::Result result = base_.numbering()->Locate(vertex, this, &found);
    if (!result.ok()) return Explain(result);
  }
  *rank = base_.numbering() == nullptr ? vertex : found.rank;
  if (is_exact != nullptr) *is_exact = found.exact;
  return rocksdb::Status::OK();
}

}  // namespace tilegraph
