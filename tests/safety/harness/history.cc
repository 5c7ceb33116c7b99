#include "tests/safety/harness/history.h"

#include <algorithm>
#include <filesystem>
#include <random>
#include <thread>

#include "tests/support/database/graph_checks.h"
#include "tests/support/database/small_load.h"
#include "tilegraph/repack.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

constexpr const char* kLastBatchKey = "last batch";

// Few enough that removals hit, and so far apart that a base numbers them.
Edge HistoryEdge(std::mt19937_64* random) {
  const auto any = [random] { return (*random)() % 48 * 1001; };
  return {any(), any()};
}

Status OpenForHistory(rocksdb::Env* env, Host* host) {
  host->db_options.env = env;
  host->graph_options.write_buffer_size = 64 << 10;
  host->graph_options.level0_file_num_compaction_trigger = 2;
  return host->Open();
}

}  // namespace

void CopyFormat1Database(const std::string& path) {
  std::filesystem::copy(TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/version1", path);
}

const char* StepName(StepKind kind) {
  constexpr const char* kNames[] = {"create",
                                    "import",
                                    "write",
                                    "synced write",
                                    "read",
                                    "flush",
                                    "remove vertex",
                                    "load",
                                    "compact",
                                    "repack",
                                    "drop",
                                    "the start of a fold",
                                    "the start of a fold",
                                    "a step of a fold"};
  return kNames[static_cast<size_t>(kind)];
}

Status HostState::Read(const Store& store, HostState* state) {
  *state = {};
  Status status = store.db->Get({}, kLastBatchKey, &state->last_batch);
  if (!status.ok() && !status.IsNotFound()) return status;
  std::unique_ptr<Graph> graph;
  status = Graph::Attach(store, {}, &graph);
  if (!status.ok()) return status.IsNotFound() ? Status::OK() : status;
  state->kind = graph->kind();
  TILEGRAPH_RETURN_IF_ERROR(Drain(graph->NewEdgeCursor({}, {}).get(), &state->edges));
  VerifyReport report;  // Of the two directions agreeing.
  return VerifyGraph(*graph, {}, &report);
}

Status HostState::Recover(const std::string& path, HostState* state) {
  Host host(path);
  TILEGRAPH_RETURN_IF_ERROR(OpenForHistory(rocksdb::Env::Default(), &host));
  return HostState::Read(host.store(), state);
}

History::History(HostState start)
    : start_(std::move(start)), model_(start_.kind.value_or(GraphKind::kDirected)) {
  model_.Apply(Adding(start_.edges));
}

History History::Random(uint64_t seed, size_t steps, const HostState& start) {
  using enum StepKind;
  constexpr StepKind kRare[] = {
      kFlush,   kFlush,  kRemoveVertex, kRemoveVertex, kRemoveVertex,        kLoad,
      kCompact, kRepack, kDrop,         kBeginFold,    kBeginBackgroundFold, kBeginBackgroundFold};
  std::mt19937_64 random(seed);
  History history(start);
  int fold_steps = 0;
  while (history.size() < steps) {
    StepKind kind = random() % 3 == 0 ? kSyncedWrite : kWrite;
    if (random() % 4 == 0) kind = kRare[random() % std::size(kRare)];
    if (fold_steps > 0 && random() % 2 == 0) kind = kFoldStep;
    if (kind == kFoldStep) --fold_steps;
    if (kind == kBeginFold || kind == kBeginBackgroundFold) fold_steps = SteppedFold::kSteps;
    if (!history.StateAfter(history.size()).kind) kind = random() % 4 == 0 ? kCreate : kImport;
    history.Append(kind, random());
  }
  return history;
}

History History::OfEveryStep(const HostState& start) {
  using enum StepKind;
  History history(start);
  for (const StepKind kind :
       {start.kind ? kRead : kImport, kWrite, kFlush, kSyncedWrite, kRemoveVertex, kLoad, kWrite,
        kCompact, kRead, kRepack, kWrite, kDrop, kImport, kDrop, kCreate, kSyncedWrite, kRead}) {
    history.Append(kind, history.size());
  }
  return history;
}

History History::OfAFold(FoldStyle style, const HostState& start) {
  using enum StepKind;
  History history(start);
  const auto append = [&history](std::initializer_list<StepKind> kinds) {
    for (const StepKind kind : kinds) history.Append(kind, 100 + history.size());
  };
  append({kWrite, style == FoldStyle::kForeground ? kBeginFold : kBeginBackgroundFold});
  // A synced write that comes while the step is in the memtable alone may outlive it.
  for (int step = 0; step < SteppedFold::kSteps; ++step) {
    append({kFoldStep, kSyncedWrite, kFlush, kWrite});
  }
  return history;
}

void History::Append(StepKind kind, uint64_t seed) {
  using enum StepKind;
  std::mt19937_64 random(seed);
  Step step{kind, {}, HistoryEdge(&random).source, StateAfter(size())};
  if (kind == kCreate || kind == kImport) {
    model_ = GraphModel(random() % 2 == 0 ? GraphKind::kDirected : GraphKind::kUndirected);
    step.after.kind = model_.kind();
  } else if (kind == kDrop) {
    model_ = GraphModel();
    step.after.kind.reset();
  } else if (kind == kRemoveVertex) {
    model_.RemoveVertex(step.vertex);
  }
  const bool loads = kind == kImport || kind == kLoad;
  const bool writes = kind == kWrite || kind == kSyncedWrite;
  step.changes.resize(loads ? 600 : writes ? 1 + random() % 40 : 0);
  for (EdgeChange& change : step.changes) {
    const bool add = loads || random() % 2 == 0;
    change = {HistoryEdge(&random), add ? ChangeType::kAdd : ChangeType::kRemove};
  }
  if (writes) step.after.last_batch = std::to_string(seed);
  model_.Apply(step.changes);
  step.after.edges = model_.Edges();
  steps_.push_back(std::move(step));
}

Status History::Take(const Step& step, const Host& host, std::unique_ptr<SteppedFold>* fold) {
  using enum StepKind;
  if (step.kind == kFoldStep) {
    return *fold == nullptr || (*fold)->done() ? Status::OK() : (*fold)->Step();
  }
  if (step.kind >= kLoad) fold->reset();
  if (step.kind == kBeginFold || step.kind == kBeginBackgroundFold) {
    const FoldStyle style =
        step.kind == kBeginFold ? FoldStyle::kForeground : FoldStyle::kBackground;
    return SteppedFold::Begin(host.store(), "default", style, SmallTiles(), fold);
  }
  if (step.kind == kFlush) return host.Flush();
  if (step.kind == kCompact) return Compact(host.store());
  if (step.kind == kDrop) return DropGraph(host.store(), "default");
  if (step.kind == kRead) {
    HostState state;
    TILEGRAPH_RETURN_IF_ERROR(HostState::Read(host.store(), &state));
    return state == step.after ? Status::OK() : Status::Corruption("a read gave a wrong answer");
  }
  GraphOptions options;
  options.kind = step.after.kind;
  if (step.kind == kImport || step.kind == kLoad) {
    std::unique_ptr<BulkLoader> loader;
    TILEGRAPH_RETURN_IF_ERROR(BulkLoader::Start(host.store(), options, SmallTiles(), &loader));
    for (const EdgeChange& change : step.changes) {
      TILEGRAPH_RETURN_IF_ERROR(loader->Add({&change.edge, 1}));
    }
    return loader->Finish(nullptr);
  }
  options.create_if_missing = step.kind == kCreate;
  std::unique_ptr<Graph> graph;
  TILEGRAPH_RETURN_IF_ERROR(Graph::Attach(host.store(), options, &graph));
  if (step.kind == kCreate) return Status::OK();
  if (step.kind == kRepack) return Repack(graph.get(), SmallTiles());
  if (step.kind == kRemoveVertex) return graph->RemoveVertex({}, step.vertex);

  rocksdb::WriteBatch batch;
  TILEGRAPH_RETURN_IF_ERROR(graph->Write(&batch, step.changes));
  TILEGRAPH_RETURN_IF_ERROR(batch.Put(kLastBatchKey, step.after.last_batch));
  rocksdb::WriteOptions write;
  write.sync = step.kind == kSyncedWrite;
  return host.db()->Write(write, &batch);
}

Status History::Run(const std::string& path, rocksdb::Env* env, const std::function<void()>& done,
                    const std::function<void(const Host&)>& observe) const {
  Host host(path);
  TILEGRAPH_RETURN_IF_ERROR(OpenForHistory(env, &host));
  std::jthread observer;
  if (observe) {
    observer = std::jthread([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) observe(host);
    });
  }
  std::unique_ptr<SteppedFold> fold;
  for (const Step& step : steps_) {
    TILEGRAPH_RETURN_IF_ERROR(Take(step, host, &fold));
    done();
  }
  fold.reset();
  observer = {};
  return host.Close();
}

