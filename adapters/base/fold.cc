#include "adapters/base/fold.h"

#include <algorithm>
#include <cassert>

#include <fmt/core.h>

#include "adapters/base/base_writer.h"
#include "adapters/base/cache_refill.h"
#include "adapters/base/flushing.h"
#include "adapters/base/obsolete_keys.h"
#include "adapters/base/obsolete_names.h"
#include "adapters/base/read_back.h"
#include "adapters/base/reclaim.h"
#include "adapters/base/record_checksum.h"
#include "adapters/base/record_writer.h"
#include "adapters/graph/last_writer.h"
#include "plugin/exceptions.h"
#include "plugin/status.h"

namespace tilegraph {

using rocksdb::Status;

Fold::Fold(const Store& store, std::shared_ptr<GraphState> state, std::atomic<bool>* cancelled)
    : store_(store),
      state_(std::move(state)),
      cancelled_(cancelled),
      writer_(store, cancelled),
      scratch_(store.db) {}

Status Fold::Begin(const Store& store, const GraphOptions& graph, FoldLock::Manner manner,
                   std::unique_ptr<Fold>* fold) {
  std::shared_ptr<GraphState> state;
  TILEGRAPH_RETURN_IF_ERROR(GraphState::Open(store, graph.name, StoreUse::kWrite, &state));
  if (HostKind::Of(store).read_only) {
    return Status::NotSupported(store.db->GetName(), "the database is open for reading only");
  }
  if (!state->fold_lock.Acquire(manner)) return state->BusyStatus();
  std::unique_ptr<Fold> begun(new Fold(store, std::move(state), nullptr));
  TILEGRAPH_RETURN_IF_ERROR(begun->Prepare(graph));
  *fold = std::move(begun);
  return Status::OK();
}

Status Fold::BeginCopy(const Store& store, const std::string& name, std::unique_ptr<Fold>* fold) {
  GraphOptions graph;
  graph.name = name;
  TILEGRAPH_RETURN_IF_ERROR(Begin(store, graph, FoldLock::Manner::kCancel, fold));
  GraphState& state = *(*fold)->state_;
  {
    const MutexLock lock(&state.descriptor_mutex);
    if (!state.exists()) {
      state.pending_descriptor->dropped = true;
      return Status::OK();
    }
  }
  fold->reset();
  return Status::InvalidArgument(store.db->GetName() + " already has a " + DescribeGraph(name));
}

Status Fold::BeginInBackground(const Store& store, std::shared_ptr<GraphState> state,
                               std::atomic<bool>* cancelled, std::unique_ptr<Fold>* fold) {
  fold->reset();
  if (!state->fold_lock.TryAcquireInBackground(cancelled)) return Status::OK();
  fold->reset(new Fold(store, std::move(state), cancelled));
  return (*fold)->graph_exists() ? (*fold)->Prepare({}) : (*fold)->state_->DroppedStatus();
}

Status Fold::Prepare(const GraphOptions& graph) {
  state_->RecordLocalWrite();
  ClearStaleScratch(store_.db);
  bool intact = false;
  MutexLock lock(&state_->descriptor_mutex);
  TILEGRAPH_RETURN_IF_ERROR(state_->Refresh(store_));
  if (state_->exists()) {
    const Descriptor current = state_->base()->descriptor();
    lock.Unlock();
    Descriptor extended = current;
    TILEGRAPH_RETURN_IF_ERROR(ExtendSchema(graph.schema, &extended.schema));
    TILEGRAPH_RETURN_IF_ERROR(CheckGraphOptions(graph, extended));
    TILEGRAPH_RETURN_IF_ERROR(CheckStore(store_, StoreUse::kFold));
    // From now on, a remove must also remove the values that this load may give the edge.
    if (!extended.schema.properties.empty()) state_->has_properties = true;
    next_ = extended;
    next_.version = Descriptor::kVersion;
    ++next_.epoch;
    return RemoveOtherEpochs(name(), current, &writer_, &intact);
  }
  TILEGRAPH_RETURN_IF_ERROR(state_->DescribeNewGraph(store_, graph, &next_));
  TILEGRAPH_RETURN_IF_ERROR(RemoveAllKeys(store_, name(), &intact));
  state_->pending_descriptor = next_;
  makes_graph_ = true;
  ++next_.epoch;
  return Status::OK();
}

Fold::~Fold() {
  snapshot_.reset();
  state_->SetNextBase(nullptr);
  AllowNewNames();
  writer_.Discard();
  // What this leaves, the next fold or creation removes.
  CatchExceptionsAsStatus([this] {
    bool intact = false;
    MutexLock lock(&state_->descriptor_mutex);
    if (makes_graph_) state_->pending_descriptor.reset();
    if (may_have_committed_ || next_.epoch == 0) return Status::OK();
    if (!state_->exists()) return RemoveAllKeys(store_, name(), &intact);
    lock.Unlock();
    TILEGRAPH_RETURN_IF_ERROR(
        writer_.DeleteAll(PrefixRange(EpochPrefix(name(), Section::kBase, next_.epoch))));
    return writer_.Drain();
  }).PermitUncheckedError();
  state_->fold_lock.Release();
}

Status Fold::Flush() const { return FlushColumnFamily(store_, cancelled_); }

// RocksDB hides the memtable from such a read only if the host has written without the WAL.
bool Fold::MayIncludeUnloggedWrites() const {
  rocksdb::ReadOptions persisted;
  persisted.read_tier = rocksdb::kPersistedTier;
  std::string bounds;
  return !ViewReader(store_, persisted)
              .Get(BaseKey(name(), next_.epoch, BasePart::kBounds), &bounds)
              .ok();
}

void Fold::Inherit(const Descriptor& other) {
  const Descriptor own = std::exchange(next_, other);
  next_.version = own.version;
  next_.epoch = own.epoch;
  next_.creation_epoch = own.creation_epoch;
}

void Fold::SetExpectedArcs(uint64_t arcs_per_direction) {
  const MutexLock lock(&state_->descriptor_mutex);
  if (!makes_graph_ || state_->exists()) return;
  next_.bucket_bits = state_->GetBucketBits(store_, arcs_per_direction);
  state_->pending_descriptor->bucket_bits = next_.bucket_bits;
}

void Fold::BarNewNames() {
  const MutexLock lock(&state_->names_mutex);
  state_->loading_names = bars_names_ = true;
}

void Fold::AllowNewNames() {
  if (!std::exchange(bars_names_, false)) return;
  const MutexLock lock(&state_->names_mutex);
  state_->loading_names = false;
}

// One that an earlier release has prepared would commit to tiles that the fold has deleted.
Status Fold::CheckNoPreparedTransaction() const {
  if (!state_->base()->descriptor().has_legacy_tiles() || state_->legacy_tiles_are_final) {
    return Status::OK();
  }
  state_->legacy_tiles_are_final = !graph_->host().HasPreparedTransactions();
  if (state_->legacy_tiles_are_final) return Status::OK();
  return Status::Busy(
      DescribeGraph(name()),
      "its tiles are of an earlier format, and a prepared transaction may still change them");
}

Status Fold::Freeze() {
  assert(graph_ == nullptr && !may_have_committed_);
  RecordAsLastWriter(store_);
  tracking_start_ = state_->GetTrackingStart(store_);
  if (!state_->exists()) return Status::OK();
  if (makes_graph_) TILEGRAPH_RETURN_IF_ERROR(CheckStore(store_, StoreUse::kFold));
  graph_ = std::make_unique<GraphImpl>(store_, GraphOptions(), state_, next_, nullptr);
  TILEGRAPH_RETURN_IF_ERROR(CheckNoPreparedTransaction());
  TILEGRAPH_RETURN_IF_ERROR(state_->PrepareWrite(store_, next_.creation_epoch));
  old_base_ = state_->base();
  assert(next_.epoch == old_base_->epoch() + 1);
  written_at_marks_ = state_->trigger.written_bytes();
  TILEGRAPH_RETURN_IF_ERROR(marks_.Mark(*graph_, next_.epoch, &writer_));
  TILEGRAPH_RETURN_IF_ERROR(GraphSnapshot::Open(*graph_, &snapshot_));
  if (snapshot_->view().options->snapshot == nullptr) {
    return Status::NotSupported(DescribeGraph(name()),
                                "a fold needs a snapshot, and a memtable_factory turns them off");
  }
  snapshot_->SetMemoryBudget(next_.base.memory_bytes);
  // Some writes that the snapshot includes may not have arrived yet. A flush waits for them.
  return store_.db->GetDBOptions().unordered_write ? Flush() : Status::OK();
}

Status Fold::WriteArcs(ArcSource* arcs, const LoadOptions& options, bool read_back,
                       const GraphSnapshot* bisected) {
  assert(!may_have_committed_);  // Readers count on a base that never changes.
  // The new tiles pass through compactions on their way down, which must leave their codec alone.
  if (options.codec) pause_.emplace(state_->family());
  if (snapshot_ != nullptr) snapshot_->SetMemoryBudget(options.memory_bytes);
  ChecksummingArcSource checksumming(arcs);
  const auto put = [this](std::string_view key, std::string_view value) { return Put(key, value); };
  TILEGRAPH_RETURN_IF_ERROR(BaseWriter(store_, name(), options, &scratch_, &next_, put)
                                .WriteArcs(read_back ? &checksumming : arcs, bisected));
  if (!read_back) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(writer_.Drain());
  TILEGRAPH_RETURN_IF_ERROR(Base::Open(state_->cache(), name(), next_,
                                       ViewReader(store_, UncachedRead()), &read_back_base_));
  return checksumming.Compare(store_, *read_back_base_, options.progress);
}

Status Fold::WriteRecords(RecordSource* records, const LoadOptions& options, bool read_back) {
  assert(!may_have_committed_);
  if (next_.schema.properties.empty()) return Status::OK();
  const ViewReader reader(store_, UncachedRead());
  const auto open_base = [&] {
    TILEGRAPH_RETURN_IF_ERROR(writer_.Drain());
    const std::shared_ptr<const Base> same_arcs = read_back_base_;
    return Base::Open(state_->cache(), name(), next_, reader, &read_back_base_, same_arcs.get());
  };
  TILEGRAPH_RETURN_IF_ERROR(open_base());
  const std::shared_ptr<const Base> arcs = read_back_base_;
  PieceReader pieces(*arcs, reader);
  const auto get_row = [&](VertexId source, uint64_t* row) { return pieces.GetRank(source, row); };
  const auto put = [this](std::string_view key, std::string_view value) { return Put(key, value); };
  ChecksummingRecordSource checksumming(records);
  TILEGRAPH_RETURN_IF_ERROR(
      WriteRecordPages(name(), read_back ? &checksumming : records, get_row, options, put, &next_));
  if (!read_back) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(open_base());
  return checksumming.Compare(store_, *read_back_base_, options.progress);
}

Status Fold::WriteNames(const NameWalk& names, uint64_t id_count, const LoadOptions& options) {
  assert(!may_have_committed_);
  const auto put = [this](std::string_view key, std::string_view value) { return Put(key, value); };
  return PackNames(name(), names, id_count, options, &scratch_, put, &next_);
}

Status Fold::CommitDescriptor(bool durable) {
  assert(!may_have_committed_ && next_.version == Descriptor::kVersion);
  snapshot_.reset();  // Its snapshot would keep the old base alive.
  TILEGRAPH_RETURN_IF_ERROR(writer_.Drain());
  // Opened first, so that no read can fail once the switch is made.
  std::shared_ptr<const Base> base;
  const Status opened = Base::Open(state_->cache(), name(), next_, ViewReader(store_, {}), &base,
                                   read_back_base_.get());
  if (!opened.ok()) return opened.IsNotFound() ? Status::Corruption(opened.getState()) : opened;
  if (tracking_start_) base->clean_rows().SetStart(*tracking_start_);
  state_->SetNextBase(base);
  rocksdb::WriteBatch descriptor;
  TILEGRAPH_RETURN_IF_ERROR(next_.AddToBatch(store_, name(), &descriptor));
  MutexLock lock(&state_->descriptor_mutex);
  if (!state_->exists()) {
    // Nobody can attach before the lock is released, so nothing builds on the graph until it is
    // durable. That makes one table file of it, and one sync.
    may_have_committed_ = true;
    TILEGRAPH_RETURN_IF_ERROR(writer_.WriteAtomically(&descriptor, /*durable=*/false));
    TILEGRAPH_RETURN_IF_ERROR(Flush());
    state_->InstallBase(&base);
    lock.Unlock();
  } else {
    lock.Unlock();
    // A crash must not recover a base with edges whose own batches it has lost.
    if (MayIncludeUnloggedWrites()) TILEGRAPH_RETURN_IF_ERROR(Flush());
    may_have_committed_ = true;
    TILEGRAPH_RETURN_IF_ERROR(writer_.WriteAtomically(&descriptor, durable));
    state_->InstallBase(&base);
  }
  state_->fold_lock.RecordOutcome(Status::OK());
  AllowNewNames();
  LogCommit();
  return Status::OK();
}

void Fold::LogCommit() const {
  const std::shared_ptr<rocksdb::Logger> logger = store_.db->GetDBOptions().info_log;
  if (logger == nullptr) return;
  const BaseMetadata old = old_base_ == nullptr ? BaseMetadata() : old_base_->descriptor().base;
  const std::chrono::duration<double> duration = std::chrono::steady_clock::now() - start_time_;
  const std::string line = fmt::format(
      "tilegraph folded {}: cause={} epoch={} live_bytes={} old_arcs={} old_bytes={} new_arcs={} "
      "new_bytes={} seconds={:.3f}",
      DescribeGraph(name()), cause_, next_.epoch, state_->trigger.GetPendingBytes(), old.arcs,
      old.bytes, next_.base.arcs, next_.base.bytes, duration.count());
  // The databases that we create log nothing below a warning.
  const auto level =
      std::clamp(logger->GetInfoLogLevel(), rocksdb::INFO_LEVEL, rocksdb::WARN_LEVEL);
  rocksdb::Log(level, logger, "%s", line.c_str());
}

Status Fold::RemoveObsoleteKeys(bool* intact) {
  const Descriptor current = state_->base()->descriptor();
  TILEGRAPH_RETURN_IF_ERROR(RemoveOtherEpochs(name(), current, &writer_, intact));
  TILEGRAPH_RETURN_IF_ERROR(
      writer_.DeleteAll(PrefixRange(SectionPrefix(name(), Section::kFoldError))));
  TILEGRAPH_RETURN_IF_ERROR(marks_.Cut(current.epoch, &writer_));
  return RemoveObsoleteNames(store_, state_.get(), &writer_);
}

Status Fold::ReclaimSpace(Reclamation reclamation) const {
  const KeyRange live{SectionPrefix(name(), Section::kFormat2Live), graph_->live_keys().end};
  const Descriptor current = state_->base()->descriptor();
  // The ranges leave the new base out, so that its files are not rewritten.
  const KeyRange obsolete[] = {
      {GraphPrefix(name()), EpochPrefix(name(), Section::kBase, current.epoch)},
      {PrefixRange(EpochPrefix(name(), Section::kBase, current.epoch)).end,
       PrefixRange(GraphPrefix(name())).end}};
  TILEGRAPH_RETURN_IF_ERROR(Reclaim(store_, obsolete));
  const bool removes_tiles = reclamation == Reclamation::kAll || AreEmptyTilesSignificant(current);
  return marks_.found_tiles() && removes_tiles ? RemoveEmptyTiles(store_, name(), live)
                                               : Status::OK();
}

void Fold::CleanUp(Reclamation reclamation) {
  snapshot_.reset();
  if (graph_ == nullptr) return;
  state_->trigger.MarkFolded(written_at_marks_);
  if (const std::shared_ptr<const Base> base = state_->base(); base != old_base_) {
    CatchExceptionsAsStatus([&] {
      RefillTileCache(store_, *old_base_, *base, writer_);
      return Status::OK();
    }).PermitUncheckedError();
  }
  old_base_.reset();
  bool intact = false;
  const Status status = CatchExceptionsAsStatus([&] {
    TILEGRAPH_RETURN_IF_ERROR(RemoveObsoleteKeys(&intact));
    // The compaction of a damaged block would stop all of the host's writes.
    return reclamation == Reclamation::kNone || !intact ? Status::OK() : ReclaimSpace(reclamation);
  });
  if (status.ok() || !CheckCancelled().ok()) return;
  rocksdb::Warn(store_.db->GetDBOptions().info_log,
                "tilegraph leaves the clean-up of %s to the next fold: %s",
                DescribeGraph(name()).c_str(), status.ToString().c_str());
}

void Fold::ReportFailure(const Status& failure) {
  if (!CheckCancelled().ok()) return;
  state_->fold_lock.RecordOutcome(failure);
  const std::string message = failure.ToString();
  rocksdb::Warn(store_.db->GetDBOptions().info_log, "tilegraph could not fold %s: %s",
                DescribeGraph(name()).c_str(), message.c_str());
  // For a program that reads the stats from outside. A full disk may not take it.
  writer_.Discard();
  if (!state_->exists()) return;
  writer_.Put(SectionPrefix(name(), Section::kFoldError), message).PermitUncheckedError();
  writer_.Drain().PermitUncheckedError();
}

}  // namespace tilegraph
