#include "adapters/base/fold_scheduler.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "adapters/base/background_reclaimer.h"
#include "adapters/base/background_task.h"
#include "adapters/base/flushing.h"
#include "adapters/base/refold.h"
#include "plugin/exceptions.h"

namespace tilegraph {
namespace {

using namespace std::chrono_literals;
using rocksdb::Status;
using Clock = BackgroundTask::Clock;

constexpr Clock::duration kIdleTimeout = 500ms;
constexpr Clock::duration kPollInterval = 50ms;
constexpr Clock::duration kMinRetryDelay = 1s;
constexpr Clock::duration kMaxRetryDelay = 10min;

struct ScheduledGraph {
  explicit ScheduledGraph(std::shared_ptr<GraphState> graph_state)
      : state(std::move(graph_state)) {}

  const std::shared_ptr<GraphState> state;
  std::atomic<bool> cancelled = false;
  std::atomic<bool> folds_foreign_writes = false;
  std::atomic<FoldPriority> priority = FoldPriority::kNone;  // Changed under the scheduler's mutex.

  // Guarded by the scheduler's mutex.
  size_t handle_count = 0;
  bool in_use = false;
  Clock::duration retry_delay = 0s;

  // Used only by the task.
  uint64_t written_bytes = 0;
  Clock::time_point idle_time;
  Clock::time_point retry_time;
};

// A graph that is attached again gets a new entry while the task may still hold the old one.
struct ByName {
  bool operator()(const std::shared_ptr<ScheduledGraph>& left,
                  const std::shared_ptr<ScheduledGraph>& right) const {
    return std::tie(left->state->name(), left) < std::tie(right->state->name(), right);
  }
};

class FoldScheduler {
 public:
  explicit FoldScheduler(const Store& store)
      : store_(store), default_handle_(store.db->DefaultColumnFamily()), reclaimer_(store) {}

  bool IsFor(const Store& store) const {
    return !stopped_ && store.db == store_.db && store.column_family == store_.column_family;
  }

  bool DependsOn(const rocksdb::ColumnFamilyHandle* handle) const {
    return handle == store_.column_family || handle == default_handle_;
  }

  std::shared_ptr<ScheduledGraph> AddHandle(std::shared_ptr<GraphState> state) {
    const MutexLock lock(&mutex_);
    std::shared_ptr<ScheduledGraph>& graph = graphs_[state.get()];
    if (graph == nullptr) graph = std::make_shared<ScheduledGraph>(std::move(state));
    ++graph->handle_count;
    return graph;
  }

  void RemoveHandle(const std::shared_ptr<ScheduledGraph>& graph) {
    const MutexLock lock(&mutex_);
    if (--graph->handle_count > 0) return;
    graphs_.erase(graph->state.get());
    candidates_.erase(graph);
    graph->cancelled = true;
    while (graph->in_use) graph_released_.Wait(&mutex_);
  }

  void ScheduleFold(const std::shared_ptr<ScheduledGraph>& graph, FoldPriority priority) {
    const MutexLock lock(&mutex_);
    graph->priority = std::max(graph->priority.load(), priority);
    // While there are other candidates, the task is polling already.
    const bool is_first = candidates_.insert(graph).second && candidates_.size() == 1;
    if (is_first || priority > FoldPriority::kWhenIdle) task_.Schedule();
  }

  void ScheduleFlush() {
    flush_scheduled_ = true;
    task_.Schedule();
  }

  bool IsBusy(const ScheduledGraph& graph) const {
    const MutexLock lock(&mutex_);
    return !stopped_ && (graph.in_use || flush_scheduled_ || reclaiming_ ||
                         (graph.priority == FoldPriority::kNow && graph.retry_delay == 0s));
  }

  void Stop() {
    {
      const MutexLock lock(&mutex_);
      stopped_ = true;
      for (const auto& [state, graph] : graphs_) graph->cancelled = true;
    }
    task_.Stop();
  }

