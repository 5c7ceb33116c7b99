#include "tests/support/database/folds.h"

#include <chrono>
#include <thread>

#include "adapters/base/refold.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/shaped_edges.h"
#include "tilegraph/fold.h"

namespace tilegraph::test {

using rocksdb::Status;

SteppedFold::SteppedFold(LoadOptions options) : options_(std::move(options)) {}

SteppedFold::~SteppedFold() = default;

Status SteppedFold::Begin(const Store& store, const std::string& graph, FoldStyle style,
                          const LoadOptions& options, std::unique_ptr<SteppedFold>* fold) {
  fold->reset();
  auto begun = std::make_unique<SteppedFold>(options);
  begun->style_ = style;
  if (style == FoldStyle::kForeground) {
    GraphOptions named;
    named.name = graph;
    TILEGRAPH_RETURN_IF_ERROR(Fold::Begin(store, named, FoldLock::Manner::kCancel, &begun->fold_));
  } else {
    std::shared_ptr<GraphState> state;
    TILEGRAPH_RETURN_IF_ERROR(GraphState::Open(store, graph, StoreUse::kWrite, &state));
    TILEGRAPH_RETURN_IF_ERROR(
        Fold::BeginInBackground(store, state, &begun->cancelled_, &begun->fold_));
  }
  if (begun->fold_ != nullptr) *fold = std::move(begun);
  return Status::OK();
}

Status SteppedFold::Step() {
  switch (++steps_) {
    case 1:
      return fold_->Freeze();
    case 2:
      return WriteCopy(fold_->old_graph(), options_, !options_.reorder, fold_.get());
    case 3:
      return fold_->CommitDescriptor(/*durable=*/style_ == FoldStyle::kForeground);
    default:
      fold_->CleanUp(style_ == FoldStyle::kForeground ? Reclamation::kAll : Reclamation::kNone);
      fold_.reset();
      return Status::OK();
  }
}

Status FoldInSteps(const Graph& graph, FoldStyle style, const std::function<void()>& between) {
  std::unique_ptr<SteppedFold> fold;
  while (fold == nullptr) {
    TILEGRAPH_RETURN_IF_ERROR(
        SteppedFold::Begin(graph.store(), graph.name(), style, SmallTiles(), &fold));
  }
  for (between(); !fold->done(); between()) TILEGRAPH_RETURN_IF_ERROR(fold->Step());
  return Status::OK();
}

void MakeFoldDue(Graph* graph) {
  GraphImpl::Of(*graph).state().trigger.AddRead({.base_lookups = uint64_t{1} << 40});
  Require(graph->Write({}, {}));
}

bool WaitUntil(const std::function<bool()>& holds) {
  using namespace std::chrono_literals;
  const auto deadline = std::chrono::steady_clock::now() + 100s;
  for (; !holds(); std::this_thread::sleep_for(2ms)) {
    if (std::chrono::steady_clock::now() > deadline) return false;
  }
  return true;
}

bool AwaitFolds(const Graph& graph, uint64_t folds) {
  return WaitUntil([&] {
    const FoldStatus status = GetFoldStatus(graph);
    return status.folds >= folds && !status.running;
  });
}

TileCounters CountersOf(const Graph& graph) {
  TileCounters counters;
  Require(CountTiles(graph, {}, &counters));
  return counters;
}

NumberedSample SampleFor(VertexNumbering numbering) {
  NumberedSample sample;
  const Shape shape = numbering == VertexNumbering::kPopularity  ? Shape::kSkewed
                      : numbering == VertexNumbering::kBisection ? Shape::kCommunities
                                                                 : Shape::kEven;
  sample.edges = ShapedEdges(shape, /*seed=*/1, /*vertices=*/1024, /*count=*/6000);
  if (numbering != VertexNumbering::kIds) sample.edges = WithHashedIds(std::move(sample.edges));
  sample.options.reorder = numbering == VertexNumbering::kBisection;
  return sample;
}

std::string NumberingName(VertexNumbering numbering) {
  constexpr const char* kNames[] = {"Ids", "Rank", "Popularity", "Bisection"};
  return kNames[static_cast<size_t>(numbering)];
}

}  // namespace tilegraph::test
