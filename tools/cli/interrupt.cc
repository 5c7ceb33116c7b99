#include "tools/cli/interrupt.h"

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>

namespace tilegraph::tools {
namespace {

std::atomic<int> caught_signal = 0;

constexpr int kInterrupts[] = {SIGINT, SIGTERM, SIGHUP};

void RememberSignal(int number) {
  caught_signal = number;
  constexpr std::string_view kHint = "\nstopping; a second Ctrl-C ends at once\n";
  const int error = errno;
  if (number == SIGINT && isatty(STDERR_FILENO) == 1) {
    [[maybe_unused]] const ssize_t ignored = write(STDERR_FILENO, kHint.data(), kHint.size());
  }
  errno = error;
}

}  // namespace

void CatchInterrupts() {
  for (const int number : kInterrupts) {
    struct sigaction action = {};
    sigaction(number, nullptr, &action);
    if (number == SIGHUP && action.sa_handler == SIG_IGN) continue;  // Under nohup.
    action.sa_handler = RememberSignal;
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
    sigaction(number, &action, nullptr);
  }
}

Status ReleaseInterrupts() {
  for (const int number : kInterrupts) {
    struct sigaction action = {};
    sigaction(number, nullptr, &action);
    if (action.sa_handler == RememberSignal) std::signal(number, SIG_DFL);
  }
  return CheckInterrupt();
}

Status CheckInterrupt() {
  return caught_signal == 0 ? Status::OK() : Status::Aborted("interrupted");
}

void DieIfInterrupted() {
  if (caught_signal == 0) return;
  std::signal(caught_signal, SIG_DFL);
  std::raise(caught_signal);
}

}  // namespace tilegraph::tools
