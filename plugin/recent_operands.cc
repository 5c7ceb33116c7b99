#include "plugin/recent_operands.h"

#include <algorithm>
#include <mutex>

namespace tilegraph {

RecentOperands::Memtable::Memtable(RecentOperands* owner, const LiveEntries* entries)
    : owner_(*owner), entries_(*entries) {
  const std::unique_lock lock(owner_.mutex_);
  owner_.memtables_.push_back(this);
}

RecentOperands::Memtable::~Memtable() {
  const std::unique_lock lock(owner_.mutex_);
  std::erase(owner_.memtables_, this);
  owner_.last_freed_sequence_ = std::max(owner_.last_freed_sequence_, last_sequence_.load());
}

bool RecentOperands::Read(std::string_view key, uint64_t row_hash, uint64_t after, uint64_t last,
                          std::vector<std::string>* operands) const {
  operands->clear();
  const std::shared_lock lock(mutex_);
  if (after < last_freed_sequence_) return false;
  LiveEntries::Entries entries;
  for (const Memtable* memtable : memtables_) {
    if (memtable->last_sequence_ <= after) continue;
    if (const LiveEntries::Tile* const tile = memtable->entries_.FindTile(key)) {
      memtable->entries_.ReadRow(*tile, row_hash, after + 1, last, &entries);
    }
  }
  std::ranges::sort(entries, {}, [](const char* entry) { return GetEntryKey(entry).sequence(); });
  for (const char* const entry : entries) operands->emplace_back(MemtableEntry(entry).value);
  return true;
}

}  // namespace tilegraph
