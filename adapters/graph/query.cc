#include "adapters/graph/query.h"

namespace tilegraph {

using rocksdb::Status;

Status Query::Begin() {
  const rocksdb::ReadOptions& options = *reader_.view().options;
  // A secondary instance ignores snapshots, and a persisted read may skip the memtable.
  snapshot_ = graph_.host().secondary ? nullptr : options.snapshot;
  writes_ = options.read_tier == rocksdb::kPersistedTier ? nullptr : graph_.state().writes();
  state_ = graph_.state().GetReadState();
  before_creation_ = false;
  // Without a tracker or a snapshot, End() finds out whether this state was right.
  const bool is_checked_at_end = writes_ == nullptr && snapshot_ == nullptr;
  if (!graph_.Owns(base()) || !(is_checked_at_end || IsStateCurrent())) {
    TILEGRAPH_RETURN_IF_ERROR(LoadState());
  }
  CheckTracking();
  return Status::OK();
}

bool Query::IsStateCurrent() const {
  return writes_ != nullptr && writes_->descriptor_sequence() == state_->descriptor_sequence &&
         (snapshot_ == nullptr || snapshot_->GetSequenceNumber() >= state_->descriptor_sequence);
}

Status Query::LoadState() {
  TILEGRAPH_RETURN_IF_ERROR(graph_.LoadReadState(reader_, snapshot_, &state_));
  before_creation_ = state_ == nullptr;
  if (before_creation_) state_ = std::make_shared<ReadState>(ReadState{graph_.NewEmptyBase()});
  return Status::OK();
}

void Query::CheckTracking() {
  // A transaction's own writes have not reached the memtable.
  const bool can_track =
      writes_ != nullptr && reader_.view().transaction == nullptr && !before_creation_;
  const CleanRows& clean_rows = base().clean_rows();
  tracks_rows_ = can_track && !graph_.state().MayHaveBypassedMemtable(clean_rows.memtable_count());
  clean_sequence_ = clean_rows.sequence();
  if (!tracks_rows_ || writes_->opaque_sequence() > clean_sequence_) clean_sequence_ = 0;
  // The scan reads the latest state, in which the changes over an older base are gone.
  needs_row_scan_ = can_track && clean_sequence_ == 0 && IsStateCurrent() &&
                    reader_.view().options->read_tier == rocksdb::kReadAllTier;
}

Status Query::End(bool* is_stale) {
  if (snapshot_ == nullptr && !IsStateCurrent()) {
    const std::shared_ptr<const ReadState> used = state_;
    TILEGRAPH_RETURN_IF_ERROR(LoadState());
    *is_stale = base().descriptor() != used->base->descriptor();
    if (*is_stale) CheckTracking();
    if (*is_stale) return Status::OK();
  }
  if (needs_row_scan_ && base().clean_rows().CountUntrackedQuery()) {
    graph_.state().TakeRowScanStep(graph_.store(), *state_);
  }
  if (cost_.operands + cost_.base_lookups > 0) graph_.AddReadCost(std::exchange(cost_, {}));
  return Status::OK();
}

void Query::AdvanceRowScan(uint64_t row_count) {
  for (; row_count > 0 && needs_row_scan_; --row_count) {
    if (!base().clean_rows().CountUntrackedQuery()) continue;
    graph_.state().TakeRowScanStep(graph_.store(), *state_);
    CheckTracking();
  }
}

}  // namespace tilegraph
