#include "adapters/graph/tile_scanner.h"

#include "adapters/graph/view_reader.h"
#include "codec/tile/body_codec.h"
#include "plugin/merge_operator.h"

namespace tilegraph {

using codec::kMaxVertexId;
using rocksdb::Status;

void TileScanner::Seek(Edge cell) {
  next_cell_ = cell;
  last_key_.clear();
}

Status TileScanner::Next(bool* found) {
  *found = false;
  Status status = next_cell_ ? Advance(found) : Status::OK();
  if (!status.ok() && !status.IsCorruption()) next_cell_.reset();
  return status;
}

Status TileScanner::Advance(bool* found) {
  span_ = tiles_.Find(*next_cell_);
  const MergeBypass bundle;
  if (!last_key_.empty() && iterator_->Valid() && iterator_->key() == last_key_) {
    iterator_->Next();
  } else {
    SeekAfresh(iterator_, last_key_.empty() ? tiles_.KeyOf(span_) : last_key_ + '\0');
  }
  last_key_.clear();
  // Only once: a transaction's iterator merges anew, into one buffer, each time that it is asked.
  if (IsOnTile()) value_ = iterator_->value().ToStringView();
  if (!iterator_->status().ok()) return FindDamage();
  TileKey key;
  if (IsOnTile()) {
    last_key_.assign(iterator_->key().ToStringView());
    if (!ParseTileKey(last_key_, &key) || tiles_.Find(key.start).first != key.start) {
      return Status::Corruption("stray key " + iterator_->key().ToString(/*hex=*/true));
    }
  }
  if (tiles_.complete && (!IsOnTile() || key.start != span_.first)) {
    next_cell_ = CellAfter(span_.last);
    last_key_.clear();
    return Status::Corruption("it is missing");
  }
  *found = IsOnTile();
  if (*found) span_ = tiles_.Find(key.start);
  next_cell_ = *found ? CellAfter(span_.last) : std::nullopt;
  return Status::OK();
}

// RocksDB does not say which keys a bad block held, so this searches for the first tile after it
// that a seek can reach, and blames all cells up to there.
Status TileScanner::FindDamage() {
  Status damage = iterator_->status();
  if (!damage.IsCorruption()) return damage;
  const auto fails = [this](VertexId row) {
    SeekAfresh(iterator_, tiles_.KeyOf(tiles_.Find({row, kMaxVertexId})));
    return !iterator_->status().ok();
  };
  VertexId bad = span_.last.source;
  if (!tiles_.complete && span_.last.target == kMaxVertexId && fails(bad)) {
    VertexId step = 1;
    for (; step != 0 && step <= kMaxVertexId - bad && fails(bad + step); step *= 2) bad += step;
    for (step = step == 0 ? VertexId{1} << 63 : step / 2; step != 0; step /= 2) {
      if (step <= kMaxVertexId - bad && fails(bad + step)) bad += step;
    }
    span_.last = tiles_.Find({bad, kMaxVertexId}).last;
  }
  next_cell_ = CellAfter(span_.last);
  return damage;
}

}  // namespace tilegraph
