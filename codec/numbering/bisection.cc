#include "codec/numbering/bisection.h"

#include <algorithm>
#include <atomic>
#include <cassert>
#include <chrono>
#include <future>
#include <thread>

#include "codec/numbering/halving.h"
#include "codec/numbering/leaves.h"
#include "codec/numbering/mirroring.h"

namespace tilegraph::codec {
namespace {

constexpr std::chrono::milliseconds kProgressInterval{20};

// A set with fewer memberships is done sooner than a thread has started.
constexpr size_t kMembershipsForAThread = size_t{1} << 13;

// Where no thread can be had, this policy runs the job on the one that waits for it.
constexpr auto kOnAThreadIfPossible = std::launch::async | std::launch::deferred;

unsigned BisectionThreads(unsigned threads) {
  return std::clamp(threads > 0 ? threads : std::thread::hardware_concurrency(), 1U, 1024U);
}

// Halves depend only on their set and fill places of their own, so it does not matter which thread
// does which.
class Bisector {
 public:
  Bisector(unsigned threads, CutOrder* order, BisectionWork* work)
      : savings_(static_cast<uint32_t>(order->ranks.size())),
        idle_threads_(static_cast<int>(threads) - 1),
        order_(order),
        work_(work) {}

  // Puts the vertices of `set` into the places from `first` on.
  void Arrange(VertexSet set, uint32_t first, uint8_t depth) {
    assert(depth < CutOrder::kNeverCut);  // Halves shrink by an eighth or more.
    if (set.size() <= 2 || set.lines.empty() || work_->cancelled()) {
      std::ranges::copy(set.ranks, order_->ranks.begin() + first);
      return work_->Step(set.size(), 0, 0);
    }
    std::array<VertexSet, 2> halves = Halve(set, savings_, *work_);
    work_->Step(set.size(), halves[0].size(), halves[1].size());
    set = {};
    const uint32_t middle = first + halves[0].size();
    order_->depths[middle] = depth++;

    std::future<void> helper;
    if (halves[1].lines.size() >= kMembershipsForAThread && TakeIdleThread()) {
      helper = std::async(kOnAThreadIfPossible, [&] {
        Arrange(std::move(halves[1]), middle, depth);
        ++idle_threads_;
      });
    }
    Arrange(std::move(halves[0]), first, depth);
    if (!helper.valid()) return Arrange(std::move(halves[1]), middle, depth);
    // While this thread waits, another may have its core.
    ++idle_threads_;
    helper.get();
    --idle_threads_;
  }

 private:
  bool TakeIdleThread() {
    int idle = idle_threads_;
    return idle > 0 && idle_threads_.compare_exchange_strong(idle, idle - 1);
  }

  const MemberSavings savings_;
  std::atomic<int> idle_threads_;
  CutOrder* const order_;
  BisectionWork* const work_;
};

std::vector<uint32_t> RunBisection(const RankGraph& graph, unsigned threads, BisectionWork* work) {
  CutOrder order{std::vector<uint32_t>(graph.vertices()),
                 std::vector<uint8_t>(graph.vertices(), CutOrder::kNeverCut)};
  Bisector(threads, &order, work).Arrange(VertexSet::Of(graph), 0, 0);
  if (work->cancelled()) return {};
  MirrorHalves(graph, &order, work);
  return CutIntoLeaves(graph, std::move(order.ranks), *work);
}

}  // namespace

size_t BisectionBytes(uint64_t vertices, uint64_t arcs, bool symmetric, unsigned threads) {
  if (vertices >= uint64_t{1} << 31) return SIZE_MAX;
  const uint64_t lines = symmetric ? vertices : 2 * vertices;
  const uint64_t memberships = lines + (symmetric ? arcs : 2 * arcs);
  // Each thread's set may have all lines, but only with two members or more.
  const uint64_t open_lines = std::clamp(memberships / 2, lines, lines * BisectionThreads(threads));
  const uint64_t graph = 8 * vertices + 4 * arcs;
  const uint64_t order = 5 * vertices;
  // A set is in memory twice, as itself and as its halves or its LineMembers.
  const uint64_t sets = 2 * (12 * vertices + 4 * memberships);
  // MemberSavings, and two cuts or one and a search. Mirroring and the leaves need no more.
  const uint64_t cuts = 28 * vertices + 28 * open_lines;
  const uint64_t samples = uint64_t{4} << 20;
  return graph + order + sets + cuts + samples;
}

bool Bisect(const RankGraph& graph, unsigned threads,
            const std::function<bool(uint64_t done, uint64_t total)>& progress,
            std::vector<uint32_t>* numbers) {
  // Halving and mirroring are one recursion each. The 1 is for the leaves.
  const uint64_t total = 2 * BisectionWork::Of(graph.vertices()) + 1;
  if (!progress(0, total)) return false;

  BisectionWork work;
  auto leaves = std::async(kOnAThreadIfPossible,
                           [&] { return RunBisection(graph, BisectionThreads(threads), &work); });
  // However this function is left, `leaves` then waits for the job, which should be short.
  struct Canceller {
    ~Canceller() { work->Cancel(); }
    BisectionWork* work;
  } const canceller{&work};
  while (leaves.wait_for(kProgressInterval) == std::future_status::timeout) {
    if (!progress(work.done(), total)) return false;
  }
  *numbers = leaves.get();
  return progress(total, total);
}

}  // namespace tilegraph::codec
