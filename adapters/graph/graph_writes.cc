// Turns changes to edges into merges on the keys of their live tiles. Nothing is read, and nothing
// depends on the base, so a batch is good whenever it is written.

#include <algorithm>
#include <numeric>

#include <boost/container/small_vector.hpp>
#include <rocksdb/utilities/transaction.h>
#include <rocksdb/utilities/write_batch_with_index.h>
#include <rocksdb/write_batch.h>

#include "adapters/graph/graph_impl.h"
#include "adapters/graph/last_writer.h"
#include "adapters/graph/records/schema.h"
#include "codec/tile/changes.h"
#include "codec/tile/live_tile.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using codec::RecordChange;
using rocksdb::Status;

// The edges that RemoveVertex() takes out in one write.
constexpr size_t kRemovalPage = size_t{1} << 16;

// Under WRITE_PREPARED and WRITE_UNPREPARED, RocksDB rolls a transaction back by writing the old
// values of the keys that it has put or deleted, and may leave its merges standing. So it holds the
// tile, and writes it as it is first.
Status MergeUndoably(rocksdb::ColumnFamilyHandle* family, const std::string& key,
                     const rocksdb::Slice& operand, rocksdb::Transaction* transaction) {
  std::string tile;
  Status status = transaction->GetForUpdate({}, family, key, &tile);
  if (!status.ok() && !status.IsNotFound()) return status;
  TILEGRAPH_RETURN_IF_ERROR(status.ok() ? transaction->Put(family, key, tile)
                                        : transaction->Delete(family, key));
  return transaction->Merge(family, key, operand);
}

// Each of `entries` has a tile's number above `index_bits` bits that ascend already.
void SortByTile(std::span<uint64_t> entries, int index_bits, uint64_t tile_count) {
  // Counting costs about as much for 16 tiles as comparing does for one entry.
  if (entries.size() * 16 < tile_count) return std::sort(entries.begin(), entries.end());
  std::vector<size_t> starts(tile_count);
  const auto get_start = [&](uint64_t entry) -> size_t& {
    return starts[(entry >> index_bits) - tile_count];
  };
  const std::vector<uint64_t> unsorted(entries.begin(), entries.end());
  for (const uint64_t entry : unsorted) ++get_start(entry);
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), size_t{0});
  for (const uint64_t entry : unsorted) entries[get_start(entry)++] = entry;
}

template <typename Change>
using ChangeList = boost::container::small_vector<Change, 8>;

// A query reads a list from end to end, so a longer operand is sorted and has an index.
constexpr size_t kMaxListSize = 64;

// The changes are `get_change(0)` to `get_change(count - 1)`, in the order of time.
class OperandEncoder {
 public:
  template <typename GetChange>
  rocksdb::Slice Encode(size_t count, GetChange get_change) {
    using Change = decltype(get_change(0));
    constexpr bool kHasRecords = std::is_same_v<Change, RecordChange>;
    coded_.clear();
    if (count > kMaxListSize) {
      std::vector<Change> sorted(count);
      for (size_t i = 0; i < count; ++i) sorted[i] = get_change(i);
      EncodeSorted(&sorted);
    } else if constexpr (kHasRecords) {
      for (size_t i = 0; i < count; ++i) codec::AppendListedChange(get_change(i), &coded_);
    } else {
      char* end = list_;
      for (size_t i = 0; i < count; ++i) end = codec::WriteListedChange(get_change(i), end);
      return {list_, static_cast<size_t>(end - list_)};
    }
    return coded_;
  }

 private:
  void EncodeSorted(std::vector<EdgeChange>* changes) {
    codec::KeepLatestChanges(changes);
    codec::EncodeLiveChanges(*changes, Codec::kRaw, &coded_);
  }
  void EncodeSorted(std::vector<RecordChange>* changes) {
    codec::KeepNetChanges(changes);
    codec::EncodeLiveChanges(*changes, &coded_);
  }

  char list_[kMaxListSize * codec::kMaxListedChangeBytes];
  std::string coded_;
};

