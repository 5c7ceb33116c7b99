// The right to replace a graph's base, which one load, repack, fold or drop has at a time, and the
// record of how those went.

#pragma once

#include <atomic>
#include <chrono>

#include "codec/mutex.h"
#include "tilegraph/fold.h"

namespace tilegraph {

// Safe to use from many threads. Any thread may release it.
class FoldLock {
 public:
  // What a host's call does about a fold that runs in the background.
  enum class Manner { kCancel, kWait };

  // False if another call of the host's has it.
  [[nodiscard]] bool Acquire(Manner manner);

  // False if anybody has it or waits for it. A host's call may set `cancelled`.
  [[nodiscard]] bool TryAcquireInBackground(std::atomic<bool>* cancelled);

  void Release();

  void RecordOutcome(const rocksdb::Status& outcome);
  FoldStatus status() const;

 private:
  mutable Mutex mutex_;
  CondVar released_;
  bool claimed_by_host_ GUARDED_BY(mutex_) = false;
  // Set while such a fold has the lock.
  std::atomic<bool>* background_cancelled_ GUARDED_BY(mutex_) = nullptr;
  std::chrono::steady_clock::time_point background_start_ GUARDED_BY(mutex_);
  FoldStatus status_ GUARDED_BY(mutex_);
};

}  // namespace tilegraph
