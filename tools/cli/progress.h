// A progress bar on standard error, drawn only if that is a terminal.

#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

#include "tilegraph/bulk_loader.h"
#include "tools/cli/errors.h"

namespace tilegraph::tools {

// One line of progress after `seconds` of a phase. A `total` of 0 is unknown.
std::string ProgressLine(std::string_view phase, uint64_t done, uint64_t total, double seconds);

// Making one calls CatchInterrupts(): Ctrl-C then reaches the verb as an error from Update().
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { Clear(); }

  Status Update(std::string_view phase, uint64_t done, uint64_t total);

  // Calls Update(), and must not outlive the bar.
  ProgressCallback callback();

  // Wipes the bar, to make room for other text.
  void Clear();

 private:
  using Clock = std::chrono::steady_clock;

  const bool on_terminal_;
  bool drawn_ = false;
  std::string phase_;
  Clock::time_point phase_start_;
  Clock::time_point next_draw_;
};

}  // namespace tilegraph::tools
