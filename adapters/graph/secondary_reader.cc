#include "adapters/graph/secondary_reader.h"

#include <algorithm>

#include "adapters/graph/host_kind.h"
#include "plugin/column_family.h"
#include "plugin/flushed_sequence.h"

namespace tilegraph {

std::unique_ptr<SecondaryReader> SecondaryReader::Create(const Store& store) {
  return HostKind::Of(store).secondary ? std::make_unique<SecondaryReader>() : nullptr;
}

uint64_t SecondaryReader::GetVersion(const Store& store) {
  return GetIntProperty(store, rocksdb::DB::Properties::kCurrentSuperVersionNumber);
}

uint64_t SecondaryReader::GetCachedSequence(const Store& store, uint64_t version) {
  const MutexLock lock(&mutex_);
  if (version != version_) {
    uint64_t sequence = 0;
    // After an error the result is a lower bound, and the next read tries again.
    if (GetFlushedSequence(store, &sequence).ok()) version_ = version;
    flushed_sequence_ = std::max(flushed_sequence_, sequence);
  }
  return flushed_sequence_;
}

}  // namespace tilegraph
