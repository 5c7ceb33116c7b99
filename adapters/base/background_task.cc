#include "adapters/base/background_task.h"

#include <algorithm>
#include <set>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "codec/mutex.h"

namespace tilegraph {

class BackgroundTask::Pool {
 public:
  // Never destroyed, since a host may leave a database open at exit.
  static Pool& Get() {
    static auto* const pool = new Pool;
    return *pool;
  }

  void AddTask() {
    const MutexLock lock(&mutex_);
    ++task_count_;
  }

  void RemoveTask() {
    MutexLock lock(&mutex_);
    if (--task_count_ > 0) return;
    ++generation_;
    std::vector<std::thread> threads = std::exchange(threads_, {});
    changed_.SignalAll();
    lock.Unlock();
    for (std::thread& thread : threads) thread.join();
  }

  void Schedule(BackgroundTask* task, Clock::time_point time) {
    const MutexLock lock(&mutex_);
    Enqueue(task, time);
    const size_t max_threads = std::max(std::thread::hardware_concurrency() / 2, 1U);
    if (threads_.size() >= std::min(max_threads, running_count_ + queue_.size())) return;
    try {
      threads_.emplace_back(&Pool::RunTasks, this, generation_);
    } catch (const std::system_error&) {
      // The task stays in the queue, and the next call tries again.
    }
  }

  void Stop(BackgroundTask* task) {
    const MutexLock lock(&mutex_);
    task->stopped_ = true;
    if (task->next_run_) queue_.erase({*task->next_run_, task});
    while (task->running_) changed_.Wait(&mutex_);
  }

 private:
  void Enqueue(BackgroundTask* task, Clock::time_point time) REQUIRES(mutex_) {
    if (task->stopped_) return;
    if (task->next_run_) queue_.erase({*task->next_run_, task});
    task->next_run_ = std::min(time, task->next_run_.value_or(time));
    if (!task->running_) queue_.emplace(*task->next_run_, task);
    changed_.SignalAll();
  }

  void RunTasks(uint64_t generation) {
    const MutexLock lock(&mutex_);
    while (generation == generation_) {
      if (queue_.empty()) {
        changed_.Wait(&mutex_);
      } else if (const auto [time, task] = *queue_.begin(); time > Clock::now()) {
        changed_.WaitUntil(&mutex_, time);
      } else {
        RunTask(task);
      }
    }
  }

  void RunTask(BackgroundTask* task) REQUIRES(mutex_) {
    queue_.erase({*std::exchange(task->next_run_, std::nullopt), task});
    task->running_ = true;
    ++running_count_;
    std::optional<Clock::time_point> next_run;
    {
      const MutexUnlock unlock(&mutex_);
      next_run = task->function_();
    }
    --running_count_;
    task->running_ = false;
    if (next_run || task->next_run_) Enqueue(task, next_run ? *next_run : *task->next_run_);
    changed_.SignalAll();
  }

  Mutex mutex_;
  CondVar changed_;
  std::set<std::pair<Clock::time_point, BackgroundTask*>> queue_ GUARDED_BY(mutex_);
  std::vector<std::thread> threads_ GUARDED_BY(mutex_);
  uint64_t generation_ GUARDED_BY(mutex_) = 0;  // A thread of an earlier one exits.
  size_t task_count_ GUARDED_BY(mutex_) = 0;
  size_t running_count_ GUARDED_BY(mutex_) = 0;
};

BackgroundTask::BackgroundTask(Function function) : function_(std::move(function)) {
  Pool::Get().AddTask();
}

BackgroundTask::~BackgroundTask() {
  Stop();
  Pool::Get().RemoveTask();
}

void BackgroundTask::Schedule(Clock::time_point time) { Pool::Get().Schedule(this, time); }

void BackgroundTask::Stop() { Pool::Get().Stop(this); }

}  // namespace tilegraph
