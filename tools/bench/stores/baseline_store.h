// What the edge-key and vertex-list stores share. Arcs are in the default column family. A directed
// graph that keeps both directions has its edges, turned round, in a second one.

#pragma once

#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <rocksdb/db.h>
#include <rocksdb/table.h>
#include <rocksdb/write_batch.h>

#include "tools/bench/stores/graph_store.h"
#include "tools/layouts/layouts.h"

namespace tilegraph::bench {

class BaselineStore : public GraphStore {
 public:
  ~BaselineStore() override;

  Status Open(const std::string& path, size_t cache_bytes) override;
  Status Close() override;
  Status Load(std::span<const Edge> edges) override;
  Status Write(std::span<const EdgeChange> changes) override;
  Status Compact() override;

  rocksdb::DB* base_db() override { return db_->GetRootDB(); }
  std::vector<rocksdb::ColumnFamilyHandle*> column_families() override { return families_; }

 protected:
  BaselineStore(tools::Layout layout, StoreSettings settings)
      : layout_(layout), settings_(std::move(settings)) {}

  // Sets the options that suit the layout.
  virtual void Tune(rocksdb::ColumnFamilyOptions* family,
                    rocksdb::BlockBasedTableOptions* table) const = 0;

  // `arcs` are ascending, with the changes to one arc in the order in which they were made.
  virtual Status AddToBatch(rocksdb::ColumnFamilyHandle* family, std::span<const EdgeChange> arcs,
                            rocksdb::WriteBatch* batch) = 0;

  const StoreSettings& settings() const { return settings_; }
  rocksdb::DB* db() const { return db_.get(); }
  rocksdb::ColumnFamilyHandle* family(Direction direction = Direction::kOut) const {
    return families_[static_cast<size_t>(direction)];
  }

 private:
  Status LoadArcs(Direction direction, std::span<const Edge> arcs, size_t threads);
  Status BatchPendingArcs(Direction direction);
  void DestroyHandles();

  const tools::Layout layout_;
  const StoreSettings settings_;
  std::unique_ptr<rocksdb::DB> db_;
  std::vector<rocksdb::ColumnFamilyHandle*> families_;

  // Kept between writes for their memory.
  std::vector<EdgeChange> arcs_;
  rocksdb::WriteBatch batch_;
};

}  // namespace tilegraph::bench
