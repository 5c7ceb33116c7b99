// One call from Python into the library: its errors, the GIL, Ctrl-C and progress.

#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <string>
#include <string_view>

#include <nanobind/nanobind.h>

#include "session.h"
#include "tilegraph/bulk_loader.h"

namespace tilegraph::python {

namespace nb = nanobind;

// `class_name` is one of tilegraph.errors.
[[noreturn]] void RaiseError(const char* class_name, std::string_view message);

void CheckStatus(const rocksdb::Status& status);

// Keeps the session from closing while it lives. Make it with the GIL held.
class Call {
 public:
  // Raises if the session is unusable. `on_progress` is None, or takes a phase and two counts.
  explicit Call(Session* session, nb::handle on_progress = nb::none());
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call();

  static bool IsRunningOnThisThread(const Session& session);

  // Runs `work` without the GIL, and raises the Status that it returns.
  template <typename Work>
  void Run(Work work) {
    rocksdb::Status status;
    {
      const nb::gil_scoped_release released;
      status = work();
    }
    if (exception_) std::rethrow_exception(std::exchange(exception_, nullptr));
    CheckStatus(status);
  }

  // The same on another thread, for work that cannot report its progress. It sets `cancelled`
  // where ReportProgress() would fail, and reports the seconds that have passed.
  void RunCancellably(std::string_view phase,
                      const std::function<rocksdb::Status(std::atomic<bool>* cancelled)>& work);

  // The rest is for `work`.

  // Runs `callback` with the GIL. An exception becomes an error, and Run() raises it again.
  template <typename Callback>
  rocksdb::Status CallPython(Callback callback) {
    const nb::gil_scoped_acquire acquired;
    try {
      if (!exception_) {
        CheckSessionOpen();
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        callback();
      }
    } catch (...) {
      exception_ = std::current_exception();
    }
    return exception_ ? rocksdb::Status::Aborted("Python has raised an exception")
                      : rocksdb::Status::OK();
  }

  // Fails after Ctrl-C, an exception in `on_progress`, or a close from another thread.
  rocksdb::Status ReportProgress(std::string_view phase, uint64_t done, uint64_t total);

  ProgressCallback GetProgressCallback() {
    return [this](std::string_view phase, uint64_t done, uint64_t total) {
      return ReportProgress(phase, done, total);
    };
  }

 private:
  void CheckSessionOpen() const;

  Session& session_;
  const nb::handle on_progress_;
  const Call* outer_ = nullptr;  // On this thread.
  std::exception_ptr exception_;
  std::string phase_;
  std::chrono::steady_clock::time_point next_report_;
};

}  // namespace tilegraph::python

#define RETURN_IF_ERROR(expression)                                            \
  do {                                                                         \
    if (rocksdb::Status failure = (expression); !failure.ok()) return failure; \
  } while (false)
