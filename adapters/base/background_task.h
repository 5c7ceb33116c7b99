// Recurring work on a pool that the whole process shares. The pool has at most one thread for every
// two cores, and no thread while there is no task.

#pragma once

#include <chrono>
#include <functional>
#include <optional>

namespace tilegraph {

// Thread-safe. A task never runs on two threads at once.
class BackgroundTask {
 public:
  using Clock = std::chrono::steady_clock;

  // Returns the time of its next run, if it needs one. It must not throw, or destroy a task.
  using Function = std::function<std::optional<Clock::time_point>()>;

  explicit BackgroundTask(Function function);
  BackgroundTask(const BackgroundTask&) = delete;
  BackgroundTask& operator=(const BackgroundTask&) = delete;
  ~BackgroundTask();

  // Runs the function at `time`, unless an earlier run is scheduled.
  void Schedule(Clock::time_point time = Clock::now());

  // Waits for a run in progress, and prevents all later ones.
  void Stop();

 private:
  class Pool;

  const Function function_;

  // Guarded by the pool's mutex.
  std::optional<Clock::time_point> next_run_;
  bool running_ = false;
  bool stopped_ = false;
};

}  // namespace tilegraph
