// A file system that fails on demand, and that can lose what was never synced.

#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <random>

#include <rocksdb/env.h>
#include <rocksdb/file_system.h>

namespace tilegraph::test {

// kWrite covers making a file too, and kRename making a link.
enum class DiskCall { kWrite, kSync, kRename, kRead, kDelete };

// Decides the outcome of each call before it takes effect. Calls come one at a time.
using FaultPlan = std::function<rocksdb::IOStatus(DiskCall call)>;

// In the message of each error that the plans below make.
inline constexpr const char* kInjected = "injected fault";

// Each fails the nth call that it counts, from 1, and then sets `struck`.
FaultPlan FailOnce(DiskCall failing, uint64_t nth, bool* struck);
FaultPlan FillDisk(uint64_t nth_write, bool* struck);   // All later writes fail too.
FaultPlan CutPower(uint64_t nth_change, bool* struck);  // All later calls but reads fail too.

class FaultyDisk {
 public:
  explicit FaultyDisk(FaultPlan plan);
  ~FaultyDisk();

  rocksdb::Env* env() const { return env_.get(); }

  // What the disk reports as free. It is 0 by default.
  void SetFreeBytes(uint64_t bytes);

  // Leaves the files as a power cut might: of the bytes, and of the new names in each folder, that
  // were not synced, either none or some first part. Call it once all files are closed.
  void LoseUnsyncedData(std::mt19937_64* random);

 private:
  class Files;

  const std::shared_ptr<Files> files_;
  const std::unique_ptr<rocksdb::Env> env_;
};

}  // namespace tilegraph::test