 private:
  std::optional<Clock::time_point> Run() {
    bool reclaimer_waits = false;
    CatchExceptionsAsStatus([&] {
      if (flush_scheduled_) {
        TryStartFlush(store_);
        flush_scheduled_ = false;
      }
      for (const std::shared_ptr<ScheduledGraph>& graph : GetCandidates()) {
        if (!UpdatePriority(graph)) continue;
        if (const auto cause = FindFoldCause(graph.get())) FoldGraph(graph.get(), *cause);
      }
      reclaimer_waits = !stopped_ && reclaimer_.Poll(/*more_folds_follow=*/HasCandidates());
      return Status::OK();
    }).PermitUncheckedError();
    const MutexLock lock(&mutex_);
    reclaiming_ = false;
    if (candidates_.empty() && !reclaimer_waits) return std::nullopt;
    return Clock::now() + kPollInterval;
  }

  // In key order, so that each flush of their folds overlaps few table files.
  std::vector<std::shared_ptr<ScheduledGraph>> GetCandidates() const {
    const MutexLock lock(&mutex_);
    return {candidates_.begin(), candidates_.end()};
  }

  bool HasCandidates() const {
    return std::ranges::any_of(GetCandidates(), [](const auto& graph) {
      return graph->state->trigger.GetPriority() != FoldPriority::kNone;
    });
  }

  // Returns false if the graph needs no fold.
  bool UpdatePriority(const std::shared_ptr<ScheduledGraph>& graph) {
    if (graph->folds_foreign_writes) graph->state->CountForeignWrites();
    const MutexLock lock(&mutex_);
    // Cleared first, so that a writer either is seen below, or calls ScheduleFold() again.
    graph->priority = FoldPriority::kNone;
    if (graph->state->exists()) graph->priority = graph->state->trigger.GetPriority();
    if (graph->priority != FoldPriority::kNone) return !graph->cancelled;
    // Nothing signals a foreign write, so such a graph is polled for as long as it is attached.
    if (!graph->folds_foreign_writes) candidates_.erase(graph);
    return false;
  }

  std::optional<std::string_view> FindFoldCause(ScheduledGraph* graph) const {
    const Clock::time_point now = Clock::now();
    const uint64_t written_bytes = graph->state->trigger.written_bytes();
    if (std::exchange(graph->written_bytes, written_bytes) != written_bytes) {
      graph->idle_time = now + kIdleTimeout;
    }
    // The last fold failed, and its cause may persist.
    if (now < graph->retry_time) return std::nullopt;
    // Queries have lost more time than a fold takes.
    if (graph->priority == FoldPriority::kNow) return "queries";
    // Writes have paused, so a fold competes with none.
    if (now >= graph->idle_time) return "idle";
    if (graph->priority != FoldPriority::kBeforeFlush) return std::nullopt;
    // Changes in the memtable take no disk space. A fold just before their flush never stores them.
    if (IsFlushNear(store_)) return "memtable";
    // They are in table files already.
    const uint64_t stored_bytes =
        graph->state->GetStoredLiveBytes(store_, /*include_memtables=*/false);
    if (stored_bytes > graph->state->trigger.GetPendingBytes() / 2) return "size";
    return std::nullopt;
  }

  void FoldGraph(ScheduledGraph* graph, std::string_view cause) {
    {
      const MutexLock lock(&mutex_);
      if (graph->cancelled || stopped_) return;
      graph->in_use = true;
    }
    const uint64_t obsolete_bytes =
        graph->state->trigger.GetPendingBytes() + graph->state->base()->descriptor().base.bytes;
    bool started = false;
    const Status status = CatchExceptionsAsStatus(
        [&] { return FoldInBackground(store_, graph->state, cause, &graph->cancelled, &started); });
    if (started) graph->state->throttle.EndFold(status.ok(), WriteThrottle::Clock::now());
    if (started && status.ok()) reclaimer_.AddFold(graph->state->base(), obsolete_bytes);

    const MutexLock lock(&mutex_);
    // A load or drop also cancels a fold, but only that one.
    const bool was_cancelled = graph->cancelled.exchange(graph->handle_count == 0 || stopped_);
    graph->retry_delay = status.ok() || was_cancelled
                             ? 0s
                             : std::clamp(2 * graph->retry_delay, kMinRetryDelay, kMaxRetryDelay);
    graph->retry_time = Clock::now() + graph->retry_delay;
    graph->priority = graph->state->trigger.GetPriority();
    graph->in_use = false;
    reclaiming_ = reclaiming_ || started;
    graph_released_.SignalAll();
  }

