#include "adapters/graph/base_rows.h"

#include <algorithm>

#include <fmt/core.h>

#include "codec/tile/value.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using codec::kMaxVertexId;
using codec::RowWindow;
using rocksdb::Status;

// Packing takes some 15 ns for each arc, and saves a query some 800 ns. So a tile is packed once
// its hits have lost about as much time as that takes. Fewer than 1% of all queries then pay for
// it.
constexpr uint64_t kArcsPerHit = 64;

void KeepWindow(const RowWindow& window, std::vector<VertexId>* targets) {
  if (window.last != kMaxVertexId) {
    targets->erase(std::ranges::upper_bound(*targets, window.last), targets->end());
  }
  if (window.first != 0) {
    targets->erase(targets->begin(), std::ranges::lower_bound(*targets, window.first));
  }
  if (targets->size() > window.limit) targets->resize(window.limit);
}

}  // namespace

Status KeepIndexes(VertexId vertex, std::span<const uint64_t> indexes,
                   std::vector<VertexId>* targets) {
  if (!indexes.empty() && indexes.back() >= targets->size()) {
    return Status::Corruption(fmt::format("vertex {} has {} neighbours, but its degree exceeds {}",
                                          vertex, targets->size(), indexes.back()));
  }
  std::vector<VertexId> selected(indexes.size());
  for (size_t i = 0; i < indexes.size(); ++i) selected[i] = (*targets)[indexes[i]];
  targets->assign(selected.begin(), selected.end());
  return Status::OK();
}

Status RowSource::Select(VertexId vertex, std::span<const uint64_t> indexes,
                         std::vector<VertexId>* targets) {
  TILEGRAPH_RETURN_IF_ERROR(Read({.source = vertex}, targets));
  return KeepIndexes(vertex, indexes, targets);
}

struct BaseRows::CachedTile final : GraphCache::Value {
  size_t GetMemoryBytes() const override {
    return sizeof *this + (packed ? packed->GetMemoryBytes() : value.capacity());
  }
  bool is_decoded_tile() const override { return packed.has_value(); }

  std::optional<codec::PackedRows> packed;
  std::string value;  // Unless it is packed.
  mutable std::atomic<uint64_t> hit_count = 0;
};

Status BaseRows::Check(const codec::Result& result) {
  return result.ok() ? Status::OK() : ToStatus(result, pieces_.Describe(side_, *span_));
}

void BaseRows::LookUpTile(Edge cell) {
  if (span_ && span_->first <= cell && cell <= span_->last) return;
  span_ = base_.tiles(side_).Find(cell);
  cached_ = base_.cache().Lookup(GetCacheKey());
  body_.reset();
  const auto* const tile = cached_.get<CachedTile>();
  packed_ = tile != nullptr && tile->packed ? &*tile->packed : nullptr;
  if (packed_ != nullptr) base_.cache().CountLookup(/*is_hit=*/true);
}

Status BaseRows::MoveTo(Edge cell, const rocksdb::Slice* prefetched) {
  LookUpTile(cell);
  if (packed_ != nullptr || body_) return Status::OK();
  const auto* const tile = cached_.get<CachedTile>();
  base_.cache().CountLookup(/*is_hit=*/tile != nullptr);
  std::string_view value = tile == nullptr ? std::string_view() : tile->value;
  if (tile == nullptr) TILEGRAPH_RETURN_IF_ERROR(FetchTile(prefetched, &value));
  codec::Body body;
  TILEGRAPH_RETURN_IF_ERROR(Check(codec::ParseBaseTile(value, verify_checksums_, &body)));
  body_ = body;
  if (tile != nullptr) CountHits(1);
  return Status::OK();
}

uint64_t BaseRows::GetHitsToPack() const {
  return body_->seekable() ? body_->arcs() / kArcsPerHit + 1 : 1;
}

// Only the one query that reaches a multiple of the threshold packs the tile.
void BaseRows::CountHits(uint64_t count) {
  const uint64_t before =
      cached_.get<CachedTile>()->hit_count.fetch_add(count, std::memory_order_relaxed);
  if (before % GetHitsToPack() + count >= GetHitsToPack()) TryPackTile();
}

