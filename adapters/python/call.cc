#include "call.h"

#include <future>

namespace tilegraph::python {
namespace {

// Taking the GIL may wait 5 ms for another thread, which this keeps to a tenth of the time.
constexpr std::chrono::milliseconds kReportInterval(50);

thread_local const Call* innermost_call = nullptr;

const char* GetErrorClassName(const rocksdb::Status& status) {
  if (status.IsNotFound() || status.IsPathNotFound()) return "NotFoundError";
  if (status.IsInvalidArgument()) return "InvalidArgumentError";
  if (status.IsNotSupported()) return "NotSupportedError";
  if (status.IsCorruption()) return "CorruptionError";
  if (status.IsIOError()) return "StorageError";
  if (status.IsIncomplete()) return "IncompleteError";
  if (status.IsBusy() || status.IsTimedOut() || status.IsTryAgain()) return "BusyError";
  return "Error";
}

}  // namespace

void RaiseError(const char* class_name, std::string_view message) {
  // A message may quote a path or a name that is not UTF-8.
  const nb::object text =
      nb::bytes(message.data(), message.size()).attr("decode")("utf-8", "backslashreplace");
  PyErr_SetObject(nb::module_::import_("tilegraph.errors").attr(class_name).ptr(), text.ptr());
  throw nb::python_error();
}

void CheckStatus(const rocksdb::Status& status) {
  if (status.ok()) return;
  // The class says the same as the prefix that ToString() adds.
  const bool has_message =
      status.getState() != nullptr && status.subcode() == rocksdb::Status::kNone;
  RaiseError(GetErrorClassName(status), has_message ? status.getState() : status.ToString());
}

Call::Call(Session* session, nb::handle on_progress)
    : session_(*session), on_progress_(on_progress) {
  if (session_.is_inherited()) {
    RaiseError("ForkError",
               "the database was opened before a fork; open it again in this process, with "
               "read_only=True");
  }
  CheckSessionOpen();
  ++session_.call_count_;
  outer_ = std::exchange(innermost_call, this);
}

Call::~Call() {
  innermost_call = outer_;
  --session_.call_count_;
}

void Call::CheckSessionOpen() const {
  if (session_.is_closed()) RaiseError("ClosedError", "the database is closed");
}

bool Call::IsRunningOnThisThread(const Session& session) {
  const Call* call = innermost_call;
  while (call != nullptr && &call->session_ != &session) call = call->outer_;
  return call != nullptr;
}

void Call::RunCancellably(std::string_view phase,
                          const std::function<rocksdb::Status(std::atomic<bool>*)>& work) {
  Run([&] {
    const auto start = std::chrono::steady_clock::now();
    std::atomic<bool> cancelled = false;
    std::future<rocksdb::Status> result = std::async(std::launch::async, work, &cancelled);
    const auto report_seconds = [&] {
      const auto seconds = (std::chrono::steady_clock::now() - start) / std::chrono::seconds(1);
      if (!on_progress_.is_none()) on_progress_(nb::str(phase.data(), phase.size()), seconds, 0);
    };
    while (result.wait_for(kReportInterval) == std::future_status::timeout) {
      if (!CallPython(report_seconds).ok()) cancelled = true;
    }
    return result.get();
  });
}

rocksdb::Status Call::ReportProgress(std::string_view phase, uint64_t done, uint64_t total) {
  const auto now = std::chrono::steady_clock::now();
  if (next_report_ == decltype(next_report_)()) next_report_ = now + kReportInterval;
  const bool starts_phase = !on_progress_.is_none() && phase != phase_;
  if (now < next_report_ && !starts_phase && !exception_) return rocksdb::Status::OK();
  next_report_ = now + kReportInterval;
  phase_ = phase;
  return CallPython([&] {
    if (!on_progress_.is_none()) on_progress_(nb::str(phase.data(), phase.size()), done, total);
  });
}

}  // namespace tilegraph::python
