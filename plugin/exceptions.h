#pragma once

#include <exception>
#include <new>

#include <rocksdb/status.h>

namespace tilegraph {

// Returns what `work` does, with an exception (ours, or from a host's callback) as an error.
template <typename Work>
rocksdb::Status CatchExceptionsAsStatus(Work&& work) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return rocksdb::Status::MemoryLimit("out of memory; try a smaller memory budget");
  } catch (const std::exception& error) {
    return rocksdb::Status::Aborted(error.what());
  } catch (...) {
    return rocksdb::Status::Aborted("an exception stopped the work");
  }
}

}  // namespace tilegraph