// Gives `merge` one operand for each live tile that `arcs` touch. They are in the order of time.
template <typename Change, typename Merge>
Status MergeArcs(const LiveLayout& layout, const ChangeList<Change>& arcs, Merge merge,
                 uint64_t* bytes) {
  constexpr int kIndexBits = 40;
  boost::container::small_vector<uint64_t, 8> order(arcs.size(), boost::container::default_init);
  for (size_t i = 0; i < arcs.size(); ++i) {
    order[i] = layout.GetTileNumber(arcs[i].edge.source) << kIndexBits | i;
  }
  SortByTile({order.data(), order.size()}, kIndexBits, layout.bucket_count());
  std::string key;
  OperandEncoder encoder;
  for (size_t begin = 0, end = 0; begin < order.size(); begin = end) {
    const uint64_t number = order[begin] >> kIndexBits;
    while (end < order.size() && order[end] >> kIndexBits == number) ++end;
    const rocksdb::Slice operand = encoder.Encode(end - begin, [&](size_t i) {
      return arcs[order[begin + i] % (uint64_t{1} << kIndexBits)];
    });
    layout.GetTileKey(number, &key);
    TILEGRAPH_RETURN_IF_ERROR(merge(key, operand));
    *bytes += operand.size();
  }
  return Status::OK();
}

template <typename Change>
Change Reverse(Change change) {
  std::swap(change.edge.source, change.edge.target);
  return change;
}

template <typename Sink, typename Work>
Status AllOrNothing(Sink* sink, Work work) {
  sink->SetSavePoint();
  Status status = work();
  TILEGRAPH_RETURN_IF_ERROR(status.ok() ? sink->PopSavePoint() : sink->RollbackToSavePoint());
  return status;
}

Status RemoveNeighbors(const rocksdb::WriteOptions& options, VertexId vertex, Direction direction,
                       Graph* graph) {
  std::vector<VertexId> neighbors;
  std::vector<EdgeChange> changes;
  for (NeighborRange page{0, kRemovalPage};; page.first = neighbors.back() + 1) {
    TILEGRAPH_RETURN_IF_ERROR(graph->Neighbors({}, vertex, direction, page, &neighbors));
    changes.clear();
    for (const VertexId neighbor : neighbors) {
      const EdgeChange change{{vertex, neighbor}, ChangeType::kRemove};
      changes.push_back(direction == Direction::kOut ? change : Reverse(change));
    }
    TILEGRAPH_RETURN_IF_ERROR(graph->Write(options, changes));
    if (neighbors.size() < page.limit || neighbors.back() == codec::kMaxVertexId) break;
  }
  return Status::OK();
}

Status RemoveEdgesToByScan(const rocksdb::WriteOptions& options, VertexId vertex, Graph* graph) {
  const std::unique_ptr<EdgeCursor> cursor = graph->NewEdgeCursor({}, {});
  std::vector<EdgeChange> changes;
  std::span<const Edge> edges;
  do {
    TILEGRAPH_RETURN_IF_ERROR(cursor->Next(&edges));
    for (const Edge& edge : edges) {
      if (edge.target == vertex) changes.push_back({edge, ChangeType::kRemove});
    }
    if (edges.empty() || changes.size() >= kRemovalPage) {
      TILEGRAPH_RETURN_IF_ERROR(graph->Write(options, changes));
      changes.clear();
    }
  } while (!edges.empty());
  return Status::OK();
}

}  // namespace

template <typename Change, typename Locks>
Status GraphImpl::AddChanges(std::span<const Change> changes, rocksdb::WriteBatchBase* batch,
                             Locks* locks) const {
  const bool undirected = kind() == GraphKind::kUndirected;
  ChangeList<Change> arcs;
  arcs.reserve(changes.size() * (undirected ? 2 : 1));
  for (const Change& change : changes) {
    arcs.push_back(change);
    if (undirected) arcs.push_back(Reverse(change));
  }
  const auto merge = [&](const std::string& key, const rocksdb::Slice& operand) {
    if constexpr (std::is_same_v<Locks, rocksdb::Transaction>) {
      if (host_.writes_before_commit)
        return MergeUndoably(store_.column_family, key, operand, locks);
    }
    return batch->Merge(store_.column_family, key, operand);
  };
  // Locks are taken in key order, so that two transactions of one call each cannot deadlock.
  uint64_t bytes = 0;
  for (const Direction side : StoredDirections(kind())) {
    if (side == Direction::kIn) std::ranges::transform(arcs, arcs.begin(), Reverse<Change>);
    if (locks != nullptr) {
      ChangeList<EdgeChange> by_row;
      for (const Change& arc : arcs) by_row.push_back({arc.edge, ChangeType::kAdd});
      std::ranges::sort(by_row, {}, &EdgeChange::edge);
      TILEGRAPH_RETURN_IF_ERROR(locks_.Change(side, {by_row.data(), by_row.size()}, locks, &bytes));
    }
    TILEGRAPH_RETURN_IF_ERROR(MergeArcs(live_layout(side), arcs, merge, &bytes));
  }
  state_->trigger.AddWrite(bytes);
  if (!state_->has_handle_writes) {
    state_->RecordLocalWrite();
    RecordAsLastWriter(store_);
    state_->has_handle_writes = true;
  }
  ScheduleFoldIfDue();
  return Status::OK();
}

