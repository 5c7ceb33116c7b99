// Times several ways to do one sequence of operations. They take turns in short rounds, so that
// whatever else the machine does slows all alike.

#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <span>
#include <string>

#include "tools/bench/digest.h"
#include "tools/cli/errors.h"

namespace tilegraph::bench {

using rocksdb::Status;

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

// What one competitor has done so far, and what that took.
struct Tally {
  uint64_t operations = 0;
  double seconds = 0;
  double cpu_seconds = 0;  // Of all threads.

  // Runs `work`, and adds its time.
  Status Time(const std::function<Status()>& work);

  double rate() const { return static_cast<double>(operations) / seconds; }
};

struct Lane {
  std::string name;

  // Does the operations from `begin` to before `end`.
  std::function<Status(uint64_t begin, uint64_t end, Digest* answers)> run;

  Tally tally = {};
};

// Takes all lanes through the same operations: at least one, and then until `operations` are done
// or `seconds` have passed. Fails if their answers differ.
Status Race(std::span<Lane> lanes, uint64_t operations, double seconds);

// Race(), whose times are discarded.
Status WarmUp(std::span<Lane> lanes, uint64_t operations, double seconds);

// For work that a store does as a whole, such as a load. Calls `take_turn` with each index below
// `store_count`, in a rotating order, and goes on if another round would end within `seconds`.
Status RunInRounds(size_t store_count, double seconds,
                   const std::function<Status(size_t)>& take_turn);

}  // namespace tilegraph::bench
