// Up to release 11.10, a secondary instance keeps a memtable that the primary has flushed, and its
// old entries then hide newer ones in the table files. This makes reads skip such a memtable. Each
// memtable there has the entries of one WAL, which the primary flushes together.

#pragma once

#include <memory>

#include "codec/mutex.h"
#include "plugin/memtable.h"
#include "tilegraph/store.h"

namespace tilegraph {

// Thread-safe.
class SecondaryReader {
 public:
  // Null unless the store is on a secondary instance.
  static std::unique_ptr<SecondaryReader> Create(const Store& store);

  // Calls `read`, which makes one Get() or iterator, again if the files have changed meanwhile.
  template <typename Read>
  auto Run(const Store& store, Read read) {
    for (;;) {
      const uint64_t version = GetVersion(store);
      const FlushedMemtableFilter filter(GetCachedSequence(store, version));
      auto result = read();
      if (GetVersion(store) == version) return result;
    }
  }

  // Changes when the memtables or table files do.
  static uint64_t GetVersion(const Store& store);

 private:
  uint64_t GetCachedSequence(const Store& store, uint64_t version);

  Mutex mutex_;
  uint64_t version_ GUARDED_BY(mutex_) = UINT64_MAX;
  uint64_t flushed_sequence_ GUARDED_BY(mutex_) = 0;
};

}  // namespace tilegraph