const codec::PackedRows* BaseRows::GetPackedRows(const GraphCache::Handle& handle) {
  const auto* const cached = handle.get<CachedTile>();
  return cached != nullptr && cached->packed ? &*cached->packed : nullptr;
}

Status BaseRows::PrepareTile(const TileSpan& tile, uint64_t row_count, bool reads_whole_rows,
                             const rocksdb::Slice* value) {
  TILEGRAPH_RETURN_IF_ERROR(MoveTo(tile.first, value));
  if (packed_ != nullptr) return Status::OK();
  // A long row counts as several hits, or a tile of few rows would be decoded a hundred times
  // before it is packed. The cap keeps a few samples from decoding a whole hub.
  const uint64_t max_counted_arcs = reads_whole_rows ? UINT64_MAX : 4096;
  const uint64_t rows_in_tile = std::min(tile.last.source - tile.first.source, body_->arcs()) + 1;
  const uint64_t hits_per_row =
      std::min(body_->arcs() / rows_in_tile, max_counted_arcs) / kArcsPerHit + 1;
  if (row_count * hits_per_row == 1) return Status::OK();
  // MoveTo() may just have inserted the tile.
  if (cached_.get<CachedTile>() == nullptr) cached_ = base_.cache().Lookup(GetCacheKey());
  const auto* const cached = cached_.get<CachedTile>();
  if (cached != nullptr && !cached->packed) CountHits(row_count * hits_per_row - 1);
  if (packed_ != nullptr || row_count < GetHitsToPack()) return Status::OK();
  // The cache has no capacity for the packed rows, but these reads alone pay for packing.
  if (std::unique_ptr<CachedTile> packed = PackTile()) {
    packed_ = &*packed->packed;
    uncached_ = std::move(packed);
  }
  return Status::OK();
}

Status BaseRows::FetchTile(const rocksdb::Slice* prefetched, std::string_view* value) {
  rocksdb::ReadOptions options = *reader_.view().options;
  const bool admit = options.fill_cache && base_.AdmitTile();
  if (prefetched == nullptr) {
    if (admit && base_.cache().replaces_blocks()) options.fill_cache = false;
    Status status =
        reader_.GetCommitted(options, base_.tiles(side_).KeyOf(*span_), &fetched_.emplace());
    if (status.IsNotFound()) status = Status::Corruption("it is missing");
    if (!status.ok()) return WithContext(status, pieces_.Describe(side_, *span_));
  }
  *value = (prefetched == nullptr ? &*fetched_ : prefetched)->ToStringView();
  if (!admit) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(Check(codec::VerifyChecksum(*value)));
  auto tile = std::make_unique<CachedTile>();
  tile->value = *value;
  base_.cache().Insert(GetCacheKey(), &tile);
  return Status::OK();
}

// Null after an error, which may not concern the query's own row.
std::unique_ptr<BaseRows::CachedTile> BaseRows::PackTile() const {
  // The parts of a split row are found by their columns, which packed rows no longer have.
  if (span_->first.target != 0 || span_->last.target != kMaxVertexId || body_->empty()) {
    return nullptr;
  }
  std::vector<Edge> arcs;
  PieceReader pieces(base_, reader_);
  if (!body_->Decode(&arcs).ok() ||
      (numbering_ != nullptr && !numbering_->ArcsToIds(arcs, /*sources=*/false, &pieces).ok())) {
    return nullptr;
  }
  auto tile = std::make_unique<CachedTile>();
  tile->packed.emplace(arcs);
  base_.set_packed_bytes_per_arc(tile->GetMemoryBytes() / arcs.size() + 1);
  return tile;
}

void BaseRows::TryPackTile() {
  const uint64_t base_bytes = base_.descriptor().base.bytes;
  const rocksdb::ReadOptions& options = *reader_.view().options;
  if (!options.fill_cache || options.read_tier != rocksdb::kReadAllTier ||
      !base_.cache().CanAddDecodedTile(body_->arcs() * base_.packed_bytes_per_arc(), base_bytes)) {
    return;
  }
  std::unique_ptr<CachedTile> tile = PackTile();
  if (tile == nullptr) return;
  if (!base_.cache().CanAddDecodedTile(tile->GetMemoryBytes(), base_bytes)) return;
  base_.cache().Erase(GetCacheKey());  // A HyperClockCache would keep the old entry.
  GraphCache::Handle handle = base_.cache().Insert(GetCacheKey(), &tile);
  if (handle.get<CachedTile>() == nullptr) return;
  body_.reset();
  cached_ = std::move(handle);
  packed_ = &*cached_.get<CachedTile>()->packed;
}

