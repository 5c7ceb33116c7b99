#include "adapters/blocks/table_scan.h"

#include <algorithm>

#include "codec/block/plain_block.h"
#include "plugin/rocksdb_versions.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using codec::block::kTrailerBytes;

// The types of entry, as RocksDB stores them.
constexpr uint8_t kMergeEntry = 0x02;
bool IsDeletionEntry(uint8_t type) { return type == 0x00 || type == 0x07 || type == 0x14; }

rocksdb::Slice UserKeyOf(const rocksdb::Slice& key) {
  return {key.data(), key.size() - kTrailerBytes};
}

uint64_t TrailerOf(const rocksdb::Slice& key) {
  return codec::LoadFixed<uint64_t>(key.data() + key.size() - kTrailerBytes);
}

}  // namespace

std::string PathOf(const rocksdb::SstFileMetaData& file) {
  return file.directory + "/" + file.relative_filename;
}

TableScan::TableScan(const rocksdb::Options& options, const std::vector<SortedRun>& runs,
                     const rocksdb::Comparator* order, const std::optional<std::string>& start,
                     LiveKeys* live_keys)
    : options_(options), order_(order), live_keys_(live_keys) {
  cursors_.reserve(runs.size());
  for (const SortedRun& run : runs) {
    Cursor& cursor = cursors_.emplace_back(Cursor{&run, 0, nullptr, nullptr});
    while (start && cursor.next_file < run.size() &&
           order->Compare(run[cursor.next_file].largestkey, *start) < 0) {
      ++cursor.next_file;
    }
    if (Settle(&cursor, start)) heap_.push_back(&cursor);
  }
  std::ranges::make_heap(heap_, [this](auto* a, auto* b) { return IsAfter(a, b); });
}

// Opens files until the cursor is at an entry. False if there is none.
bool TableScan::Settle(Cursor* cursor, const std::optional<std::string>& start) {
  while (status_.ok() && (cursor->entry == nullptr || !cursor->entry->Valid())) {
    if (cursor->entry != nullptr) {
      status_ = WithContext(cursor->entry->status(), PathOf((*cursor->run)[cursor->next_file - 1]));
    }
    if (!status_.ok() || cursor->next_file == cursor->run->size()) return false;
    const std::string path = PathOf((*cursor->run)[cursor->next_file++]);
    cursor->entry.reset();
    cursor->reader = std::make_unique<rocksdb::SstFileReader>(options_);
    status_ = WithContext(cursor->reader->Open(path), path);
    if (!status_.ok()) return false;
    cursor->entry = NewTableIterator(cursor->reader.get());
    // Some releases take a user key here, and some a key with a trailer. Either will do.
    start ? cursor->entry->Seek(*start + std::string(kTrailerBytes, '\x01'))
          : cursor->entry->SeekToFirst();
  }
  return status_.ok();
}

bool TableScan::IsAfter(const Cursor* a, const Cursor* b) const {
  const int order = order_ == nullptr
                        ? 0
                        : order_->Compare(UserKeyOf(a->entry->key()), UserKeyOf(b->entry->key()));
  if (order != 0 || order_ == nullptr) return order != 0 ? order > 0 : a > b;
  return TrailerOf(a->entry->key()) < TrailerOf(b->entry->key());
}

void TableScan::Advance() {
  const auto is_after = [this](auto* a, auto* b) { return IsAfter(a, b); };
  passed_bytes_ += key().size() + value().size();
  std::ranges::pop_heap(heap_, is_after);
  heap_.back()->entry->Next();
  if (Settle(heap_.back(), std::nullopt)) {
    std::ranges::push_heap(heap_, is_after);
  } else {
    heap_.pop_back();
  }
}

bool TableScan::Next() {
  while (status_.ok() && !heap_.empty()) {
    if (std::exchange(has_started_, true)) Advance();
    if (!status_.ok() || heap_.empty()) break;
    const rocksdb::Slice user_key = UserKeyOf(key());
    if (settled_key_ && user_key == *settled_key_) continue;
    const auto type = static_cast<uint8_t>(TrailerOf(key()));
    if (type != kMergeEntry) {
      if (!settled_key_) settled_key_.emplace();
      settled_key_->assign(user_key.data(), user_key.size());
    }
    if (IsDeletionEntry(type)) continue;
    if (live_keys_ == nullptr || live_keys_->Contains(user_key)) return true;
    status_ = live_keys_->iterator()->status();
  }
  return false;
}

}  // namespace tilegraph
