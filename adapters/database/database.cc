#include <algorithm>
#include <cassert>

#include "adapters/base/flushing.h"
#include "adapters/base/fold_scheduler.h"
#include "adapters/database/database_folder.h"
#include "adapters/database/database_options.h"
#include "adapters/database/database_paths.h"
#include "adapters/database/error_recovery.h"
#include "adapters/graph/last_writer.h"
#include "adapters/sort/scratch_directory.h"
#include "codec/result.h"
#include "plugin/rocksdb_versions.h"
#include "plugin/status.h"
#include "tilegraph/store.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

class OpenDatabase final : public Database {
 public:
  explicit OpenDatabase(bool read_only) : read_only_(read_only) {}
  ~OpenDatabase() override { Close().PermitUncheckedError(); }

  Status Open(OpenPlan plan, const std::string& path) {
    if (!read_only_) plan.db.listeners.push_back(recovery_);
    ConfigureDatabase(&plan.db);
    assert(db_ == nullptr && plan.graphs < plan.families.size());
    graphs_ = plan.graphs;
    const Status status =
        read_only_
            ? rocksdb::DB::OpenForReadOnly(plan.db, path, plan.families, &families_, OpenInto(&db_))
            : rocksdb::DB::Open(plan.db, path, plan.families, &families_, OpenInto(&db_));
    return WithContext(ExplainMissingTable(status), path);
  }

  void StartErrorRecovery() { recovery_->Start(db_.get()); }

  Store store() const override {
    return db_ == nullptr ? Store{} : Store{db_.get(), families_[graphs_]};
  }

  rocksdb::ColumnFamilyHandle* FindColumnFamily(const std::string& name) const override {
    const auto found = std::ranges::find(families_, name, &rocksdb::ColumnFamilyHandle::GetName);
    return found == families_.end() ? nullptr : *found;
  }

  Status Close() override {
    if (db_ == nullptr) return Status::OK();
    StopSchedulers(db_->DefaultColumnFamily());
    recovery_->Stop();
    Status status;
    const auto keep_first = [&status](const Status& next) {
      if (status.ok()) status = next;
    };
    if (!read_only_) {
      for (rocksdb::ColumnFamilyHandle* family : families_) {
        if (PurgesMemtables({db_.get(), family}))
          keep_first(FlushColumnFamily({db_.get(), family}));
      }
      keep_first(db_->Flush({}, families_));
      if (status.ok()) AwaitCompactions();
    }
    for (rocksdb::ColumnFamilyHandle* family : families_) {
      keep_first(db_->DestroyColumnFamilyHandle(family));
    }
    families_.clear();
    keep_first(db_->Close());
    db_.reset();
    return status;
  }

 private:
  // Closing cancels them, so a series of short-lived programs would pile up files for ever.
  void AwaitCompactions() const {
    assert(!read_only_);
    using Properties = rocksdb::DB::Properties;
    const auto is_set = [this](const std::string& property) {
      uint64_t value = 0;
      return db_->GetIntProperty(families_[graphs_], property, &value) && value > 0;
    };
    // One can be pending and never start, if the host has turned them off.
    constexpr int kTimeoutMillis = 200;
    for (int idle = 0; idle < kTimeoutMillis && !is_set(Properties::kBackgroundErrors); ++idle) {
      const bool pending = is_set(Properties::kCompactionPending);
      if (is_set(Properties::kNumRunningCompactions)) {
        idle = 0;
      } else if (!pending) {
        return;
      }
      db_->GetEnv()->SleepForMicroseconds(1000);
    }
  }

  const bool read_only_;
  const std::shared_ptr<ErrorRecovery> recovery_ = std::make_shared<ErrorRecovery>();
  std::unique_ptr<rocksdb::DB> db_;
  std::vector<rocksdb::ColumnFamilyHandle*> families_;
  size_t graphs_ = 0;
};

