#include "adapters/graph/base_scanner.h"

#include <algorithm>

#include "codec/tile/format1/tile_reader.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// A band is a tile.
class OrderedScanner final : public BaseScanner {
 public:
  OrderedScanner(const Base& base, Direction side, rocksdb::Iterator* iterator)
      : BaseScanner(base, side, iterator) {}

  Status Seek(VertexId row) override {
    codec::Numbering::Place place;
    if (numbering_ != nullptr && row != 0) TILEGRAPH_RETURN_IF_ERROR(Locate(row, &place));
    // The tile before the next vertex's also covers the ids between them.
    const uint64_t rank = place.rank - (place.exact || place.rank == 0 ? 0 : 1);
    tiles_.Seek({numbering_ == nullptr ? row : rank, 0});
    held_.reset();
    return Status::OK();
  }

  Status Next(Band* band, bool* found) override {
    *band = {};
    *found = false;
    if (!held_ && base_.has_tiles()) {
      Status status = ReadTile(band);
      if (!status.ok()) return status;
    }
    for (const auto& [piece, status] : pieces_.failed()) {
      if (reported_.insert(piece).second) return status;
    }
    *found = held_.has_value();
    if (*found) *band = *std::exchange(held_, std::nullopt);
    return Status::OK();
  }

 private:
  Status Locate(VertexId id, codec::Numbering::Place* place) {
    const codec::Result result = numbering_->Locate(id, &pieces_, place);
    return result.ok() ? Status::OK() : pieces_.Explain(result);
  }

  // Leaves the tile in `held_`, or sets the span of `damaged`.
  Status ReadTile(Band* damaged) {
    bool found = false;
    Status status = tiles_.Next(&found);
    if (status.ok() && !found) return status;
    size_t bytes = 0;
    codec::Result result;
    if (status.ok()) {
      bytes = tiles_.value().size();
      result = DecodeTile(&arcs_);
      if (result.ok() && numbering_ != nullptr) result = Translate();
    }
    const TileSpan span = pieces_.HostSpan(tiles_.span());
    if (status.ok() && result.ok()) {
      held_ = {span, arcs_, 1, bytes};
      return status;
    }
    damaged->span = span;
    const std::string place = DescribeTile(base_.graph(), Section::kBase, side_, span);
    return status.ok() ? ToStatus(result, place) : WithContext(status, place);
  }

  // Leaves out the arcs whose ends lie in damaged pieces of the numbering.
  codec::Result Translate() {
    if (pieces_.failed().empty()) {
      codec::Result result = ToHostIds(arcs_);
      if (result.ok() || pieces_.failed().empty()) return result;
      // Some arcs are translated already, and the iterator has moved.
      bool found = false;
      tiles_.Seek(tiles_.span().first);
      if (!tiles_.Next(&found).ok()) return result;
      TILEGRAPH_RETURN_IF_ERROR(DecodeTile(&arcs_));
    }
    size_t kept = 0;
    for (Edge arc : arcs_) {
      if (ToHostIds({&arc, 1}).ok()) arcs_[kept++] = arc;
    }
    arcs_.resize(kept);
    std::ranges::sort(arcs_);
    return {};
  }

  std::vector<Edge> arcs_;
  std::optional<Band> held_;  // Waits while damage to the numbering is reported.
  std::set<size_t> reported_;
};

}  // namespace

std::unique_ptr<BaseScanner> BaseScanner::New(const Base& base, Direction side,
                                              rocksdb::Iterator* iterator) {
  if (base.numbering() != nullptr && !base.numbering()->keeps_row_order()) {
    return NewReorderedScanner(base, side, iterator);
  }
  return std::make_unique<OrderedScanner>(base, side, iterator);
}

codec::Result BaseScanner::DecodeTile(std::vector<Edge>* arcs) const {
  const std::string_view value = tiles_.value();
  if (base_.descriptor().format1_grid) {
    codec::TileReader tile;
    TILEGRAPH_RETURN_IF_ERROR(tile.Open({&value, 1}, /*verify_checksums=*/true));
    TILEGRAPH_RETURN_IF_ERROR(tile.Decode(arcs));
  } else {
    codec::Body body;
    arcs->clear();
    TILEGRAPH_RETURN_IF_ERROR(codec::ParseBaseTile(value, /*verify_checksum=*/true, &body));
    TILEGRAPH_RETURN_IF_ERROR(body.Decode(arcs));
  }
  if (arcs->empty() ||
      (tiles_.span().first <= arcs->front() && arcs->back() <= tiles_.span().last)) {
    return {};
  }
  return codec::Result::Corrupt("it holds arcs outside its bounds");
}

}  // namespace tilegraph
