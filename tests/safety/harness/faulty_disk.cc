#include "tests/safety/harness/faulty_disk.h"

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <map>
#include <mutex>
#include <optional>

#include "codec/result.h"
#include "tests/support/files.h"

namespace tilegraph::test {
namespace {

namespace fs = std::filesystem;
using rocksdb::FileOptions;
using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;
using rocksdb::Slice;

// Shared by all names of a file.
using SyncedBytes = std::shared_ptr<std::atomic<uint64_t>>;

class FaultyWriter final : public rocksdb::FSWritableFileOwnerWrapper {
 public:
  FaultyWriter(std::unique_ptr<FSWritableFile> file, std::string path, FaultPlan plan,
               SyncedBytes synced, uint64_t size)
      : FSWritableFileOwnerWrapper(std::move(file)),
        path_(std::move(path)),
        plan_(std::move(plan)),
        synced_(std::move(synced)),
        size_(size) {}

  IOStatus Append(const Slice& data, const IOOptions& options, IODebugContext* debug) override {
    IOStatus fault = plan_(DiskCall::kWrite);
    // A write that fails is torn.
    const Slice written(data.data(), fault.ok() ? data.size() : data.size() / 2);
    TILEGRAPH_RETURN_IF_ERROR(target()->Append(written, options, debug));
    size_ += written.size();
    return fault;
  }

  IOStatus Append(const Slice& data, const IOOptions& options,
                  const rocksdb::DataVerificationInfo& /*info*/, IODebugContext* debug) override {
    return Append(data, options, debug);
  }

  IOStatus Truncate(uint64_t size, const IOOptions& options, IODebugContext* debug) override {
    TILEGRAPH_RETURN_IF_ERROR(plan_(DiskCall::kDelete));
    size_ = size;
    return target()->Truncate(size, options, debug);
  }

  IOStatus Sync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    const uint64_t size = size_;
    // Like RocksDB's own, the error names the file.
    if (!plan_(DiskCall::kSync).ok()) return IOStatus::IOError(path_, kInjected);
    *synced_ = size;
    return IOStatus::OK();
  }

  IOStatus Fsync(const IOOptions& options, IODebugContext* debug) override {
    return Sync(options, debug);
  }

 private:
  const std::string path_;
  const FaultPlan plan_;
  const SyncedBytes synced_;
  std::atomic<uint64_t> size_;
};

class FaultyStreamReader final : public rocksdb::FSSequentialFileOwnerWrapper {
 public:
  FaultyStreamReader(std::unique_ptr<FSSequentialFile> file, FaultPlan plan)
      : FSSequentialFileOwnerWrapper(std::move(file)), plan_(std::move(plan)) {}

  IOStatus Read(size_t size, const IOOptions& options, Slice* result, char* scratch,
                IODebugContext* debug) override {
    *result = {};
    TILEGRAPH_RETURN_IF_ERROR(plan_(DiskCall::kRead));
    return target()->Read(size, options, result, scratch, debug);
  }

 private:
  const FaultPlan plan_;
};

class FaultyTableReader final : public rocksdb::FSRandomAccessFileOwnerWrapper {
 public:
  FaultyTableReader(std::unique_ptr<FSRandomAccessFile> file, FaultPlan plan)
      : FSRandomAccessFileOwnerWrapper(std::move(file)), plan_(std::move(plan)) {}

  IOStatus Read(uint64_t offset, size_t size, const IOOptions& options, Slice* result,
                char* scratch, IODebugContext* debug) const override {
    *result = {};
    TILEGRAPH_RETURN_IF_ERROR(plan_(DiskCall::kRead));
    return target()->Read(offset, size, options, result, scratch, debug);
  }

 private:
  const FaultPlan plan_;
};

class FaultyFolder final : public rocksdb::FSDirectory {
 public:
  explicit FaultyFolder(std::function<IOStatus()> sync) : sync_(std::move(sync)) {}

  IOStatus Fsync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return sync_();
  }

  IOStatus Close(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
    return IOStatus::OK();
  }

 private:
  const std::function<IOStatus()> sync_;
};

