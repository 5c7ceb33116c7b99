// One key for each arc. Reads and live writes use only the calls of rocksdb::DB.

#pragma once

#include <memory>
#include <vector>

#include "codec/mutex.h"
#include "tools/bench/stores/baseline_store.h"

namespace tilegraph::bench {

class EdgeKeyStore : public BaselineStore {
 public:
  explicit EdgeKeyStore(const StoreSettings& settings)
      : BaselineStore(tools::Layout::kEdgeKey, settings) {}

  bool has_transactions() const override { return true; }
  std::unique_ptr<rocksdb::Transaction> Begin() override;
  Status AddEdge(rocksdb::Transaction* transaction, Edge edge) override;

  Status HasEdge(Edge edge, bool* present) override;
  Status Neighbors(VertexId vertex, const NeighborRange& range,
                   std::vector<VertexId>* neighbors) override;
  Status Degree(VertexId vertex, uint64_t* degree) override;
  Status Scan(Direction direction, Digest* arcs) override;

 protected:
  // An iterator, with the upper bound that it points to.
  struct RowIterator {
    char bound_bytes[2 * tools::LayoutKey::kIdBytes + 1] = {};
    rocksdb::Slice bound{bound_bytes, sizeof bound_bytes};
    std::unique_ptr<rocksdb::Iterator> keys;
  };

  // Gives an iterator that sees the latest writes, and takes it back.
  virtual Status Borrow(std::unique_ptr<RowIterator>* row);
  virtual void GiveBack(std::unique_ptr<RowIterator> row) { row.reset(); }

  void Tune(rocksdb::ColumnFamilyOptions* family,
            rocksdb::BlockBasedTableOptions* table) const override;
  Status AddToBatch(rocksdb::ColumnFamilyHandle* family, std::span<const EdgeChange> arcs,
                    rocksdb::WriteBatch* batch) override;

 private:
  // Calls `visit` with the keys from `first` to the end of its row, while it returns true.
  template <typename Visitor>
  Status WalkRow(Edge first, Visitor visit);
};

// Refreshes used iterators instead of making one for each query. That is faster, but an idle
// iterator keeps memtables and table files alive, so a real store would have to expire them.
class PooledEdgeKeyStore final : public EdgeKeyStore {
 public:
  using EdgeKeyStore::EdgeKeyStore;

  Status Close() override;

 private:
  Status Borrow(std::unique_ptr<RowIterator>* row) override;
  void GiveBack(std::unique_ptr<RowIterator> row) override;

  Mutex mutex_;
  std::vector<std::unique_ptr<RowIterator>> idle_ GUARDED_BY(mutex_);
};

}  // namespace tilegraph::bench
