#include "tools/bench/race.h"

#include <algorithm>
#include <ctime>
#include <vector>

#include <fmt/core.h>

#include "tools/cli/interrupt.h"

namespace tilegraph::bench {
namespace {

// Long enough that refilling the processor's caches after a change of lane hardly counts.
constexpr double kSecondsOfTurn = 0.05;

Status RunRound(std::span<Lane> lanes, size_t first_lane, uint64_t begin, uint64_t end) {
  std::vector<Digest> answers(lanes.size());
  for (size_t turn = 0; turn < lanes.size(); ++turn) {
    RETURN_IF_FAILED(tools::CheckInterrupt());
    const size_t i = (first_lane + turn) % lanes.size();
    RETURN_IF_FAILED(lanes[i].tally.Time([&] { return lanes[i].run(begin, end, &answers[i]); }));
    lanes[i].tally.operations += end - begin;
  }
  for (size_t i = 1; i < lanes.size(); ++i) {
    if (answers[i] == answers[0]) continue;
    return Status::Aborted(fmt::format("{} and {} answer differently in operations {} to {}",
                                       lanes[0].name, lanes[i].name, begin, end - 1));
  }
  return Status::OK();
}

}  // namespace

Status Tally::Time(const std::function<Status()>& work) {
  const std::clock_t cpu_start = std::clock();
  const Stopwatch watch;
  Status status = work();
  seconds += watch.seconds();
  cpu_seconds += static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC;
  return status;
}

Status Race(std::span<Lane> lanes, uint64_t operations, double seconds) {
  constexpr double kMaxGrowth = 8;
  const Stopwatch race;
  double round_size = 1;
  uint64_t done = 0;
  for (size_t round = 0; done < operations; ++round) {
    const uint64_t end = done + std::min(static_cast<uint64_t>(round_size), operations - done);
    const Stopwatch watch;
    RETURN_IF_FAILED(RunRound(lanes, round, done, end));
    done = end;
    if (race.seconds() >= seconds) break;
    const double wanted = std::min(kSecondsOfTurn * static_cast<double>(lanes.size()), seconds / 4);
    // One round that waited for a compaction must not make the next ones tiny.
    round_size = std::max(1.0, round_size * std::clamp(wanted / watch.seconds(), 0.5, kMaxGrowth));
  }
  return Status::OK();
}

Status WarmUp(std::span<Lane> lanes, uint64_t operations, double seconds) {
  RETURN_IF_FAILED(Race(lanes, operations, seconds));
  for (Lane& lane : lanes) lane.tally = {};
  return Status::OK();
}

Status RunInRounds(size_t store_count, double seconds,
                   const std::function<Status(size_t)>& take_turn) {
  const Stopwatch watch;
  for (size_t round = 0; round == 0 || watch.seconds() * (1 + 1.0 / double(round)) < seconds;
       ++round) {
    for (size_t turn = 0; turn < store_count; ++turn) {
      RETURN_IF_FAILED(take_turn((round + turn) % store_count));
    }
  }
  return Status::OK();
}

}  // namespace tilegraph::bench
