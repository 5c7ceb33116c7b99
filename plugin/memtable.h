// A memtable that keeps the operands of each live tile in an array, tagged by row. In a skip list,
// each insert is a search, and a Get() walks all of a tile's operands, most of them for other rows.

#pragma once

#include <map>
#include <memory>
#include <string_view>

#include <rocksdb/memtablerep.h>

#include "codec/mutex.h"
#include "plugin/write_tracker.h"
#include "tilegraph/types.h"

namespace tilegraph {

// With another memtable, queries are slower, and neither replicas nor secondaries are supported.
class TileMemtableFactory final : public rocksdb::MemTableRepFactory {
 public:
  static const char* kClassName() { return "tilegraph.Memtable"; }

  // The OPTIONS file gets the skip list's name, so that it still loads where ours is unknown.
  const char* Name() const override { return rocksdb::SkipListFactory::kClassName(); }
  const char* NickName() const override { return kClassName(); }

  bool IsInsertConcurrentlySupported() const override { return true; }
  bool CanHandleDuplicatedKey() const override { return true; }

  rocksdb::MemTableRep* CreateMemTableRep(const rocksdb::MemTableRep::KeyComparator& comparator,
                                          rocksdb::Allocator* allocator,
                                          const rocksdb::SliceTransform* prefixes,
                                          rocksdb::Logger* logger) override {
    return CreateMemTableRep(comparator, allocator, prefixes, logger, UINT32_MAX);
  }
  rocksdb::MemTableRep* CreateMemTableRep(const rocksdb::MemTableRep::KeyComparator& comparator,
                                          rocksdb::Allocator* allocator,
                                          const rocksdb::SliceTransform* prefixes,
                                          rocksdb::Logger* logger,
                                          uint32_t column_family_id) override;

  // Null unless that column family has a memtable from this factory.
  std::shared_ptr<WriteTracker> FindTracker(const rocksdb::Logger* info_log,
                                            uint32_t column_family_id) const;

 private:
  // A host may open many databases with one factory, and RocksDB identifies them only by logger.
  using ColumnFamilyKey = std::pair<const rocksdb::Logger*, uint32_t>;

  mutable Mutex mutex_;
  // Only memtables own the outer pointer, so an entry expires when its column family closes.
  std::map<ColumnFamilyKey, std::weak_ptr<std::shared_ptr<WriteTracker>>> trackers_
      GUARDED_BY(mutex_);
};

// While it lives, reads on its thread skip each memtable that has an entry up to `sequence`.
class FlushedMemtableFilter {
 public:
  explicit FlushedMemtableFilter(uint64_t sequence);
  FlushedMemtableFilter(const FlushedMemtableFilter&) = delete;
  FlushedMemtableFilter& operator=(const FlushedMemtableFilter&) = delete;
  ~FlushedMemtableFilter();

 private:
  const uint64_t outer_sequence_;
};

// While it lives, a Get() of the live tile at `key` on its thread may leave out operands that
// change only other rows.
struct RowFocus {
  RowFocus(std::string_view tile_key, VertexId wanted_row);
  RowFocus(const RowFocus&) = delete;
  RowFocus& operator=(const RowFocus&) = delete;
  ~RowFocus();

  const std::string_view key;
  const VertexId row;
  const RowFocus* const outer;
};

}  // namespace tilegraph
