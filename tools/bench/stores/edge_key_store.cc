#include "tools/bench/stores/edge_key_store.h"

#include <cstring>
#include <limits>
#include <utility>

#include <rocksdb/filter_policy.h>

#include "tools/bench/stores/host_database.h"

namespace tilegraph::bench {

using tools::LayoutKey;

void EdgeKeyStore::Tune(rocksdb::ColumnFamilyOptions* /*family*/,
                        rocksdb::BlockBasedTableOptions* table) const {
  // Whole keys, for has-edge. Filtering by source too slows seeks, since most sources are there.
  table->filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
}

Status EdgeKeyStore::AddToBatch(rocksdb::ColumnFamilyHandle* family,
                                std::span<const EdgeChange> arcs, rocksdb::WriteBatch* batch) {
  for (const EdgeChange& arc : arcs) {
    const LayoutKey key(arc.edge);
    RETURN_IF_FAILED(arc.type == ChangeType::kAdd ? batch->Put(family, key.slice(), {})
                                                  : batch->Delete(family, key.slice()));
  }
  return Status::OK();
}

std::unique_ptr<rocksdb::Transaction> EdgeKeyStore::Begin() {
  return BeginTransaction(settings().transactions, db());
}

Status EdgeKeyStore::AddEdge(rocksdb::Transaction* transaction, Edge edge) {
  Edge turned{edge.target, edge.source};
  const GraphKind kind = settings().kind;
  // Two writers of one edge take its locks in the same order.
  if (kind == GraphKind::kUndirected && turned < edge) std::swap(edge, turned);
  RETURN_IF_FAILED(transaction->Put(family(), LayoutKey(edge).slice(), {}));
  if (kind == GraphKind::kDirectedOutOnly) return Status::OK();
  return transaction->Put(family(kind == GraphKind::kDirected ? Direction::kIn : Direction::kOut),
                          LayoutKey(turned).slice(), {});
}

Status EdgeKeyStore::HasEdge(Edge edge, bool* present) {
  rocksdb::PinnableSlice value;
  const Status status = db()->Get({}, family(), LayoutKey(edge).slice(), &value);
  *present = status.ok();
  return status.IsNotFound() ? Status::OK() : status;
}

Status EdgeKeyStore::Borrow(std::unique_ptr<RowIterator>* row) {
  *row = std::make_unique<RowIterator>();
  rocksdb::ReadOptions options;
  options.iterate_upper_bound = &(*row)->bound;
  (*row)->keys.reset(db()->NewIterator(options, family()));
  return Status::OK();
}

template <typename Visitor>
Status EdgeKeyStore::WalkRow(Edge first, Visitor visit) {
  std::unique_ptr<RowIterator> row;
  RETURN_IF_FAILED(Borrow(&row));
  // The row's last possible key and a zero byte: this bound exists for the largest source too.
  const LayoutKey last(Edge{first.source, std::numeric_limits<VertexId>::max()});
  std::memcpy(row->bound_bytes, last.slice().data(), last.slice().size());
  rocksdb::Iterator* const keys = row->keys.get();
  keys->Seek(LayoutKey(first).slice());
  while (keys->Valid() && visit(*keys)) keys->Next();
  Status status = keys->status();
  GiveBack(std::move(row));
  return status;
}

Status EdgeKeyStore::Neighbors(VertexId vertex, const NeighborRange& range,
                               std::vector<VertexId>* neighbors) {
  neighbors->clear();
  if (range.limit == 0) return Status::OK();
  return WalkRow({vertex, range.first}, [&](const rocksdb::Iterator& keys) {
    neighbors->push_back(LayoutKey::Target(keys.key()));
    return neighbors->size() < range.limit;
  });
}

Status EdgeKeyStore::Degree(VertexId vertex, uint64_t* degree) {
  *degree = 0;
  return WalkRow({vertex, 0}, [degree](const rocksdb::Iterator&) {
    ++*degree;
    return true;
  });
}

Status EdgeKeyStore::Scan(Direction direction, Digest* arcs) {
  rocksdb::ReadOptions options;
  options.total_order_seek = true;  // In case the user's options name a prefix extractor.
  const std::unique_ptr<rocksdb::Iterator> keys(db()->NewIterator(options, family(direction)));
  for (keys->SeekToFirst(); keys->Valid(); keys->Next()) {
    const rocksdb::Slice key = keys->key();
    arcs->Add(Edge{LayoutKey::Source(key), LayoutKey::Target(key)});
  }
  return keys->status();
}

Status PooledEdgeKeyStore::Close() {
  MutexLock lock(&mutex_);
  idle_.clear();
  lock.Unlock();
  return EdgeKeyStore::Close();
}

Status PooledEdgeKeyStore::Borrow(std::unique_ptr<RowIterator>* row) {
  if (const MutexLock lock(&mutex_); !idle_.empty()) {
    *row = std::move(idle_.back());
    idle_.pop_back();
  }
  return *row ? (*row)->keys->Refresh() : EdgeKeyStore::Borrow(row);
}

void PooledEdgeKeyStore::GiveBack(std::unique_ptr<RowIterator> row) {
  const MutexLock lock(&mutex_);
  idle_.push_back(std::move(row));
}

}  // namespace tilegraph::bench
