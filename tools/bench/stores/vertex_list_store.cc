#include "tools/bench/stores/vertex_list_store.h"

#include <algorithm>
#include <limits>

#include <rocksdb/filter_policy.h>
#include <rocksdb/snapshot.h>

namespace tilegraph::bench {

using tools::ForEachListed;
using tools::LayoutKey;

namespace {

// Writes `list` with the changes of `row`, which are ascending; of those to one arc the last wins.
void ChangeList(const rocksdb::Slice& list, std::span<const EdgeChange> row,
                tools::GapListWriter* changed) {
  size_t next = 0;
  const auto apply_through = [&](VertexId last) {
    for (; next < row.size() && row[next].edge.target <= last; ++next) {
      const bool overruled = next + 1 < row.size() && row[next + 1].edge == row[next].edge;
      if (!overruled && row[next].type == ChangeType::kAdd) changed->Add(row[next].edge.target);
    }
  };
  changed->Clear();
  ForEachListed(list, [&](VertexId target) {
    apply_through(target);
    if (next == 0 || row[next - 1].edge.target != target) changed->Add(target);
    return true;
  });
  apply_through(std::numeric_limits<VertexId>::max());
}

// Reads a batch of lists with one MultiGet.
class VertexListReader final : public AdjacencyReader {
 public:
  VertexListReader(rocksdb::DB* db, std::vector<rocksdb::ColumnFamilyHandle*> families,
                   GraphKind kind)
      : db_(db), families_(std::move(families)), kind_(kind), snapshot_(db) {
    options_.snapshot = snapshot_.snapshot();
  }

  GraphKind kind() const override { return kind_; }

  Status ReadNeighbors(std::span<const VertexId> vertices, Direction direction, size_t limit,
                       VertexLists* lists) override {
    const std::vector<LayoutKey> keys(vertices.begin(), vertices.end());
    std::vector<rocksdb::Slice> slices(keys.size());
    std::ranges::transform(keys, slices.begin(), &LayoutKey::slice);
    std::vector<rocksdb::PinnableSlice> values(keys.size());
    std::vector<Status> statuses(keys.size());
    rocksdb::ColumnFamilyHandle* const family =
        direction == Direction::kIn ? families_.back() : families_.front();
    if (keys.size() == 1) {
      statuses[0] = db_->Get(options_, family, slices[0], values.data());
    } else {
      db_->MultiGet(options_, family, keys.size(), slices.data(), values.data(), statuses.data());
    }
    lists->Clear();
    for (size_t i = 0; i < keys.size(); ++i) {
      if (!statuses[i].IsNotFound()) RETURN_IF_FAILED(statuses[i]);
      // A neighbour takes at least one byte.
      const size_t max_count = std::min(values[i].size(), limit);
      if (row_.size() < max_count) row_.resize(max_count);
      VertexId* next = row_.data();
      if (max_count > 0) {
        ForEachListed(values[i], [&next, end = next + max_count](VertexId target) {
          *next++ = target;
          return next != end;
        });
      }
      lists->Append({row_.data(), next});
    }
    return Status::OK();
  }

 private:
  rocksdb::DB* const db_;
  const std::vector<rocksdb::ColumnFamilyHandle*> families_;
  const GraphKind kind_;
  rocksdb::ManagedSnapshot snapshot_;
  rocksdb::ReadOptions options_;
  std::vector<VertexId> row_;
};

}  // namespace

Status VertexListStore::OpenReader(std::unique_ptr<AdjacencyReader>* reader) {
  *reader = std::make_unique<VertexListReader>(db(), column_families(), settings().kind);
  return Status::OK();
}

void VertexListStore::Tune(rocksdb::ColumnFamilyOptions* family,
                           rocksdb::BlockBasedTableOptions* table) const {
  // Most vertices that are asked for have a list, so the last level does better without a filter.
  table->filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
  family->optimize_filters_for_hits = true;
  table->data_block_index_type = rocksdb::BlockBasedTableOptions::kDataBlockBinaryAndHash;
}

Status VertexListStore::GetList(rocksdb::ColumnFamilyHandle* family, VertexId vertex,
                                rocksdb::PinnableSlice* list) {
  const Status status = db()->Get({}, family, LayoutKey(vertex).slice(), list);
  return status.IsNotFound() ? Status::OK() : status;
}

Status VertexListStore::AddToBatch(rocksdb::ColumnFamilyHandle* family,
                                   std::span<const EdgeChange> arcs, rocksdb::WriteBatch* batch) {
  while (!arcs.empty()) {
    const VertexId source = arcs.front().edge.source;
    size_t in_row = 1;
    while (in_row < arcs.size() && arcs[in_row].edge.source == source) ++in_row;
    rocksdb::PinnableSlice list;
    RETURN_IF_FAILED(GetList(family, source, &list));
    ChangeList(list, arcs.first(in_row), &changed_);
    const LayoutKey key(source);
    RETURN_IF_FAILED(changed_.value().empty() ? batch->Delete(family, key.slice())
                                              : batch->Put(family, key.slice(), changed_.value()));
    arcs = arcs.subspan(in_row);
  }
  return Status::OK();
}

Status VertexListStore::HasEdge(Edge edge, bool* present) {
  rocksdb::PinnableSlice list;
  RETURN_IF_FAILED(GetList(family(), edge.source, &list));
  *present = false;
  ForEachListed(list, [&](VertexId target) {
    if (target < edge.target) return true;
    *present = target == edge.target;
    return false;
  });
  return Status::OK();
}

Status VertexListStore::Neighbors(VertexId vertex, const NeighborRange& range,
                                  std::vector<VertexId>* neighbors) {
  rocksdb::PinnableSlice list;
  RETURN_IF_FAILED(GetList(family(), vertex, &list));
  neighbors->resize(std::min(list.size(), range.limit));
  if (neighbors->empty()) return Status::OK();
  VertexId* next = neighbors->data();
  VertexId* const end = next + neighbors->size();
  ForEachListed(list, [&next, end, first = range.first](VertexId target) {
    if (target >= first) *next++ = target;
    return next != end;
  });
  neighbors->resize(static_cast<size_t>(next - neighbors->data()));
  return Status::OK();
}

Status VertexListStore::Degree(VertexId vertex, uint64_t* degree) {
  rocksdb::PinnableSlice list;
  RETURN_IF_FAILED(GetList(family(), vertex, &list));
  const auto ends_varint = [](char byte) { return (byte & 0x80) == 0; };
  *degree =
      static_cast<uint64_t>(std::count_if(list.data(), list.data() + list.size(), ends_varint));
  return Status::OK();
}

Status VertexListStore::Scan(Direction direction, Digest* arcs) {
  const std::unique_ptr<rocksdb::Iterator> lists(db()->NewIterator({}, family(direction)));
  Digest digest = *arcs;
  for (lists->SeekToFirst(); lists->Valid(); lists->Next()) {
    ForEachListed(lists->value(), [&digest, source = LayoutKey::Source(lists->key())](VertexId to) {
      digest.Add(Edge{source, to});
      return true;
    });
  }
  *arcs = digest;
  return lists->status();
}

}  // namespace tilegraph::bench