  const Store store_;
  const rocksdb::ColumnFamilyHandle* const default_handle_;
  BackgroundReclaimer reclaimer_;  // Used only by the task.
  std::atomic<bool> stopped_ = false;
  std::atomic<bool> flush_scheduled_ = false;

  // Never held during a call into RocksDB.
  mutable Mutex mutex_;
  CondVar graph_released_;
  std::map<const GraphState*, std::shared_ptr<ScheduledGraph>> graphs_ GUARDED_BY(mutex_);
  std::set<std::shared_ptr<ScheduledGraph>, ByName> candidates_ GUARDED_BY(mutex_);
  bool reclaiming_ GUARDED_BY(mutex_) =
      false;  // A fold has ended, and its flush is still to start.

  BackgroundTask task_{[this] { return Run(); }};  // Last, so that it stops first.
};

class SchedulerRegistry {
 public:
  static SchedulerRegistry& Get() {
    static auto* const registry = new SchedulerRegistry;
    return *registry;
  }

  std::shared_ptr<FoldScheduler> FindOrCreate(const Store& store) {
    // Unlike its address, the session id of a database is never reused.
    std::string session;
    store.db->GetDbSessionId(session).PermitUncheckedError();
    const MutexLock lock(&mutex_);
    std::erase_if(schedulers_, [](const auto& entry) { return entry.second.expired(); });
    for (auto [entry, end] = schedulers_.equal_range(session); entry != end; ++entry) {
      auto scheduler = entry->second.lock();
      if (scheduler != nullptr && scheduler->IsFor(store)) return scheduler;
    }
    auto scheduler = std::make_shared<FoldScheduler>(store);
    schedulers_.emplace(session, scheduler);
    return scheduler;
  }

  std::vector<std::shared_ptr<FoldScheduler>> GetAll() {
    std::vector<std::shared_ptr<FoldScheduler>> schedulers;
    const MutexLock lock(&mutex_);
    for (const auto& [session, entry] : schedulers_) {
      if (auto scheduler = entry.lock()) schedulers.push_back(std::move(scheduler));
    }
    return schedulers;
  }

 private:
  Mutex mutex_;
  std::multimap<std::string, std::weak_ptr<FoldScheduler>> schedulers_ GUARDED_BY(mutex_);
};

class RegisteredHandle final : public SchedulerClient {
 public:
  RegisteredHandle(const Store& store, std::shared_ptr<GraphState> state, bool fold_foreign_writes)
      : scheduler_(SchedulerRegistry::Get().FindOrCreate(store)),
        graph_(scheduler_->AddHandle(std::move(state))) {
    if (!fold_foreign_writes) return;
    graph_->folds_foreign_writes = true;
    scheduler_->ScheduleFold(graph_, FoldPriority::kNone);
  }

  ~RegisteredHandle() override { scheduler_->RemoveHandle(graph_); }

  void ScheduleFold(FoldPriority priority) override {
    if (priority > graph_->priority) scheduler_->ScheduleFold(graph_, priority);
  }
  void ScheduleFlush() override { scheduler_->ScheduleFlush(); }
  bool IsBusy() const override { return scheduler_->IsBusy(*graph_); }

 private:
  const std::shared_ptr<FoldScheduler> scheduler_;
  const std::shared_ptr<ScheduledGraph> graph_;
};

}  // namespace

std::unique_ptr<SchedulerClient> RegisterWithScheduler(const Store& store,
                                                       std::shared_ptr<GraphState> state,
                                                       bool fold_foreign_writes) {
  return std::make_unique<RegisteredHandle>(store, std::move(state), fold_foreign_writes);
}

void StopSchedulers(const rocksdb::ColumnFamilyHandle* handle) {
  for (const auto& scheduler : SchedulerRegistry::Get().GetAll()) {
    if (scheduler->DependsOn(handle)) scheduler->Stop();
  }
}

}  // namespace tilegraph
