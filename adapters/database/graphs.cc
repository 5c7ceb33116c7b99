// Opening, making and dropping a graph.

#include <cassert>

#include <rocksdb/utilities/write_batch_with_index.h>

#include "adapters/base/fold_scheduler.h"
#include "adapters/base/name_purge.h"
#include "adapters/base/obsolete_keys.h"
#include "adapters/base/reclaim.h"
#include "plugin/exceptions.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

Status CreateGraph(const Store& store, const GraphOptions& options, GraphState* state)
    REQUIRES(state->descriptor_mutex) {
  assert(!state->exists());
  Descriptor descriptor;
  if (state->pending_descriptor) {
    descriptor = *state->pending_descriptor;
    if (descriptor.dropped || !CheckGraphOptions(options, descriptor).ok())
      return state->BusyStatus();
  } else {
    bool intact = false;
    TILEGRAPH_RETURN_IF_ERROR(state->DescribeNewGraph(store, options, &descriptor));
    TILEGRAPH_RETURN_IF_ERROR(RemoveAllKeys(store, state->name(), &intact));
  }
  rocksdb::WriteBatch batch;
  TILEGRAPH_RETURN_IF_ERROR(descriptor.AddToBatch(store, state->name(), &batch));
  const std::optional<TrackingStart> start = state->GetTrackingStart(store);
  TILEGRAPH_RETURN_IF_ERROR(store.db->Write({}, &batch));
  TILEGRAPH_RETURN_IF_ERROR(state->Refresh(store));
  if (start) state->base()->clean_rows().SetStart(*start);
  return Status::OK();
}

// Together with the guards, so that no transaction which has used the graph can still commit:
// pessimistic ones have ended, and optimistic ones will fail.
Status WriteTombstone(const Store& store, const GraphState& state) {
  const Descriptor last = state.base()->descriptor();
  assert(state.dropping && !last.dropped);
  Descriptor tombstone;
  tombstone.dropped = true;
  tombstone.epoch = last.epoch + 1;
  const std::vector<std::string> guards =
      RowLocks(store, state.name(), last.creation_epoch).GuardKeys();
  rocksdb::WriteOptions durable;
  durable.sync = true;
  // A plain write could slip between an optimistic commit's check and its own write.
  if (rocksdb::OptimisticTransactionDB* optimistic = HostKind::Of(store).optimistic) {
    const std::unique_ptr<rocksdb::Transaction> transaction(optimistic->BeginTransaction(durable));
    for (const std::string& guard : guards) {
      TILEGRAPH_RETURN_IF_ERROR(transaction->Delete(store.column_family, guard));
    }
    TILEGRAPH_RETURN_IF_ERROR(
        tombstone.AddToBatch(store, state.name(), transaction->GetWriteBatch()));
    return transaction->Commit();
  }
  rocksdb::WriteBatch batch;
  for (const std::string& guard : guards) {
    TILEGRAPH_RETURN_IF_ERROR(batch.Delete(store.column_family, guard));
  }
  TILEGRAPH_RETURN_IF_ERROR(tombstone.AddToBatch(store, state.name(), &batch));
  return store.db->Write(durable, &batch);
}

// Needs the fold lock. Clears `intact` if some of the graph's keys could not be removed.
Status DropLockedGraph(const Store& store, GraphState* state, bool* intact) {
  if (!state->exists())
    return Status::NotFound("the database has no " + DescribeGraph(state->name()));
  state->RecordLocalWrite();
  state->dropping = true;
  // A transaction that takes its guard after this check sees `dropping`.
  if (HasGuardedTransactions(store) && !HostKind::Of(store).has_transactions()) {
    return Status::InvalidArgument(
        "cannot drop " + DescribeGraph(state->name()),
        "transactions have used its column family, so Store::db must be the TransactionDB or "
        "OptimisticTransactionDB, not its base database");
  }
  const MutexLock no_new_names(&state->names_mutex);
  const MutexLock no_new_graph(&state->descriptor_mutex);
  const std::shared_ptr<const Base> base = state->base();
  const Status status = WriteTombstone(store, *state);
  if (status.IsTimedOut() || status.IsTryAgain()) {
    return Status::Busy(DescribeGraph(state->name()) + " is held by an open transaction");
  }
  TILEGRAPH_RETURN_IF_ERROR(status);
  TILEGRAPH_RETURN_IF_ERROR(state->Refresh(store));
  base->EraseCachedTiles();
  state->trigger.MarkFolded(state->trigger.written_bytes());
  // The graph is gone either way, and the next one of its name removes what is left.
  *intact = RemoveAllKeys(store, state->name(), intact).ok() && *intact;
  return Status::OK();
}

}  // namespace