Status BaseRows::FindRow(VertexId vertex, Row* row) {
  *row = {.exists = base_.has_tiles(), .number = vertex};
  if (numbering_ == nullptr) return Status::OK();
  codec::Numbering::Place place;
  TILEGRAPH_RETURN_IF_ERROR(Locate(vertex, &place));
  *row = {place.exact, place.rank, place.exact ? numbering_->RowOf(place.rank) : 0};
  return Status::OK();
}

Status BaseRows::ReadColumns(const RowWindow& window, std::vector<VertexId>* columns) {
  columns->clear();
  for (RowWindow rest = window;; rest.first = span_->last.target + 1) {
    TILEGRAPH_RETURN_IF_ERROR(MoveTo({rest.source, rest.first}));
    TILEGRAPH_RETURN_IF_ERROR(Check(body_->ReadRow(rest, columns)));
    if (Edge{window.source, window.last} <= span_->last || columns->size() >= window.limit) {
      return Status::OK();
    }
    rest.limit = window.limit - columns->size();
  }
}

Status BaseRows::Read(const RowWindow& window, std::vector<VertexId>* targets) {
  Row row;
  TILEGRAPH_RETURN_IF_ERROR(FindRow(window.source, &row));
  if (!row.exists) {
    targets->clear();
    return Status::OK();
  }
  LookUpTile({row.number, 0});
  // A page of a split row may not need its first tile.
  if (!EndsInsideRow(*span_, row.number)) TILEGRAPH_RETURN_IF_ERROR(MoveTo({row.number, 0}));
  if (packed_ != nullptr) {
    packed_->GetRow(row.number).Read(window, targets);
    return Status::OK();
  }
  return numbering_ == nullptr ? ReadColumns(window, targets)
                               : ReadNumberedRow(row, window, targets);
}

Status BaseRows::ReadNumberedRow(const Row& row, const RowWindow& window,
                                 std::vector<VertexId>* targets) {
  targets->clear();
  const bool plain = numbering_->directory().IsPlainRow(row.rank);
  RowWindow columns{.source = row.number};
  if (plain) {
    const uint64_t offset = numbering_->directory().column_offset();
    codec::Numbering::Place end;
    if (window.first != 0) {
      TILEGRAPH_RETURN_IF_ERROR(Locate(window.first, &end));
      columns.first = offset + end.rank;
    }
    if (window.last != kMaxVertexId) {
      TILEGRAPH_RETURN_IF_ERROR(Locate(window.last + 1, &end));
      if (offset + end.rank <= columns.first) return Status::OK();
      columns.last = offset + end.rank - 1;
    }
    columns.limit = window.limit;
  }
  TILEGRAPH_RETURN_IF_ERROR(ReadColumns(columns, targets));
  const codec::Result result = numbering_->ColumnsToIds(plain, *targets, &pieces_);
  if (!result.ok()) return pieces_.Explain(result);
  KeepWindow(window, targets);
  return Status::OK();
}

Status BaseRows::Contains(Edge arc, bool* present) {
  *present = false;
  Row source;
  TILEGRAPH_RETURN_IF_ERROR(FindRow(arc.source, &source));
  if (!source.exists) return Status::OK();
  LookUpTile({source.number, 0});
  Edge cell = arc;
  if (packed_ == nullptr) {
    Row target;
    TILEGRAPH_RETURN_IF_ERROR(FindRow(arc.target, &target));
    if (!target.exists) return Status::OK();
    cell = {source.number, numbering_ == nullptr
                               ? arc.target
                               : numbering_->ColumnOf(
                                     target.rank, numbering_->directory().IsPlainRow(source.rank))};
    TILEGRAPH_RETURN_IF_ERROR(MoveTo(cell));
  }
  if (packed_ == nullptr) return Check(body_->Contains(cell, present));
  *present = packed_->GetRow(source.number).Contains(arc.target);
  return Status::OK();
}

