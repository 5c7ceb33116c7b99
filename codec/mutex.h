// The standard locks, with the attributes that let Clang's -Wthread-safety check which lock covers
// what. libstdc++'s own have none. See https://clang.llvm.org/docs/ThreadSafetyAnalysis.html.

#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

#ifdef __clang__
#define TILEGRAPH_LOCKING(attribute) __attribute__((attribute))
#else
#define TILEGRAPH_LOCKING(attribute)
#endif

// On data: it is read and written only under the mutex.
#define GUARDED_BY(mutex) TILEGRAPH_LOCKING(guarded_by(mutex))
// On a function: the caller holds the mutex, or does not hold it.
#define REQUIRES(mutex) TILEGRAPH_LOCKING(requires_capability(mutex))
#define EXCLUDES(mutex) TILEGRAPH_LOCKING(locks_excluded(mutex))
// On a function that is safe for a reason which the analysis cannot see. A comment gives it.
#define NO_THREAD_SAFETY_ANALYSIS TILEGRAPH_LOCKING(no_thread_safety_analysis)

namespace tilegraph {

class TILEGRAPH_LOCKING(capability("mutex")) Mutex {
 public:
  void lock() TILEGRAPH_LOCKING(acquire_capability()) { mutex_.lock(); }
  void unlock() TILEGRAPH_LOCKING(release_capability()) { mutex_.unlock(); }

 private:
  friend class CondVar;

  std::mutex mutex_;
};

// Holds a mutex until Unlock() or the end of its scope.
class TILEGRAPH_LOCKING(scoped_lockable) MutexLock {
 public:
  explicit MutexLock(Mutex* mutex) TILEGRAPH_LOCKING(acquire_capability(mutex)) : lock_(*mutex) {}
  ~MutexLock() TILEGRAPH_LOCKING(release_capability()) {}

  void Unlock() TILEGRAPH_LOCKING(release_capability()) { lock_.unlock(); }

 private:
  std::unique_lock<Mutex> lock_;
};

// Lets go of a mutex until the end of its scope.
class TILEGRAPH_LOCKING(scoped_lockable) MutexUnlock {
 public:
  explicit MutexUnlock(Mutex* mutex) TILEGRAPH_LOCKING(release_capability(mutex)) : mutex_(mutex) {
    mutex->unlock();
  }
  MutexUnlock(const MutexUnlock&) = delete;
  MutexUnlock& operator=(const MutexUnlock&) = delete;
  ~MutexUnlock() TILEGRAPH_LOCKING(release_capability()) { mutex_->lock(); }

 private:
  Mutex* const mutex_;
};

// A wait may end for no reason, so callers check their condition in a loop.
class CondVar {
 public:
  void Wait(Mutex* mutex) REQUIRES(mutex) {
    std::unique_lock lock(mutex->mutex_, std::adopt_lock);
    condition_.wait(lock);
    lock.release();
  }

  void WaitUntil(Mutex* mutex, std::chrono::steady_clock::time_point deadline) REQUIRES(mutex) {
    std::unique_lock lock(mutex->mutex_, std::adopt_lock);
    condition_.wait_until(lock, deadline);
    lock.release();
  }

  void Signal() { condition_.notify_one(); }
  void SignalAll() { condition_.notify_all(); }

 private:
  std::condition_variable condition_;
};

}  // namespace tilegraph
