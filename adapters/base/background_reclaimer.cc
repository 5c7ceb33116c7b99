#include "adapters/base/background_reclaimer.h"

#include "adapters/base/flushing.h"
#include "adapters/base/reclaim.h"
#include "adapters/base/throttled_writer.h"

namespace tilegraph {

using Properties = rocksdb::DB::Properties;

void BackgroundReclaimer::AddFold(const std::shared_ptr<const Base>& base,
                                  uint64_t obsolete_bytes) {
  const rocksdb::Options host = store_.db->GetOptions(store_.column_family);
  // Under the first, a flush would involve the host's column families.
  if (host.atomic_flush || host.disable_auto_compactions) return;
  obsolete_bytes_ += obsolete_bytes;
  needs_flush_ = true;
  if (AreEmptyTilesSignificant(base->descriptor())) {
    empty_tile_prefixes_[base->graph()] =
        EpochPrefix(base->graph(), Section::kLive, base->descriptor().creation_epoch);
  }
}

bool BackgroundReclaimer::Poll(bool more_folds_follow) {
  // The compaction may rewrite files of all graphs, so it waits until it frees a share of them.
  constexpr uint64_t kTableBytesPerObsoleteByte = 8;
  if (needs_flush_) {
    if (more_folds_follow && obsolete_bytes_ * kTableBytesPerObsoleteByte <
                                 GetIntProperty(store_, Properties::kLiveSstFilesSize)) {
      return true;
    }
    if (!TryStartFlush(store_)) return true;
    obsolete_bytes_ = 0;
    needs_flush_ = false;
  } else if (!empty_tile_prefixes_.empty() && !more_folds_follow && !IsCompacting()) {
    needs_flush_ = WriteCompactionMarkers().ok();
    empty_tile_prefixes_.clear();
  }
  return needs_flush_ || !empty_tile_prefixes_.empty();
}

bool BackgroundReclaimer::IsCompacting() const {
  // Work goes through these states in this order, so none is missed.
  return GetIntProperty(store_, Properties::kNumImmutableMemTable) > 0 ||
         GetIntProperty(store_, Properties::kCompactionPending) > 0 ||
         GetIntProperty(store_, Properties::kNumRunningCompactions) > 0;
}

// A merge cannot delete its key, so the cuts have left empty tiles for the filter of a second
// compaction. Deletes of two unused keys around them bring that about.
rocksdb::Status BackgroundReclaimer::WriteCompactionMarkers() {
  rocksdb::WriteBatch batch;
  for (const auto& [graph, prefix] : empty_tile_prefixes_) {
    TILEGRAPH_RETURN_IF_ERROR(batch.Delete(store_.column_family, prefix));
    TILEGRAPH_RETURN_IF_ERROR(batch.Delete(store_.column_family, prefix + '\xff'));
  }
  return ThrottledWriter(store_).TryWrite(&batch);
}

}  // namespace tilegraph
