#include "adapters/graph/fold_lock.h"

#include <cassert>

namespace tilegraph {
namespace {

double SecondsSince(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

bool FoldLock::Acquire(Manner manner) {
  const MutexLock lock(&mutex_);
  if (claimed_by_host_) return false;
  claimed_by_host_ = true;
  if (manner == Manner::kCancel && background_cancelled_ != nullptr) *background_cancelled_ = true;
  while (background_cancelled_ != nullptr) released_.Wait(&mutex_);
  return true;
}

bool FoldLock::TryAcquireInBackground(std::atomic<bool>* cancelled) {
  const MutexLock lock(&mutex_);
  if (claimed_by_host_ || background_cancelled_ != nullptr) return false;
  background_cancelled_ = cancelled;
  background_start_ = std::chrono::steady_clock::now();
  return true;
}

void FoldLock::Release() {
  const MutexLock lock(&mutex_);
  if (background_cancelled_ == nullptr) {
    assert(claimed_by_host_);
    claimed_by_host_ = false;
    return;
  }
  background_cancelled_ = nullptr;
  status_.background_seconds += SecondsSince(background_start_);
  released_.SignalAll();
}

void FoldLock::RecordOutcome(const rocksdb::Status& outcome) {
  const MutexLock lock(&mutex_);
  status_.last_error = outcome;
  status_.folds += outcome.ok() ? 1U : 0U;
}

FoldStatus FoldLock::status() const {
  const MutexLock lock(&mutex_);
  FoldStatus status = status_;
  status.running = claimed_by_host_ || background_cancelled_ != nullptr;
  if (background_cancelled_ != nullptr)
    status.background_seconds += SecondsSince(background_start_);
  return status;
}

}  // namespace tilegraph