// RocksDB sleeps for a second after a flush or compaction has failed, and closing waits for that.
class HastyEnv final : public rocksdb::EnvWrapper {
 public:
  explicit HastyEnv(const std::shared_ptr<rocksdb::FileSystem>& files)
      : EnvWrapper(rocksdb::NewCompositeEnv(files)) {
    file_system_ = files;
  }

  void SleepForMicroseconds(int micros) override {
    target()->SleepForMicroseconds(std::min(micros, 1000));
  }
};

FaultPlan FailFrom(uint64_t nth, bool lasting, bool* struck, const IOStatus& error,
                   std::function<bool(DiskCall)> counts) {
  *struck = false;
  return [=, counts = std::move(counts), seen = uint64_t{0}](DiskCall call) mutable {
    if (!counts(call) || ++seen < nth || (seen > nth && !lasting)) return IOStatus::OK();
    *struck = true;
    return error;
  };
}

}  // namespace

FaultPlan FailOnce(DiskCall failing, uint64_t nth, bool* struck) {
  return FailFrom(nth, /*lasting=*/false, struck, IOStatus::IOError(kInjected),
                  [failing](DiskCall call) { return call == failing; });
}

FaultPlan FillDisk(uint64_t nth_write, bool* struck) {
  return FailFrom(nth_write, /*lasting=*/true, struck, IOStatus::NoSpace(kInjected),
                  [](DiskCall call) { return call == DiskCall::kWrite; });
}

FaultPlan CutPower(uint64_t nth_change, bool* struck) {
  return FailFrom(nth_change, /*lasting=*/true, struck, IOStatus::IOError(kInjected),
                  [](DiskCall call) { return call != DiskCall::kRead; });
}

class FaultyDisk::Files final : public rocksdb::FileSystemWrapper {
 public:
  explicit Files(FaultPlan plan) : FileSystemWrapper(Default()), plan_(std::move(plan)) {}

  const char* Name() const override { return "FaultyDisk"; }

  IOStatus NewWritableFile(const std::string& path, const FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* file,
                           IODebugContext* debug) override {
    const std::lock_guard lock(mutex_);
    TILEGRAPH_RETURN_IF_ERROR(plan_(DiskCall::kWrite));
    TILEGRAPH_RETURN_IF_ERROR(target()->NewWritableFile(path, options, file, debug));
    synced_[path] = std::make_shared<std::atomic<uint64_t>>(0);
    UndoUnlessSynced(path, [path] { fs::remove(path); });
    *file = std::make_unique<FaultyWriter>(std::move(*file), path, LockedPlan(), synced_[path], 0);
    return IOStatus::OK();
  }

  IOStatus ReopenWritableFile(const std::string& path, const FileOptions& options,
                              std::unique_ptr<rocksdb::FSWritableFile>* file,
                              IODebugContext* debug) override {
    const std::lock_guard lock(mutex_);
    TILEGRAPH_RETURN_IF_ERROR(target()->ReopenWritableFile(path, options, file, debug));
    *file = std::make_unique<FaultyWriter>(std::move(*file), path, LockedPlan(), SyncedOf(path),
                                           fs::file_size(path));
    return IOStatus::OK();
  }

  IOStatus NewSequentialFile(const std::string& path, const FileOptions& options,
                             std::unique_ptr<rocksdb::FSSequentialFile>* file,
                             IODebugContext* debug) override {
    TILEGRAPH_RETURN_IF_ERROR(target()->NewSequentialFile(path, options, file, debug));
    *file = std::make_unique<FaultyStreamReader>(std::move(*file), LockedPlan());
    return IOStatus::OK();
  }

  IOStatus NewRandomAccessFile(const std::string& path, const FileOptions& options,
                               std::unique_ptr<rocksdb::FSRandomAccessFile>* file,
                               IODebugContext* debug) override {
    TILEGRAPH_RETURN_IF_ERROR(target()->NewRandomAccessFile(path, options, file, debug));
    *file = std::make_unique<FaultyTableReader>(std::move(*file), LockedPlan());
    return IOStatus::OK();
  }

  IOStatus NewDirectory(const std::string& path, const IOOptions& /*options*/,
                        std::unique_ptr<rocksdb::FSDirectory>* folder,
                        IODebugContext* /*debug*/) override {
    *folder = std::make_unique<FaultyFolder>([this, path] {
      const std::lock_guard lock(mutex_);
      TILEGRAPH_RETURN_IF_ERROR(plan_(DiskCall::kSync));
      undo_.erase(path);
      return IOStatus::OK();
    });
    return IOStatus::OK();
  }