Status BaseRows::Degree(VertexId vertex, uint64_t* degree) {
  *degree = 0;
  Row row;
  TILEGRAPH_RETURN_IF_ERROR(FindRow(vertex, &row));
  if (!row.exists) return Status::OK();
  for (VertexId first = 0;; first = span_->last.target + 1) {
    TILEGRAPH_RETURN_IF_ERROR(MoveTo({row.number, first}));
    uint64_t part = packed_ == nullptr ? 0 : packed_->GetRow(row.number).size();
    if (packed_ == nullptr) TILEGRAPH_RETURN_IF_ERROR(Check(body_->Degree(row.number, &part)));
    *degree += part;
    if (!EndsInsideRow(*span_, row.number)) return Status::OK();
  }
}

// Appends the columns at `indexes` of the current tile's part of the row, which starts at
// `first_index`. No column is decoded twice.
Status BaseRows::SelectColumns(uint64_t row, std::span<const uint64_t> indexes,
                               uint64_t first_index, std::vector<VertexId>* columns) {
  codec::RowPosition start;  // Of `decoded`.
  std::vector<VertexId> decoded;
  for (uint64_t index : indexes) {
    index -= first_index;
    if (index >= start.index + decoded.size()) {
      if (!decoded.empty()) start = {decoded.back() + 1, start.index + decoded.size()};
      codec::RowPosition position;
      TILEGRAPH_RETURN_IF_ERROR(Check(body_->SeekInRow(row, index, &position)));
      if (position.index > start.index) start = position;
      decoded.clear();
      const size_t limit = body_->seekable() ? index - start.index + 1 : SIZE_MAX;
      TILEGRAPH_RETURN_IF_ERROR(
          Check(body_->ReadRow({row, start.column, kMaxVertexId, limit}, &decoded)));
      if (index - start.index >= decoded.size()) {
        return Check(codec::Result::Corrupt("a row is shorter than its degree"));
      }
    }
    columns->push_back(decoded[index - start.index]);
  }
  return Status::OK();
}

Status BaseRows::Select(VertexId vertex, std::span<const uint64_t> indexes,
                        std::vector<VertexId>* targets) {
  Row row;
  TILEGRAPH_RETURN_IF_ERROR(FindRow(vertex, &row));
  targets->clear();
  if (!row.exists) return KeepIndexes(vertex, indexes, targets);
  TILEGRAPH_RETURN_IF_ERROR(MoveTo({row.number, 0}));
  if (packed_ != nullptr) {
    const codec::PackedRow packed = packed_->GetRow(row.number);
    if (!indexes.empty() && indexes.back() >= packed.size()) {
      return RowSource::Select(vertex, indexes, targets);  // It reports the damage.
    }
    for (const uint64_t index : indexes) targets->push_back(packed[index]);
    return Status::OK();
  }
  // Other rows are short, and their columns are not in the order of the ids.
  if (numbering_ != nullptr && !numbering_->directory().IsPlainRow(row.rank)) {
    return RowSource::Select(vertex, indexes, targets);
  }
  for (uint64_t first_index = 0;;) {
    const bool is_last = !EndsInsideRow(*span_, row.number);
    uint64_t part_degree = 0;
    if (!is_last) TILEGRAPH_RETURN_IF_ERROR(Check(body_->Degree(row.number, &part_degree)));
    const auto end =
        is_last ? indexes.end() : std::ranges::lower_bound(indexes, first_index + part_degree);
    TILEGRAPH_RETURN_IF_ERROR(
        SelectColumns(row.number, {indexes.begin(), end}, first_index, targets));
    indexes = {end, indexes.end()};
    if (indexes.empty()) break;
    first_index += part_degree;
    TILEGRAPH_RETURN_IF_ERROR(MoveTo({row.number, span_->last.target + 1}));
  }
  if (numbering_ == nullptr) return Status::OK();
  const codec::Result result = numbering_->ColumnsToIds(/*in_plain_row=*/true, *targets, &pieces_);
  return result.ok() ? Status::OK() : pieces_.Explain(result);
}

}  // namespace tilegraph
