// Frees the disk space that background folds have made obsolete. It only starts flushes, whose
// files RocksDB then compacts by itself (see plugin/delta_watch.h). It never waits, because a wait
// for a compaction cannot be cancelled while the host's background work is paused or busy.

#pragma once

#include <map>
#include <string>

#include "adapters/graph/base.h"

namespace tilegraph {

// For one thread at a time.
class BackgroundReclaimer {
 public:
  explicit BackgroundReclaimer(const Store& store) : store_(store) {}

  // `base` is the result of the fold.
  void AddFold(const std::shared_ptr<const Base>& base, uint64_t obsolete_bytes);

  // Takes the next step, if RocksDB is ready for it. Returns true if it must be called again.
  bool Poll(bool more_folds_follow);

 private:
  bool IsCompacting() const;
  rocksdb::Status WriteCompactionMarkers();

  const Store store_;
  uint64_t obsolete_bytes_ = 0;
  bool needs_flush_ = false;

  // By graph: the prefix of live tiles that take significant space even when they are empty.
  std::map<std::string, std::string> empty_tile_prefixes_;
};

}  // namespace tilegraph
