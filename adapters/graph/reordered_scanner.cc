// After a bisection, the rows of consecutive ids lie all over the base. This gathers them for a
// window of ranks at a time, visiting each tile once for each window. Windows grow, so that a short
// look is cheap and a long walk decodes most tiles whole.

#include <algorithm>
#include <cmath>

#include "adapters/graph/base_scanner.h"
#include "codec/tile/value.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

constexpr uint32_t kFirstWindowRanks = 256;
constexpr uint64_t kWindowArcs = uint64_t{1} << 20;
constexpr size_t kBandArcs = 8192;

class ReorderedScanner final : public BaseScanner {
 public:
  ReorderedScanner(const Base& base, Direction side, rocksdb::Iterator* iterator)
      : BaseScanner(base, side, iterator), vertices_(numbering_->directory().vertices) {}

  Status Seek(VertexId row) override {
    codec::Numbering::Place place;
    if (row != 0) TILEGRAPH_RETURN_IF_ERROR(Check(numbering_->Locate(row, &pieces_, &place)));
    rank_ = window_start_ = place.rank;
    rows_.clear();
    hub_column_ = 0;
    window_ranks_ = kFirstWindowRanks;
    return Status::OK();
  }

  Status Next(Band* band, bool* found) override {
    *band = {};
    *found = false;
    if (rank_ == vertices_) return Status::OK();
    VertexId first = 0;
    if (Status status = Check(numbering_->IdOf(rank_, &pieces_, &first)); !status.ok()) {
      band->span = kAllCells;  // No row can be found without all of the numbering.
      rank_ = vertices_;
      return status;
    }
    band->span = {{first, 0}, kAllCells.last};
    if (rank_ == window_start_ + rows_.size() && !IsSplit(rank_)) ReadWindow();
    Status status = rank_ == window_start_ + rows_.size() ? ReadHubTile(band) : TakeRows(band);
    if (status.ok()) status = Check(ToHostIds(band_arcs_));
    band->arcs = band_arcs_;
    *found = status.ok();
    return status;
  }

 private:
  struct Row {
    size_t begin = 0;  // In `window_arcs_`.
    size_t size = 0;
    double share_of_tile = 0;
    size_t tile_bytes = 0;
    size_t error = SIZE_MAX;  // In `errors_`.
  };

  Status Check(const codec::Result& result) {
    return result.ok() ? Status::OK() : pieces_.Explain(result);
  }

  // The whole numbering is loaded by now, so only a rank that it lacks can fail.
  VertexId Id(uint64_t rank) {
    VertexId id = 0;
    return numbering_->IdOf(rank, &pieces_, &id).ok() ? id : codec::kMaxVertexId;
  }

  bool IsSplit(uint32_t rank) const {
    const uint64_t row = numbering_->RowOf(rank);
    return numbering_->directory().IsPlainRow(rank) &&
           EndsInsideRow(base_.tiles(side_).Find({row, 0}), row);
  }

  // Makes the band end with the row before `rank_`.
  void EndBand(Band* band) {
    if (rank_ < vertices_) band->span->last = CellBefore({Id(rank_), 0});
  }

  // A hub may not fit in memory, so it is in no window, and comes a tile at a time.
  Status ReadHubTile(Band* band) {
    const uint64_t row = numbering_->RowOf(rank_);
    if (hub_column_ != 0) band->span->first.target = Id(hub_column_);
    const uint64_t rows[] = {row};
    size_t arcs = 0;
    Status status = ReadRows({row, hub_column_}, rows, &band_arcs_, &arcs, &band->bytes);
    band->tiles = 1;
    hub_column_ = EndsInsideRow(tiles_.span(), row) ? tiles_.span().last.target + 1 : 0;
    if (hub_column_ != 0) {
      band->span->last = CellBefore({band->span->first.source, Id(hub_column_)});
    } else {
      window_start_ = ++rank_;
      rows_.clear();
      EndBand(band);
    }
    return status;
  }

  Status TakeRows(Band* band) {
    band_arcs_.clear();
    const size_t error = rows_[rank_ - window_start_].error;
    for (; rank_ < window_start_ + rows_.size() && band_arcs_.size() < kBandArcs; ++rank_) {
      const Row& row = rows_[rank_ - window_start_];
      if (row.error != error) break;
      const Edge* const arcs = window_arcs_.data() + row.begin;
      band_arcs_.insert(band_arcs_.end(), arcs, arcs + row.size);
      tiles_due_ += row.share_of_tile;
      bytes_due_ += row.share_of_tile * static_cast<double>(row.tile_bytes);
    }
    for (auto [due, given] : {std::pair{&tiles_due_, &band->tiles}, {&bytes_due_, &band->bytes}}) {
      *given = static_cast<uint64_t>(std::lround(std::max(*due, 0.0)));
      *due -= static_cast<double>(*given);
    }
    EndBand(band);
    return error == SIZE_MAX ? Status::OK() : errors_[error];
  }

