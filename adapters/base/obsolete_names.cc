#include "adapters/base/obsolete_names.h"

#include "adapters/graph/packed_names.h"
#include "adapters/graph/plain_names.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// Writers of names wait for one batch, which takes about a millisecond.
constexpr size_t kBucketsPerBatch = 256;

// Removes the ids below `packed_id_count` from the buckets at `keys`. It rereads them under the
// mutex, since a writer may have added a name with the same hash, or an erased name again.
Status PruneBuckets(const Store& store, std::span<const std::string> keys, uint64_t packed_id_count,
                    GraphState* state, ThrottledWriter* writer) {
  const auto is_obsolete = [&](const auto& entry) { return entry.id < packed_id_count; };
  const ViewReader reader(store, {});
  rocksdb::WriteBatch batch;
  NameBucket bucket;
  const MutexLock lock(&state->names_mutex);
  for (const std::string& key : keys) {
    TILEGRAPH_RETURN_IF_ERROR(ReadNameBucket(state->name(), reader, key, &bucket));
    if (std::erase_if(bucket.entries, is_obsolete) == 0) continue;
    TILEGRAPH_RETURN_IF_ERROR(bucket.entries.empty()
                                  ? batch.Delete(store.column_family, key)
                                  : batch.Put(store.column_family, key, bucket.Encode()));
  }
  if (batch.Count() == 0) return Status::OK();
  // Throttling under the mutex would delay the host, so only a write stall makes this wait.
  const Status status = writer->TryWrite(&batch);
  return status.IsIncomplete() ? writer->WriteAtomically(&batch, /*durable=*/false) : status;
}

Status RemovePackedBuckets(const Store& store, uint64_t packed_id_count, GraphState* state,
                           ThrottledWriter* writer) {
  const KeyRange buckets = PrefixRange(SectionPrefix(state->name(), Section::kNameBuckets));
  const rocksdb::Slice end(buckets.end);
  const auto entry = ViewReader(store, UncachedRead()).NewIterator(&end);
  std::vector<std::string> keys;
  for (entry->Seek(buckets.begin); entry->Valid(); keys.clear()) {
    TILEGRAPH_RETURN_IF_ERROR(writer->CheckCancelled());
    for (; entry->Valid() && keys.size() < kBucketsPerBatch; entry->Next()) {
      keys.push_back(entry->key().ToString());
    }
    TILEGRAPH_RETURN_IF_ERROR(PruneBuckets(store, keys, packed_id_count, state, writer));
  }
  return entry->status();
}

// A tombstone that is newer than the fold's snapshot has an id with a page, or beyond the base.
Status RemoveAppliedTombstones(const Store& store, const Base& base, ThrottledWriter* writer) {
  const ViewReader reader(store, UncachedRead());
  std::vector<VertexId> tombstones;
  TILEGRAPH_RETURN_IF_ERROR(PlainNames(base, reader).ReadTombstones(&tombstones));
  PackedNames packed(base, reader);
  for (const VertexId vertex : tombstones) {
    uint32_t page_number = 0;
    TILEGRAPH_RETURN_IF_ERROR(packed.FindPageOfVertex(vertex, &page_number));
    if (vertex < base.descriptor().base.names && page_number == codec::kNoNamePage) {
      TILEGRAPH_RETURN_IF_ERROR(writer->Delete(NameTombstoneKey(base.graph(), vertex)));
    }
  }
  return writer->Drain();
}

}  // namespace

Status RemoveObsoleteNames(const Store& store, GraphState* state, ThrottledWriter* writer) {
  const std::shared_ptr<const Base> base = state->base();
  const std::string& graph = state->name();
  const uint64_t packed_id_count = base->descriptor().base.names;
  if (packed_id_count == 0 || base->descriptor().has_legacy_tiles()) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(writer->DeleteAll(
      {SectionPrefix(graph, Section::kIdByName), NameByIdKey(graph, packed_id_count)}));
  TILEGRAPH_RETURN_IF_ERROR(writer->Drain());
  TILEGRAPH_RETURN_IF_ERROR(RemovePackedBuckets(store, packed_id_count, state, writer));
  return RemoveAppliedTombstones(store, *base, writer);
}

}  // namespace tilegraph