Status OpenOnceForReading(const DatabaseOptions& options, const std::string& path,
                          OpenDatabase* database) {
  OpenPlan plan;
  TILEGRAPH_RETURN_IF_ERROR(PlanExistingDatabase(options, path, &plan));
  const std::string& wal_folder = plan.db.wal_dir.empty() ? path : plan.db.wal_dir;
  const std::vector<std::string> logs = ListFiles(options.env, wal_folder, ".log");
  Status status = database->Open(plan, path);
  if (status.IsInvalidArgument() && plan.families.size() > 1) {
    // Some other column family needs a comparator that is not loaded. Do without them.
    const std::string graphs = plan.families[plan.graphs].name;
    std::erase_if(plan.families, [&](const rocksdb::ColumnFamilyDescriptor& family) {
      return family.name != graphs && family.name != rocksdb::kDefaultColumnFamilyName;
    });
    plan.graphs = plan.families[0].name == graphs ? 0 : 1;
    status = database->Open(plan, path);
  }
  // A WAL that was flushed and deleted after the MANIFEST was read is missed without an error.
  if (status.ok() && !std::ranges::includes(ListFiles(options.env, wal_folder, ".log"), logs)) {
    database->Close().PermitUncheckedError();
    return Status::TryAgain(path, "a writer keeps changing the database's files");
  }
  return status;
}

// Tries again if a writer changed the files meanwhile.
Status OpenForReading(const DatabaseOptions& options, const std::string& path,
                      OpenDatabase* database) {
  constexpr int kAttempts = 200;
  for (int attempt = 1;; ++attempt) {
    const std::vector<std::string> files = ListFiles(options.env, path, "");
    Status status = OpenOnceForReading(options, path, database);
    if (status.ok() || attempt == kAttempts ||
        (!status.IsTryAgain() && ListFiles(options.env, path, "") == files)) {
      return status;
    }
  }
}

// Under some of a host's settings, RocksDB opens for writing though table files are missing.
Status CheckTablesAreThere(DatabaseOptions options, const std::string& path, const OpenPlan& plan) {
  if (plan.db.paranoid_checks && plan.db.max_open_files == -1 &&
      !TILEGRAPH_IS_SET(plan.db, open_files_async)) {
    return Status::OK();
  }
  options.read_only = options.plain_keys = true;
  options.column_family.clear();
  OpenDatabase reader(/*read_only=*/true);
  return OpenForReading(options, path, &reader);
}

Status OpenForWriting(const DatabaseOptions& options, const std::string& path, bool exists,
                      OpenDatabase* database) {
  OpenPlan plan;
  TILEGRAPH_RETURN_IF_ERROR(exists ? PlanExistingDatabase(options, path, &plan)
                                   : PlanNewDatabase(options, &plan));
  if (exists) {
    TILEGRAPH_RETURN_IF_ERROR(CheckTablesAreThere(options, path, plan));
    TILEGRAPH_RETURN_IF_ERROR(CheckNotLocked(options.env, path));
    TILEGRAPH_RETURN_IF_ERROR(KeepLogInside(path, &plan));
  }
  TILEGRAPH_RETURN_IF_ERROR(database->Open(plan, path));
  if (options.auto_resume) database->StartErrorRecovery();
  ClearStaleScratch(database->store().db);
  return Status::OK();
}

}  // namespace

Status Database::Open(const DatabaseOptions& options, const std::string& path,
                      std::unique_ptr<Database>* database) {
  DatabaseOptions filled = options;
  if (filled.env == nullptr) filled.env = rocksdb::Env::Default();
  bool exists = false;
  TILEGRAPH_RETURN_IF_ERROR(FindDatabase(filled.env, path, &exists));
  if (!exists && (options.read_only || !options.create_if_missing)) {
    return Status::NotFound(path, "no database is there");
  }
  if (!exists && !options.wal_dir.empty()) {
    return Status::InvalidArgument(path, "wal_dir is for a host's database, and none is there");
  }
  auto opened = std::make_unique<OpenDatabase>(options.read_only);
  TILEGRAPH_RETURN_IF_ERROR(options.read_only ? OpenForReading(filled, path, opened.get())
                                              : OpenForWriting(filled, path, exists, opened.get()));
  // A replica is fed by its host, so a copy that is opened here for writing is none.
  if (exists && !options.plain_keys && HasOtherLastWriter(opened->store())) {
    RecordAsLastWriter(opened->store());
  }
  *database = std::move(opened);
  return Status::OK();
}

}  // namespace tilegraph
