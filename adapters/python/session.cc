#include "session.h"

#include <pthread.h>

#include <cstdio>
#include <cstdlib>
#include <thread>

#include "call.h"

namespace tilegraph::python {
namespace {

// The number of forks between this process and the one that first opened a database.
uint64_t fork_depth = 0;

// RocksDB's static destructors would join the parent's threads, and crash. So once Python has
// finalised, a child ends without running the exit handlers that it has inherited.
void EnterForkedChild() {
  ++fork_depth;
  on_exit(
      [](int status, void*) {
        std::fflush(nullptr);
        std::_Exit(status);
      },
      nullptr);
}

uint64_t TrackForks() {
  [[maybe_unused]] static const int registered = pthread_atfork(nullptr, nullptr, EnterForkedChild);
  return fork_depth;
}

}  // namespace

Session::Session(const DatabaseOptions& options, const std::string& path)
    : fork_depth_(TrackForks()) {
  // RocksDB's thread pools belong to the process, and a child believes that their threads exist.
  if (fork_depth_ > 0 && !options.read_only) {
    RaiseError("ForkError",
               "this process was forked after its parent had opened a database, so it can open one "
               "only with read_only=True; to write, use the start method \"spawn\"");
  }
  rocksdb::Status status;
  {
    const nb::gil_scoped_release released;
    status = Database::Open(options, path, &database_);
  }
  CheckStatus(status);
}

Session::~Session() {
  if (is_inherited()) {
    // Their destructors would write to the parent's files, and wait for its threads.
    new std::pair(std::move(database_), std::move(resources_));
  } else if (database_ != nullptr) {
    DestroyDatabase().PermitUncheckedError();
  }
}

bool Session::is_inherited() const { return fork_depth_ != fork_depth; }

void Session::Close() {
  if (is_inherited() || is_closed_) return;
  if (Call::IsRunningOnThisThread(*this)) {
    RaiseError("BusyError", "a callback or an iterator cannot close the database that called it");
  }
  is_closed_ = true;
  while (call_count_ > 0) {
    const nb::gil_scoped_release released;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  rocksdb::Status status;
  {
    const nb::gil_scoped_release released;
    status = DestroyDatabase();
  }
  CheckStatus(status);
}

rocksdb::Status Session::DestroyDatabase() {
  while (!resources_.empty()) resources_.erase(std::prev(resources_.end()));
  return std::exchange(database_, nullptr)->Close();
}

}  // namespace tilegraph::python
