// The bases of one graph that this process has loaded: the latest, and some that snapshots read.

#pragma once

#include <array>
#include <deque>
#include <memory>

#include "adapters/graph/base.h"

namespace tilegraph {

// All that a query needs. Like RocksDB's SuperVersion, it is immutable and replaced as a whole.
struct ReadState {
  static constexpr uint64_t kUnknownSequence = UINT64_MAX;

  std::shared_ptr<const Base> base;

  // The base is current for as long as GraphWrites::descriptor_sequence() has this value.
  uint64_t descriptor_sequence = kUnknownSequence;
};

// Thread-safe.
class BaseRegistry {
 public:
  // Null if no graph ever had this name. The base may be that of a dropped graph.
  std::shared_ptr<const ReadState> GetLatest() const {
    Slot& slot = slots_[GetThreadSlot()];
    const MutexLock lock(&slot.mutex);
    return slot.state;
  }

  std::shared_ptr<const Base> FindBase(const Descriptor& descriptor) const;

  // Makes FindBase() return a base whose descriptor is about to be written. Null withdraws it.
  void SetNextBase(std::shared_ptr<const Base> base);

  // Records a base whose descriptor has been written, and returns true if it is a new latest one.
  // May replace `base` by an equal one.
  bool InstallBase(std::shared_ptr<const Base>* base);

  // The state of an installed base. `descriptor_sequence` was the tracker's value, and was
  // published, before the descriptor was read. If the base is not the latest, it is what a snapshot
  // has read.
  std::shared_ptr<const ReadState> InstallState(const std::shared_ptr<const Base>& base,
                                                uint64_t descriptor_sequence,
                                                std::optional<uint64_t> snapshot_sequence);

  std::shared_ptr<const ReadState> FindSnapshotState(uint64_t snapshot_sequence) const;

 private:
  // Each has a reference count of its own, so queries on different cores share no cache line.
  struct alignas(64) Slot {
    Mutex mutex;
    std::shared_ptr<const ReadState> state GUARDED_BY(mutex);
  };

  struct OldState {
    std::optional<uint64_t> snapshot_sequence;
    std::shared_ptr<const ReadState> state;
  };

  void PublishLatest() REQUIRES(mutex_);
  void AddOldState(OldState old) REQUIRES(mutex_);

  mutable std::array<Slot, kThreadSlotCount> slots_;

  mutable Mutex mutex_;
  ReadState latest_ GUARDED_BY(mutex_);
  std::shared_ptr<const Base> next_base_ GUARDED_BY(mutex_);
  std::deque<OldState> old_states_ GUARDED_BY(mutex_);  // Until the next fold; newest first.
};

}  // namespace tilegraph
