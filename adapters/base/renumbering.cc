#include "adapters/base/renumbering.h"

#include <algorithm>

#include "codec/numbering/small_sort.h"

namespace tilegraph {

using codec::NumberingKind;
using rocksdb::Status;

Status ChangedWhileRead() { return Status::Busy("the graph changed while it was read"); }

Renumbering::Renumbering(const VertexStatistics& statistics, NumberingKind kind,
                         std::vector<uint32_t> classes)
    : statistics_(statistics),
      plan_(kind, statistics.ids, std::move(classes),
            kind == NumberingKind::kRank ? std::vector<uint32_t>() : statistics.plain_rows),
      numbers_(codec::NumbersOf(plan_.classes, plan_.directory.class_count)) {}

Status Renumbering::Apply(std::span<Edge> arcs) const {
  // In a pass of its own, so that the cache misses overlap.
  std::vector<uint32_t> columns(arcs.size());
  for (size_t i = 0; i < arcs.size(); ++i) {
    const size_t ahead = std::min(i + VertexTable::kPrefetchDistance, arcs.size() - 1);
    statistics_.ranks.Prefetch(arcs[ahead].target);
    columns[i] = statistics_.FindRank(arcs[i].target) - 1;
    if (columns[i] == UINT32_MAX) return ChangedWhileRead();
  }
  const uint64_t offset = plan_.directory.column_offset();
  const bool numbers_are_ranks = plan_.directory.kind == NumberingKind::kRank;
  uint32_t rank = UINT32_MAX;
  for (size_t begin = 0, end = 0; begin < arcs.size(); begin = end) {
    for (; end < arcs.size() && arcs[end].source == arcs[begin].source; ++end) {
      const size_t ahead = std::min(end + VertexTable::kPrefetchDistance, arcs.size() - 1);
      if (!numbers_are_ranks) __builtin_prefetch(&numbers_[columns[ahead]]);
    }
    // Most vertices have a row, so the next rank is likely.
    if (++rank >= statistics_.ids.size() || statistics_.ids[rank] != arcs[begin].source) {
      rank = statistics_.FindRank(arcs[begin].source) - 1;
    }
    if (rank == UINT32_MAX) return ChangedWhileRead();
    if (!plan_.directory.IsPlainRow(rank)) {
      const std::span<uint32_t> row(&columns[begin], end - begin);
      for (uint32_t& column : row) column = numbers_[column];
      codec::SortRanks(row);
    }
    const uint64_t row = keeps_row_order() ? rank : numbers_[rank];
    for (size_t i = begin; i < end; ++i) arcs[i] = {row, offset + columns[i]};
  }
  return Status::OK();
}

uint64_t Renumbering::EstimateBytes() const {
  constexpr size_t kSamplePieces = 4;
  constexpr uint64_t kBytesPerKey = 20;
  const codec::NumberingDirectory& directory = plan_.directory;
  const size_t pieces = directory.pieces.size();
  std::string bytes;
  uint64_t sampled_ranks = 0;
  for (size_t piece = 0; piece < pieces; piece += (pieces + kSamplePieces - 1) / kSamplePieces) {
    plan_.EncodePiece(piece, &bytes);
    sampled_ranks += directory.RanksIn(piece);
  }
  const uint64_t in_pieces =
      bytes.size() * directory.vertices / std::max<uint64_t>(sampled_ranks, 1);
  bytes.clear();
  directory.EncodeTo(&bytes);
  return in_pieces + bytes.size() + (pieces + 1) * kBytesPerKey;
}

}  // namespace tilegraph
