#include "adapters/base/name_purge.h"

#include <algorithm>

#include <fmt/core.h>

#include "adapters/base/flushing.h"
#include "adapters/base/reclaim.h"
#include "adapters/graph/dictionary.h"
#include "plugin/column_family.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

bool HasSnapshotBefore(const Store& store, uint64_t sequence) {
  using Properties = rocksdb::DB::Properties;
  return GetIntProperty(store, Properties::kNumSnapshots) > 0 &&
         GetIntProperty(store, Properties::kOldestSnapshotSequence) < sequence;
}

// A WAL is deleted only when every column family has flushed its part. Sets `is_retained` if one
// with writes up to `sequence` stays, for a prepared transaction or in the archive.
Status ReleaseWalFiles(rocksdb::DB* db, uint64_t sequence, bool* is_retained) {
  TILEGRAPH_RETURN_IF_ERROR(FlushAllColumnFamilies(db));
  // This also waits for the background threads that are deleting obsolete files.
  rocksdb::VectorLogPtr wal_files;
  TILEGRAPH_RETURN_IF_ERROR(db->GetSortedWalFiles(wal_files));
  *is_retained = std::ranges::any_of(
      wal_files, [sequence](const auto& file) { return file->StartSequence() <= sequence; });
  return Status::OK();
}

}  // namespace

Status NamePurge::AddGraph(const std::string& graph) {
  Marker marker;
  const Status status = ViewReader(store_, {}).Get(PurgeMarkerKey(graph), &marker.value);
  if (!status.ok()) return status.IsNotFound() ? Status::OK() : status;
  TILEGRAPH_RETURN_IF_ERROR(GraphState::Open(store_, graph, StoreUse::kRead, &marker.state));
  // On a replica, only the leader's folds delete keys.
  if (!marker.state->HasOnlyForeignWrites()) markers_.push_back(std::move(marker));
  return Status::OK();
}

// The fold that has applied the last tombstone has applied all earlier ones.
Status NamePurge::CheckTombstoneRemoved(const Marker& marker) const {
  const std::string& graph = marker.state->name();
  VertexId vertex = 0;
  if (!DecodeId(marker.value, &vertex)) {
    return MakeMalformedEntryError(graph, PurgeMarkerKey(graph));
  }
  std::string value;
  const Status status = ViewReader(store_, {}).Get(NameTombstoneKey(graph, vertex), &value);
  if (!status.ok()) return status.IsNotFound() ? Status::OK() : status;
  const Status fold_error =
      marker.state->MayBeReplica(store_)
          ? Status::NotSupported("this copy of the database may be a replica; if not, call Repack")
          : marker.state->fold_lock.status().last_error;
  return Status::Incomplete(
      DescribeGraph(graph),
      fmt::format("the erased name of vertex {} is still stored, because no fold has finished: {}",
                  vertex,
                  fold_error.ok() ? "a load or repack is running, or the LOG gives the cause"
                                  : fold_error.ToString()));
}

Status NamePurge::DeleteIfUnchanged(const Marker& marker) const {
  if (marker.state->MayBeReplica(store_)) return Status::OK();  // It must not write.
  const std::string key = PurgeMarkerKey(marker.state->name());
  std::string value;
  const MutexLock lock(&marker.state->names_mutex);
  const Status status = ViewReader(store_, {}).Get(key, &value);
  if (!status.ok()) return status.IsNotFound() ? Status::OK() : status;
  if (value != marker.value) return Status::OK();
  rocksdb::WriteBatch batch;
  TILEGRAPH_RETURN_IF_ERROR(batch.Delete(store_.column_family, key));
  return store_.db->Write({}, &batch);
}

Status NamePurge::Run(const KeyRange* keys, rocksdb::CompactRangeOptions options) const {
  // One graph that could not be folded does not keep the names of the others in the files.
  Status first_error;
  std::vector<const Marker*> folded;
  for (const Marker& marker : markers_) {
    const Status status = CheckTombstoneRemoved(marker);
    if (status.ok()) folded.push_back(&marker);
    if (first_error.ok()) first_error = status;
  }
  const uint64_t sequence = store_.db->GetLatestSequenceNumber();
  const bool has_old_snapshot = HasSnapshotBefore(store_, sequence);
  options.blob_garbage_collection_policy = rocksdb::BlobGarbageCollectionPolicy::kForce;
  options.blob_garbage_collection_age_cutoff = 1;
  TILEGRAPH_RETURN_IF_ERROR(MergeAndRecode(store_, options, keys));
  bool has_old_wal = false;
  TILEGRAPH_RETURN_IF_ERROR(ReleaseWalFiles(store_.db, sequence, &has_old_wal));
  if (has_old_snapshot || has_old_wal) return first_error;
  for (const Marker* marker : folded) TILEGRAPH_RETURN_IF_ERROR(DeleteIfUnchanged(*marker));
  return first_error;
}

}  // namespace tilegraph
