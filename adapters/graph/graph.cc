#include "adapters/graph/graph_impl.h"

namespace tilegraph {

using rocksdb::Status;

GraphImpl::GraphImpl(const Store& store, const GraphOptions& options,
                     std::shared_ptr<GraphState> state, const Descriptor& descriptor,
                     std::unique_ptr<SchedulerClient> scheduler)
    : store_(store),
      state_(std::move(state)),
      scheduler_(std::move(scheduler)),
      attached_(descriptor),
      host_(HostKind::Of(store)),
      live_{LiveLayout(name(), descriptor, Direction::kOut),
            LiveLayout(name(), descriptor, Direction::kIn)},
      locks_(store, name(), descriptor.creation_epoch),
      paranoid_checks_(options.paranoid_checks),
      auto_fold_(options.auto_fold),
      folds_foreign_writes_(options.fold_foreign_writes && !host_.read_only),
      flush_for_reads_(options.flush_for_reads),
      // A host may have given us the base of its transaction database, which sets this option.
      may_have_transactions_(host_.has_transactions() ||
                             state_->family().max_write_buffer_size_to_maintain != 0) {}

std::optional<DeclaredVertices> GraphImpl::declared_vertices() const {
  const std::shared_ptr<const Base> base = state_->base();
  return (Owns(*base) ? base->descriptor() : attached_).declared;
}

Status GraphImpl::ToStoredDirection(Direction* direction) const {
  if (*direction == Direction::kOut) return Status::OK();
  if (kind() == GraphKind::kDirectedOutOnly) {
    return Status::NotSupported(DescribeGraph(name()) + " is out-only: it keeps no in-neighbours");
  }
  *direction = attached_.has_in_tiles() ? Direction::kIn : Direction::kOut;
  return Status::OK();
}

Status GraphImpl::ReadBase(const KeySource& keys, std::shared_ptr<const Base>* base) const {
  TILEGRAPH_RETURN_IF_ERROR(state_->ReadBase(keys, base));
  if (*base != nullptr && (*base)->epoch() < attached_.creation_epoch) base->reset();
  return *base == nullptr || Owns(**base) ? Status::OK() : state_->DroppedStatus();
}

Status GraphImpl::LoadReadState(const ViewReader& reader, const rocksdb::Snapshot* snapshot,
                                std::shared_ptr<const ReadState>* state) const {
  TILEGRAPH_RETURN_IF_ERROR(state_->LoadReadState(reader, snapshot, state));
  if (*state != nullptr && (*state)->base->epoch() < attached_.creation_epoch) state->reset();
  return *state == nullptr || Owns(*(*state)->base) ? Status::OK() : state_->DroppedStatus();
}

std::unique_ptr<ScratchDirectory> GraphImpl::NewScratchDirectory() const {
  return std::make_unique<ScratchDirectory>(store_.db, /*outside_database=*/host_.read_only);
}

std::shared_ptr<const Base> GraphImpl::NewEmptyBase() const {
  Descriptor descriptor;
  descriptor.kind = kind();
  descriptor.ids = ids();
  descriptor.creation_epoch = attached_.creation_epoch;
  descriptor.bucket_bits = attached_.bucket_bits;
  descriptor.schema = attached_.schema;
  return std::make_shared<Base>(state_->cache(), name(), descriptor);
}

Status GraphImpl::Join(rocksdb::Transaction* transaction) const {
  if (!may_have_transactions_) state_->has_seen_transaction = true;
  TILEGRAPH_RETURN_IF_ERROR(state_->PrepareWrite(store_, creation_epoch()));
  TILEGRAPH_RETURN_IF_ERROR(locks_.Guard(transaction));
  // A drop that began before the guard was taken is not held up by it.
  return state_->PrepareWrite(store_, creation_epoch());
}

void GraphImpl::AddReadCost(const LiveReadCost& cost) const {
  if (!flush_for_reads_ || scheduler_ == nullptr) return;
  if (state_->trigger.AddRead(cost)) scheduler_->ScheduleFlush();
  ScheduleFoldIfDue();
}

void GraphImpl::ScheduleFoldIfDue() const {
  // A process that has not written may be a replica, whose fold would destroy its leader's base.
  if (auto_fold_ && scheduler_ != nullptr && (folds_foreign_writes_ || state_->has_handle_writes)) {
    scheduler_->ScheduleFold(state_->trigger.GetPriority());
  }
}

FoldStatus GetFoldStatus(const Graph& graph) {
  const GraphImpl& impl = GraphImpl::Of(graph);
  // Work goes from scheduled to running, so checking in this order misses none.
  const bool scheduled = impl.scheduler() != nullptr && impl.scheduler()->IsBusy();
  FoldStatus status = impl.state().fold_lock.status();
  status.running = status.running || scheduled;
  return status;
}

GraphCounters GetGraphCounters(const Graph& graph) {
  const GraphState& state = GraphImpl::Of(graph).state();
  const BaseMetadata base = state.base()->descriptor().base;
  const FoldStatus folds = state.fold_lock.status();
  GraphCounters counters{.base_arcs = base.arcs,
                         .base_bytes = base.bytes,
                         .live_bytes = state.trigger.GetPendingBytes(),
                         .folds = folds.folds,
                         .last_fold_error = folds.last_error};
  state.cache()->GetCounters(&counters);
  return counters;
}

}  // namespace tilegraph
