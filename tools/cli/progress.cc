#include "tools/cli/progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include <fmt/core.h>

#include "tools/cli/interrupt.h"

namespace tilegraph::tools {
namespace {

std::string Abbreviate(double amount) {
  for (const char* prefix : {"", "k", "M", "G"}) {
    if (amount < 999.95) return fmt::format("{:.1f}{}", amount, prefix);
    amount /= 1000;
  }
  return fmt::format("{:.1f}T", amount);
}

// A line that wraps could not be drawn over.
size_t UsableColumns() {
  winsize size = {};
  const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return known ? size.ws_col - 1U : 79;
}

void DrawOverLine(const std::string& line) { std::fprintf(stderr, "\r%s\x1b[K", line.c_str()); }

}  // namespace

std::string ProgressLine(std::string_view phase, uint64_t done, uint64_t total, double seconds) {
  constexpr size_t kBarWidth = 24;
  const auto amount = static_cast<double>(done);
  const std::string rate = Abbreviate(seconds > 0 ? amount / seconds : 0);
  if (total == 0) return fmt::format("{}  {}  {}/s", phase, Abbreviate(amount), rate);

  const double share = std::min(1.0, amount / static_cast<double>(total));
  const std::string bar(static_cast<size_t>(share * kBarWidth), '=');
  std::string line = fmt::format("{} [{:<{}}] {:3}%  {}/s", phase, bar, kBarWidth,
                                 static_cast<int>(share * 100), rate);
  if (done == 0) return line;
  const auto left = static_cast<uint64_t>(std::min(seconds * (1 - share) / share + 0.5, 1e9));
  return fmt::format("{}  {}:{:02} left", line, left / 60, left % 60);
}

ProgressBar::ProgressBar() : on_terminal_(isatty(STDERR_FILENO) == 1) { CatchInterrupts(); }

Status ProgressBar::Update(std::string_view phase, uint64_t done, uint64_t total) {
  if (!on_terminal_) return CheckInterrupt();
  const Clock::time_point now = Clock::now();
  if (phase != phase_) {
    phase_ = phase;
    phase_start_ = now;
    next_draw_ = std::max(next_draw_, now + std::chrono::milliseconds(10));  // Has no rate yet.
  }
  if (now >= next_draw_) {
    next_draw_ = now + std::chrono::milliseconds(100);
    const double seconds = std::chrono::duration<double>(now - phase_start_).count();
    DrawOverLine(ProgressLine(phase, done, total, seconds).substr(0, UsableColumns()));
    drawn_ = true;
  }
  return CheckInterrupt();
}

ProgressCallback ProgressBar::callback() {
  return [this](std::string_view phase, uint64_t done, uint64_t total) {
    return Update(phase, done, total);
  };
}

void ProgressBar::Clear() {
  if (drawn_) DrawOverLine("");
  drawn_ = false;
}

}  // namespace tilegraph::tools
