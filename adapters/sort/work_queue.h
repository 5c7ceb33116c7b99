// Runs jobs on several threads and hands their results back in the order of submission.

#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <thread>
#include <vector>

#include <rocksdb/status.h>

#include "codec/mutex.h"

namespace tilegraph {

// For one submitting thread, which also works while it has to wait.
class WorkQueue {
 public:
  using Step = std::function<rocksdb::Status()>;

  // `threads` includes the caller; 0 means one for each core. Submit() waits while the jobs under
  // way hold more than `max_bytes`.
  WorkQueue(unsigned threads, size_t max_bytes);

  WorkQueue(const WorkQueue&) = delete;
  WorkQueue& operator=(const WorkQueue&) = delete;

  // Waits for the jobs that are running and drops the rest.
  ~WorkQueue();

  // `work` runs on any thread. `deliver`, which may be empty, then runs inside a later Submit() or
  // Drain(), which returns the error of either. After an error the queue can only be destroyed.
  rocksdb::Status Submit(size_t bytes, Step work, Step deliver);
  rocksdb::Status Drain();

 private:
  struct Job {
    size_t bytes;
    Step work;
    Step deliver;
    std::optional<rocksdb::Status> outcome;
  };

  void Serve() EXCLUDES(mutex_);
  void RunNext() REQUIRES(mutex_);
  rocksdb::Status DeliverDownTo(size_t max_jobs) EXCLUDES(mutex_);

  const unsigned threads_;
  const size_t max_bytes_;
  std::vector<std::thread> workers_;

  Mutex mutex_;
  CondVar submitted_;
  CondVar finished_;
  std::deque<Job> jobs_ GUARDED_BY(mutex_);
  size_t started_ GUARDED_BY(mutex_) = 0;  // So many of the first jobs are running or done.
  size_t bytes_ GUARDED_BY(mutex_) = 0;
  bool stopping_ GUARDED_BY(mutex_) = false;
};

}  // namespace tilegraph