  void ReadWindow() {
    window_start_ = rank_;
    std::vector<uint64_t> wanted;
    for (uint32_t rank = rank_; rank < vertices_ && wanted.size() < window_ranks_ && !IsSplit(rank);
         ++rank) {
      wanted.push_back(numbering_->RowOf(rank));
    }
    rows_.assign(wanted.size(), {});
    std::ranges::sort(wanted);
    window_arcs_.clear();
    errors_.clear();
    for (std::span<const uint64_t> rest = wanted; !rest.empty();) {
      const uint64_t last_row = base_.tiles(side_).Find({rest[0], 0}).last.source;
      const auto count = std::ranges::upper_bound(rest, last_row) - rest.begin();
      AddRows(rest.first(static_cast<size_t>(count)));
      rest = rest.subspan(static_cast<size_t>(count));
    }
    if (window_arcs_.size() < kWindowArcs / 2) window_ranks_ *= 2;
    if (window_arcs_.size() > kWindowArcs * 2) window_ranks_ = (window_ranks_ + 1) / 2;
  }

  // They all lie in one tile.
  void AddRows(std::span<const uint64_t> rows) {
    size_t tile_arcs = 0;
    uint64_t bytes = 0;
    const Status status = ReadRows({rows[0], 0}, rows, &band_arcs_, &tile_arcs, &bytes);
    if (!status.ok()) errors_.push_back(status);
    size_t next = 0;
    for (const uint64_t number : rows) {
      uint32_t rank = 0;
      if (!numbering_->RankOfRow(number, &pieces_, &rank).ok()) continue;
      Row& row = rows_[rank - window_start_];
      row = {window_arcs_.size() + next, 0, 0, bytes, status.ok() ? SIZE_MAX : errors_.size() - 1};
      for (; next < band_arcs_.size() && band_arcs_[next].source == number; ++next) ++row.size;
      if (row.size > 0)
        row.share_of_tile = static_cast<double>(row.size) / static_cast<double>(tile_arcs);
    }
    window_arcs_.insert(window_arcs_.end(), band_arcs_.begin(), band_arcs_.end());
  }

  // Replaces `arcs` with those of ascending `rows` in the tile that holds `cell`.
  Status ReadRows(Edge cell, std::span<const uint64_t> rows, std::vector<Edge>* arcs,
                  size_t* tile_arcs, uint64_t* bytes) {
    bool found = false;
    tiles_.Seek(cell);
    Status status = tiles_.Next(&found);
    codec::Result result;
    if (status.ok()) {
      *bytes = tiles_.value().size();
      result = PickRows(rows, arcs, tile_arcs);
      if (result.ok()) return status;
    }
    arcs->clear();
    const std::string place = pieces_.Describe(side_, tiles_.span());
    return status.ok() ? ToStatus(result, place) : WithContext(status, place);
  }

  codec::Result PickRows(std::span<const uint64_t> rows, std::vector<Edge>* arcs,
                         size_t* tile_arcs) const {
    constexpr size_t kArcsPerLookup = 80;  // About what a whole tile's decoding does in that time.
    codec::Body body;
    TILEGRAPH_RETURN_IF_ERROR(
        codec::ParseBaseTile(tiles_.value(), /*verify_checksum=*/true, &body));
    *tile_arcs = std::max<size_t>(body.arcs(), 1);
    if (!body.seekable() || rows.size() * kArcsPerLookup > *tile_arcs) {
      TILEGRAPH_RETURN_IF_ERROR(DecodeTile(arcs));
      auto row = rows.begin();
      std::erase_if(*arcs, [&](const Edge& arc) {
        while (row != rows.end() && *row < arc.source) ++row;
        return row == rows.end() || *row != arc.source;
      });
      return {};
    }
    arcs->clear();
    std::vector<VertexId> columns;
    for (const uint64_t row : rows) {
      columns.clear();
      TILEGRAPH_RETURN_IF_ERROR(body.ReadRow({.source = row}, &columns));
      for (const VertexId column : columns) arcs->push_back({row, column});
    }
    return {};
  }

  const uint32_t vertices_;
  uint32_t rank_ = 0;  // Of the next row.
  uint64_t hub_column_ = 0;

  size_t window_ranks_ = kFirstWindowRanks;
  uint32_t window_start_ = 0;
  std::vector<Row> rows_;  // By rank, from `window_start_` on.
  std::vector<Edge> window_arcs_;
  std::vector<Status> errors_;

  std::vector<Edge> band_arcs_;
  double tiles_due_ = 0;  // What rounding has left over for the next band.
  double bytes_due_ = 0;
};

}  // namespace

std::unique_ptr<BaseScanner> NewReorderedScanner(const Base& base, Direction side,
                                                 rocksdb::Iterator* iterator) {
  return std::make_unique<ReorderedScanner>(base, side, iterator);
}

}  // namespace tilegraph