  IOStatus RenameFile(const std::string& from, const std::string& to, const IOOptions& options,
                      IODebugContext* debug) override {
    const std::lock_guard lock(mutex_);
    TILEGRAPH_RETURN_IF_ERROR(plan_(DiskCall::kRename));
    const auto replaced = fs::exists(to) ? std::optional(ReadFile(to)) : std::nullopt;
    TILEGRAPH_RETURN_IF_ERROR(target()->RenameFile(from, to, options, debug));
    if (const auto moved = synced_.extract(from)) synced_[to] = moved.mapped();
    UndoUnlessSynced(to, [=] {
      if (fs::exists(to)) fs::rename(to, from);
      if (replaced) WriteFile(to, *replaced);
    });
    return IOStatus::OK();
  }

  IOStatus LinkFile(const std::string& from, const std::string& to, const IOOptions& options,
                    IODebugContext* debug) override {
    const std::lock_guard lock(mutex_);
    TILEGRAPH_RETURN_IF_ERROR(plan_(DiskCall::kRename));
    TILEGRAPH_RETURN_IF_ERROR(target()->LinkFile(from, to, options, debug));
    synced_[to] = SyncedOf(from);
    UndoUnlessSynced(to, [to] { fs::remove(to); });
    return IOStatus::OK();
  }

  IOStatus DeleteFile(const std::string& path, const IOOptions& options,
                      IODebugContext* debug) override {
    const std::lock_guard lock(mutex_);
    TILEGRAPH_RETURN_IF_ERROR(plan_(DiskCall::kDelete));
    synced_.erase(path);
    return target()->DeleteFile(path, options, debug);
  }

  // RocksDB asks once a write has found the disk full. With room it would start to recover, and
  // closing can hang beside that.
  IOStatus GetFreeSpace(const std::string& /*path*/, const IOOptions& /*options*/, uint64_t* bytes,
                        IODebugContext* /*debug*/) override {
    *bytes = free_bytes;
    return IOStatus::OK();
  }

  std::atomic<uint64_t> free_bytes = 0;

  void LoseUnsyncedData(std::mt19937_64* random) {
    const bool lose_all = (*random)() % 2 == 0;
    const auto kept_of = [&](uint64_t count) { return lose_all ? 0 : (*random)() % (count + 1); };
    for (const auto& [path, synced] : synced_) {
      if (fs::exists(path)) fs::resize_file(path, *synced + kept_of(fs::file_size(path) - *synced));
    }
    for (auto& [folder, steps] : undo_) {
      for (const size_t kept = kept_of(steps.size()); steps.size() > kept; steps.pop_back()) {
        steps.back()();
      }
    }
  }

 private:
  FaultPlan LockedPlan() {
    return [this](DiskCall call) {
      const std::lock_guard lock(mutex_);
      return plan_(call);
    };
  }

  // A file that was there before counts as synced.
  SyncedBytes SyncedOf(const std::string& path) {
    SyncedBytes& synced = synced_[path];
    if (synced == nullptr) synced = std::make_shared<std::atomic<uint64_t>>(fs::file_size(path));
    return synced;
  }

  void UndoUnlessSynced(const fs::path& name, std::function<void()> undo) {
    undo_[name.parent_path()].push_back(std::move(undo));
  }

  std::mutex mutex_;
  const FaultPlan plan_;
  std::map<std::string, SyncedBytes> synced_;
  std::map<std::string, std::vector<std::function<void()>>> undo_;  // By folder, oldest first.
};

FaultyDisk::FaultyDisk(FaultPlan plan)
    : files_(std::make_shared<Files>(std::move(plan))), env_(std::make_unique<HastyEnv>(files_)) {}

FaultyDisk::~FaultyDisk() = default;

void FaultyDisk::SetFreeBytes(uint64_t bytes) { files_->free_bytes = bytes; }

void FaultyDisk::LoseUnsyncedData(std::mt19937_64* random) { files_->LoseUnsyncedData(random); }

}  // namespace tilegraph::test
