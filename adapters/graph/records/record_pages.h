// Reads the pages of records in one direction of a base.

#pragma once

#include "adapters/graph/base.h"
#include "codec/records/column_page.h"

namespace tilegraph {

// Column 0 holds the indexes, and column i + 1 the values of property i.
inline constexpr size_t kIndexColumn = 0;

std::string GetRecordPageKey(std::string_view graph, uint64_t epoch, Direction side, size_t column,
                             uint64_t page);

// A parsed page of either type.
struct RecordPage final : GraphCache::Value {
  size_t GetMemoryBytes() const override {
    return sizeof *this + bytes.capacity() + index.GetMemoryBytes() + values.GetMemoryBytes();
  }

  std::string bytes;
  codec::IndexPage index;
  codec::ColumnPage values;
};

// Decodes groups, and keeps the last page of each column. For one thread at a time.
class RecordPageReader {
 public:
  enum class CacheUse { kNone, kLookup, kInsert };

  RecordPageReader(const Base& base, const KeySource& keys, Direction side,
                   const codec::RecordDirectory& directory, CacheUse cache_use)
      : base_(base), keys_(keys), side_(side), directory_(directory), cache_use_(cache_use) {}

  rocksdb::Status DecodeIndex(size_t group, codec::RecordIndex* index);

  // Appends to `values`.
  rocksdb::Status DecodeValues(size_t group, size_t property, const codec::RecordIndex& index,
                               PropertyColumn* values);

  // For messages.
  std::string DescribePage(size_t group, size_t column) const;

 private:
  struct Slot {
    uint64_t number = 0;
    const RecordPage* page = nullptr;
    GraphCache::Handle cached;
    std::unique_ptr<RecordPage> owned;
  };

  rocksdb::Status ReadPage(size_t group, size_t column, const RecordPage** page);

  const Base& base_;
  const KeySource& keys_;
  const Direction side_;
  const codec::RecordDirectory& directory_;
  const CacheUse cache_use_;
  std::vector<Slot> slots_;  // By column.
};

}  // namespace tilegraph
