#include "adapters/graph/base_registry.h"

#include <algorithm>

namespace tilegraph {

std::shared_ptr<const Base> BaseRegistry::FindBase(const Descriptor& descriptor) const {
  if (const auto latest = GetLatest(); latest && latest->base->descriptor() == descriptor) {
    return latest->base;
  }
  const MutexLock lock(&mutex_);
  if (next_base_ != nullptr && next_base_->descriptor() == descriptor) return next_base_;
  for (const OldState& old : old_states_) {
    if (old.state->base->descriptor() == descriptor) return old.state->base;
  }
  return nullptr;
}

void BaseRegistry::SetNextBase(std::shared_ptr<const Base> base) {
  const MutexLock lock(&mutex_);
  next_base_.swap(base);
}

bool BaseRegistry::InstallBase(std::shared_ptr<const Base>* base) {
  const Descriptor& descriptor = (*base)->descriptor();
  const MutexLock lock(&mutex_);
  if (latest_.base != nullptr && latest_.base->descriptor() == descriptor) {
    *base = latest_.base;
    return false;
  }
  if (latest_.base != nullptr && !descriptor.IsNewerThan(latest_.base->descriptor())) {
    const auto has_base = [&](const OldState& old) { return old.state->base == *base; };
    if (std::ranges::none_of(old_states_, has_base)) {
      AddOldState({std::nullopt, std::make_shared<ReadState>(ReadState{*base})});
    }
    return false;
  }
  old_states_.clear();
  latest_ = {*base};
  PublishLatest();
  return true;
}

std::shared_ptr<const ReadState> BaseRegistry::InstallState(
    const std::shared_ptr<const Base>& base, uint64_t descriptor_sequence,
    std::optional<uint64_t> snapshot_sequence) {
  const bool is_known = descriptor_sequence != ReadState::kUnknownSequence;
  if (auto latest = GetLatest(); latest->base == base && !is_known) return latest;
  const MutexLock lock(&mutex_);
  if (latest_.base != base) {
    auto state = std::make_shared<ReadState>(ReadState{base});
    if (snapshot_sequence) AddOldState({snapshot_sequence, state});
    return state;
  }
  if (is_known && descriptor_sequence != latest_.descriptor_sequence) {
    latest_.descriptor_sequence = descriptor_sequence;
    PublishLatest();
  }
  return GetLatest();
}

std::shared_ptr<const ReadState> BaseRegistry::FindSnapshotState(uint64_t snapshot_sequence) const {
  const MutexLock lock(&mutex_);
  const auto old = std::ranges::find(old_states_, snapshot_sequence, &OldState::snapshot_sequence);
  return old == old_states_.end() ? nullptr : old->state;
}

void BaseRegistry::AddOldState(OldState old) {
  constexpr size_t kMaxOldStates = 32;
  old_states_.push_front(std::move(old));
  if (old_states_.size() > kMaxOldStates) old_states_.pop_back();
}

void BaseRegistry::PublishLatest() {
  struct alignas(64) AlignedState : ReadState {};
  for (Slot& slot : slots_) {
    std::shared_ptr<const ReadState> state = std::make_shared<AlignedState>(AlignedState{latest_});
    const MutexLock lock(&slot.mutex);
    slot.state.swap(state);
  }
}

}  // namespace tilegraph
