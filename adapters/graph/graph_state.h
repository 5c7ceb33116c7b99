// What all handles of one graph in this process share: its latest base, and the locks of those who
// would replace it.

#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "adapters/graph/base_registry.h"
#include "adapters/graph/fold_lock.h"
#include "adapters/graph/fold_trigger.h"
#include "adapters/graph/host_settings.h"
#include "adapters/graph/write_throttle.h"
#include "codec/mutex.h"

namespace tilegraph {

// Safe to use from many threads. Writers of edges take none of its locks.
class GraphState {
 public:
  // Checks the store and the name, and reads the base. The graph need not exist.
  static rocksdb::Status Open(const Store& store, const std::string& name, StoreUse use,
                              std::shared_ptr<GraphState>* state);

  GraphState(const Store& store, std::string name);

  const std::string& name() const { return name_; }
  const rocksdb::ColumnFamilyOptions& family() const { return family_; }

  SecondaryReader* secondary_reader() const { return secondary_reader_.get(); }

  // Null if the column family has another memtable than ours.
  const WriteTracker* tracker() const { return tracker_.get(); }

  // This process has changed the graph, or will fold whatever it receives.
  void RecordLocalWrite();

  // Whether the graph only receives another process's batches, which may include that one's folds.
  bool HasOnlyForeignWrites() const {
    return writes_ != nullptr && writes_->HasOnlyForeignWrites();
  }

  // Also true if another copy of the database has written last, and this process has not.
  bool MayBeReplica(const Store& store) const;

  // Call it before Base::live_layouts(), and after the state to read has been chosen.
  rocksdb::Status UpdateStoredLayouts(const Store& store, const Base& base,
                                      rocksdb::ReadTier read_tier = rocksdb::kReadAllTier) const {
    return base.stored_layouts().Update(store, read_tier, writes_, secondary_reader());
  }

  // Adds the writes to the trigger that no handle has counted.
  void CountForeignWrites();

  // The approximate size of the live tiles, and of the names that the base lacks.
  uint64_t GetStoredLiveBytes(const Store& store, bool include_memtables) const;

  // Null if queries cannot rely on a tracker.
  const GraphWrites* writes() const { return tracks_reads_ ? writes_ : nullptr; }

  // RocksDB can add an indexed batch to the column family as a memtable of its own, which the
  // tracker never sees. It then also starts a new memtable.
  bool MayHaveBypassedMemtable(uint64_t memtable_count) const {
    return has_indexed_batches && tracker_->memtable_count() != memtable_count;
  }
  std::optional<TrackingStart> GetTrackingStart(const Store& store) const;
  void TakeRowScanStep(const Store& store, const ReadState& state) const;

  const std::shared_ptr<const GraphCache>& cache() const { return cache_; }
  GraphCache::Key GetRowChangesKey(Direction side, VertexId row) const {
    using enum GraphCache::Kind;
    return {cache_owner_, side == Direction::kOut ? kOutChanges : kInChanges, row};
  }
  GraphCache::Key GetLiveHeadKey(Direction side, VertexId row, size_t property,
                                 bool descending) const {
    const uint64_t order = 4 * property + (descending ? 2 : 0) + static_cast<uint64_t>(side);
    return {cache_owner_ ^ order << 48, GraphCache::Kind::kLiveHead, row};
  }

  // The latest that was seen. Null if no graph ever had this name; may be that of a dropped graph.
  std::shared_ptr<const ReadState> GetReadState() const { return bases_.GetLatest(); }
  std::shared_ptr<const Base> base() const;
  bool exists() const;

  // The base in the state that `keys` reads, or null. One that is newer than base() replaces it.
  rocksdb::Status ReadBase(const KeySource& keys, std::shared_ptr<const Base>* base);
  rocksdb::Status Refresh(const Store& store);

  // The same for a query. `snapshot` is that of the reader, if it has one.
  rocksdb::Status LoadReadState(const ViewReader& reader, const rocksdb::Snapshot* snapshot,
                                std::shared_ptr<const ReadState>* state);

  // As in BaseRegistry.
  void SetNextBase(std::shared_ptr<const Base> base) { bases_.SetNextBase(std::move(base)); }
  void InstallBase(std::shared_ptr<const Base>* base);

  // Those of a new graph that is expected to have so many arcs in each direction, or 0 for unknown.
  uint8_t GetBucketBits(const Store& store, uint64_t expected_arcs) const;

  // The descriptor that a graph would get if it were made now.
  rocksdb::Status DescribeNewGraph(const Store& store, const GraphOptions& options,
                                   Descriptor* descriptor) const;

  // NotFound unless the graph of that creation epoch exists, and Busy while it is being dropped.
  // Raises a descriptor of an earlier format, so that programs which would not see the write refuse
  // the graph.
  rocksdb::Status PrepareWrite(const Store& store, uint64_t creation_epoch) {
    return writable_creation_epoch_.load(std::memory_order_acquire) == creation_epoch && !dropping
               ? rocksdb::Status::OK()
               : PrepareFirstWrite(store, creation_epoch);
  }

  // Only before a write of our own: a host that fills its batch or transaction may hold locks.
  void WaitForThrottle(const rocksdb::WriteOptions& options) const {
    if (!options.no_slowdown) throttle.Wait(trigger.written_bytes());
  }

  rocksdb::Status BusyStatus() const;
  rocksdb::Status DroppedStatus() const;

  FoldTrigger trigger;
  WriteThrottle throttle;
  FoldLock fold_lock;
  std::atomic<bool> dropping = false;

  // These only ever turn on: a handle has written; it has written into an indexed batch; a
  // transaction has used the graph; and none that an earlier release has prepared can be left.
  std::atomic<bool> has_handle_writes = false;
  std::atomic<bool> has_indexed_batches = false;
  std::atomic<bool> has_seen_transaction = false;
  std::atomic<bool> legacy_tiles_are_final = false;

  // Whether the latest base has a schema, or a load is giving it one.
  std::atomic<bool> has_properties = false;

  // Held while the graph is made, upgraded or dropped.
  Mutex descriptor_mutex;

  // Set while a load makes the graph: what to write if somebody else wants to make it meanwhile. It
  // says `dropped` if nobody may.
  std::optional<Descriptor> pending_descriptor GUARDED_BY(descriptor_mutex);

  // Whether the trigger includes what earlier processes have written.
  bool counted_stored_bytes GUARDED_BY(descriptor_mutex) = false;

  // Held while names are added, erased or pruned. A drop takes it before `descriptor_mutex`.
  Mutex names_mutex;
  bool loading_names GUARDED_BY(names_mutex) = false;  // A load is giving out ids.

 private:
  rocksdb::Status PrepareFirstWrite(const Store& store, uint64_t creation_epoch)
      EXCLUDES(descriptor_mutex);

  const std::string name_;
  const rocksdb::ColumnFamilyOptions family_;
  const std::unique_ptr<SecondaryReader> secondary_reader_;
  const std::shared_ptr<WriteTracker> tracker_;
  GraphWrites* const writes_;  // Null without a tracker.
  std::atomic<uint64_t> counted_operand_bytes_;
  std::atomic<uint64_t> writable_creation_epoch_ = UINT64_MAX;

  const bool tracks_reads_;
  const std::shared_ptr<const GraphCache> cache_;
  const uint64_t cache_owner_;
  Mutex install_mutex_;  // Keeps the trigger and the writable epoch in step with `bases_`.
  BaseRegistry bases_;
};

// InvalidArgument if `options` contradict the stored graph.
rocksdb::Status CheckGraphOptions(const GraphOptions& options, const Descriptor& stored);

}  // namespace tilegraph