template <typename Change>
Status GraphImpl::AddToBatch(std::span<const Change> changes,
                             rocksdb::WriteBatchBase* batch) const {
  TILEGRAPH_RETURN_IF_ERROR(state_->PrepareWrite(store_, creation_epoch()));
  // The deletes of the stripes hold up, or fail, the transactions that have read the rows for
  // update.
  const bool has_stripes = may_have_transactions_ || state_->has_seen_transaction;
  return AddChanges(changes, batch, has_stripes ? batch : nullptr);
}

void GraphImpl::RecordIndexedBatch() const {
  if (TILEGRAPH_ROCKSDB_CAN_BYPASS_MEMTABLE && !state_->has_indexed_batches) {
    state_->has_indexed_batches = true;
  }
}

template <typename Change>
Status GraphImpl::WriteDirectly(const rocksdb::WriteOptions& options,
                                std::span<const Change> changes, rocksdb::WriteBatch* batch) const {
  TILEGRAPH_RETURN_IF_ERROR(AddToBatch(changes, batch));
  // An empty write that syncs still makes the earlier ones durable.
  if (batch->Count() == 0 && !options.sync) return Status::OK();
  return store_.db->Write(options, batch);
}

template <typename Change>
Status GraphImpl::WriteChanges(const WriteTarget& to, std::span<const Change> changes) const {
  if (to.transaction != nullptr) {
    if (host_.optimistic == nullptr) RecordIndexedBatch();
    return AllOrNothing(to.transaction, [&] {
      TILEGRAPH_RETURN_IF_ERROR(Join(to.transaction));
      // The merges go straight into its batch: even MergeUntracked() would lock their tiles.
      return AddChanges(changes, to.transaction->GetWriteBatch(), to.transaction);
    });
  }
  if (to.batch != nullptr) {
    if (to.batch->GetWriteBatch() != to.batch) RecordIndexedBatch();
    return AllOrNothing(to.batch, [&] { return AddToBatch(changes, to.batch); });
  }
  rocksdb::WriteBatch batch(/*reserved_bytes=*/96 + sizeof(Change) * changes.size());
  state_->WaitForThrottle(to.options);
  return WriteDirectly(to.options, changes, &batch);
}

template <typename WriteSpan>
Status GraphImpl::ConvertChanges(std::span<const EdgeChange> changes, WriteSpan write) const {
  for (const auto& [edge, type] : changes) {
    if (type > ChangeType::kRemove) return Status::InvalidArgument("unknown change type");
    if (type == ChangeType::kAdd && !attached_.schema.edge_key.empty()) {
      return WithContext(MakeNullKeyError(attached_.schema), DescribeArc(edge));
    }
  }
  if (!state_->has_properties) return write(changes);
  ChangeList<RecordChange> records;
  std::ranges::transform(changes, std::back_inserter(records), codec::ToRecordChange);
  return write(std::span<const RecordChange>(records.data(), records.size()));
}

Status GraphImpl::Write(const WriteTarget& to, std::span<const EdgeChange> changes) {
  return ConvertChanges(changes, [&](auto converted) { return WriteChanges(to, converted); });
}

Status GraphImpl::WriteWithBatch(const rocksdb::WriteOptions& options,
                                 std::span<const EdgeChange> changes, rocksdb::WriteBatch* batch) {
  return ConvertChanges(changes,
                        [&](auto converted) { return WriteDirectly(options, converted, batch); });
}

Status GraphImpl::WriteRecords(const WriteTarget& to, std::span<const RecordChange> changes) const {
  return WriteChanges(to, changes);
}

Status GraphImpl::RemoveVertex(const rocksdb::WriteOptions& options, VertexId vertex) {
  TILEGRAPH_RETURN_IF_ERROR(RemoveNeighbors(options, vertex, Direction::kOut, this));
  if (kind() == GraphKind::kUndirected) return Status::OK();
  return kind() == GraphKind::kDirected ? RemoveNeighbors(options, vertex, Direction::kIn, this)
                                        : RemoveEdgesToByScan(options, vertex, this);
}

}  // namespace tilegraph
