// The keys by which transactions conflict. None ever has a value.
//
// Each row has a few *stripes*, and the other end of an edge picks one. A change deletes its stripe
// in each row that it touches, so it conflicts with few other changes. A read for update takes the
// stripe of its edge, or all those of its row. A transaction also shares one of the graph's
// *guards*, all of which a drop deletes.

#pragma once

#include <atomic>
#include <span>
#include <string>

#include <rocksdb/utilities/transaction.h>

#include "adapters/graph/descriptor.h"

namespace tilegraph {

class RowLocks {
 public:
  RowLocks(const Store& store, std::string_view graph, uint64_t creation_epoch);

  // Deletes the stripes of ascending arcs in key order, and adds the size of their keys to `bytes`.
  rocksdb::Status Change(Direction side, std::span<const EdgeChange> arcs,
                         rocksdb::WriteBatchBase* batch, uint64_t* bytes) const;
  rocksdb::Status Change(Direction side, std::span<const EdgeChange> arcs,
                         rocksdb::Transaction* transaction, uint64_t* bytes) const;

  // These hold until the transaction ends.
  rocksdb::Status HoldArc(Direction side, Edge arc, rocksdb::Transaction* transaction) const;
  rocksdb::Status HoldRow(Direction side, VertexId row, rocksdb::Transaction* transaction) const;

  // Conflicts with no other transaction.
  rocksdb::Status Guard(rocksdb::Transaction* transaction) const;

  std::vector<std::string> GuardKeys() const;

 private:
  template <typename Sink>
  rocksdb::Status DeleteStripes(Direction side, std::span<const EdgeChange> arcs, Sink* sink,
                                uint64_t* bytes) const;

  std::string StripeKey(Direction side, VertexId row, unsigned stripe) const;
  std::string GuardKey(unsigned guard) const;
  rocksdb::Status Hold(const std::string& key, bool exclusive,
                       rocksdb::Transaction* transaction) const;

  rocksdb::DB* const db_;
  rocksdb::ColumnFamilyHandle* const family_;
  const std::string prefix_;
  mutable std::atomic<bool> has_recorded_guard_ = false;
};

// Whether a transaction has taken a guard in this column family since the database was opened.
bool HasGuardedTransactions(const Store& store);

}  // namespace tilegraph