Status Graph::Open(const DatabaseOptions& database_options, const GraphOptions& options,
                   const std::string& path, std::unique_ptr<Graph>* graph) {
  std::unique_ptr<Database> database;
  TILEGRAPH_RETURN_IF_ERROR(Database::Open(database_options, path, &database));
  TILEGRAPH_RETURN_IF_ERROR(Attach(database->store(), options, graph));
  GraphImpl::Of(**graph).Own(std::move(database));
  return Status::OK();
}

Status Graph::Attach(const Store& store, const GraphOptions& options,
                     std::unique_ptr<Graph>* graph) {
  std::shared_ptr<GraphState> state;
  TILEGRAPH_RETURN_IF_ERROR(GraphState::Open(store, options.name, StoreUse::kWrite, &state));
  if (options.fold_foreign_writes && state->tracker() == nullptr) {
    return Status::NotSupported(DescribeGraph(options.name),
                                "fold_foreign_writes needs the memtable_factory that "
                                "ConfigureColumnFamily() installs, which detects those writes");
  }
  MutexLock lock(&state->descriptor_mutex);
  if (!state->exists()) {
    if (!options.create_if_missing) {
      return Status::NotFound("the database has no " + DescribeGraph(options.name));
    }
    TILEGRAPH_RETURN_IF_ERROR(CreateGraph(store, options, state.get()));
  }
  const Descriptor descriptor = state->base()->descriptor();
  TILEGRAPH_RETURN_IF_ERROR(CheckGraphOptions(options, descriptor));
  if (!std::exchange(state->counted_stored_bytes, true)) {
    state->trigger.AddWrite(state->GetStoredLiveBytes(store, /*include_memtables=*/true));
  }
  lock.Unlock();
  const HostKind host = HostKind::Of(store);
  std::unique_ptr<SchedulerClient> scheduler;
  if (!host.read_only && (options.auto_fold || options.flush_for_reads)) {
    scheduler =
        RegisterWithScheduler(store, state, options.auto_fold && options.fold_foreign_writes);
  }
  // Recovered transactions were filled by an earlier run of this host, not by a leader.
  if (options.fold_foreign_writes || host.HasPreparedTransactions()) state->RecordLocalWrite();
  // A busy host may never again be without a prepared transaction, but it mostly is as it starts.
  if (descriptor.has_legacy_tiles() && !host.HasPreparedTransactions()) {
    state->legacy_tiles_are_final = true;
  }
  *graph = std::make_unique<GraphImpl>(store, options, state, descriptor, std::move(scheduler));
  return Status::OK();
}

Status DropGraph(const Store& store, const std::string& name) {
  std::shared_ptr<GraphState> state;
  TILEGRAPH_RETURN_IF_ERROR(GraphState::Open(store, name, StoreUse::kWrite, &state));
  if (!state->fold_lock.Acquire(FoldLock::Manner::kCancel)) return state->BusyStatus();
  // The drop deletes the purge marker, so a later Compact() would not release the WAL.
  NamePurge purge(store);
  purge.AddGraph(name).PermitUncheckedError();
  bool intact = false;
  Status status =
      CatchExceptionsAsStatus([&] { return DropLockedGraph(store, state.get(), &intact); });
  state->dropping = false;
  state->fold_lock.Release();
  // This only gives the space back sooner. The compaction of a damaged block would stop all writes.
  if (status.ok() && intact) {
    const KeyRange keys = PrefixRange(GraphPrefix(name));
    (purge.has_work() ? purge.Run(&keys) : Reclaim(store, {&keys, 1})).PermitUncheckedError();
  }
  return status;
}

}  // namespace tilegraph