const HostState& History::StateAfter(size_t steps) const {
  return steps == 0 ? start_ : steps_[steps - 1].after;
}

size_t History::Durable(size_t done) const {
  using enum StepKind;
  const auto syncs = [](StepKind step) {
    return step == kSyncedWrite || step == kImport || step == kLoad || step == kRepack ||
           step == kDrop;
  };
  while (done > 0 && !syncs(kind(done - 1))) --done;
  return done;
}

testing::AssertionResult History::Allows(const HostState& found, size_t least, size_t done) const {
  for (size_t steps = least; steps <= std::min(done + 1, size()); ++steps) {
    const HostState& after = StateAfter(steps);
    if (found == after) return testing::AssertionSuccess();
    // The one step that is not atomic may have removed any part of its edges.
    if (steps > least && kind(steps - 1) == StepKind::kRemoveVertex && found.kind == after.kind &&
        found.last_batch == after.last_batch && std::ranges::includes(found.edges, after.edges) &&
        std::ranges::includes(StateAfter(steps - 1).edges, found.edges)) {
      return testing::AssertionSuccess();
    }
  }
  return testing::AssertionFailure()
         << "found " << found.edges.size() << " edges after batch \"" << found.last_batch
         << "\", which is no state from step " << least << " to the one after step " << done << " ("
         << (done < size() ? StepName(kind(done)) : "the end") << ")";
}

}  // namespace tilegraph::test
