#include "adapters/sort/work_queue.h"

#include <algorithm>
#include <cassert>

#include "codec/result.h"
#include "plugin/exceptions.h"

namespace tilegraph {

using rocksdb::Status;

WorkQueue::WorkQueue(unsigned threads, size_t max_bytes)
    : threads_(std::clamp(threads != 0 ? threads : std::thread::hardware_concurrency(), 1U, 256U)),
      max_bytes_(max_bytes) {}

WorkQueue::~WorkQueue() {
  {
    const MutexLock lock(&mutex_);
    stopping_ = true;
  }
  submitted_.SignalAll();
  for (std::thread& worker : workers_) worker.join();
}

Status WorkQueue::Submit(size_t bytes, Step work, Step deliver) {
  constexpr size_t kJobsPerThread = 4;
  {
    const MutexLock lock(&mutex_);
    jobs_.push_back({bytes, std::move(work), std::move(deliver), std::nullopt});
    bytes_ += bytes;
    if (workers_.size() + 1 < threads_ && jobs_.size() > started_ + 1) {
      workers_.emplace_back(&WorkQueue::Serve, this);
    }
  }
  submitted_.Signal();
  return DeliverDownTo(kJobsPerThread * threads_);
}

Status WorkQueue::Drain() { return DeliverDownTo(0); }

Status WorkQueue::DeliverDownTo(size_t max_jobs) {
  const MutexLock lock(&mutex_);
  while (jobs_.size() > max_jobs || bytes_ > max_bytes_) {
    if (const std::optional<Status>& outcome = jobs_.front().outcome) {
      TILEGRAPH_RETURN_IF_ERROR(*outcome);
      const Job job = std::move(jobs_.front());
      jobs_.pop_front();
      --started_;
      bytes_ -= job.bytes;
      const MutexUnlock unlock(&mutex_);
      if (job.deliver) TILEGRAPH_RETURN_IF_ERROR(job.deliver());
    } else if (started_ < jobs_.size()) {
      RunNext();
    } else {
      finished_.Wait(&mutex_);
    }
  }
  return Status::OK();
}

void WorkQueue::Serve() {
  const MutexLock lock(&mutex_);
  while (true) {
    while (!stopping_ && started_ == jobs_.size()) submitted_.Wait(&mutex_);
    if (stopping_) return;
    RunNext();
    finished_.Signal();
  }
}

void WorkQueue::RunNext() {
  assert(started_ < jobs_.size());
  Job& job = jobs_[started_++];  // A deque keeps it in place while others come and go.
  Status outcome;
  {
    const MutexUnlock unlock(&mutex_);
    outcome = CatchExceptionsAsStatus(job.work);
  }
  job.outcome = std::move(outcome);
}

}  // namespace tilegraph
