#include "adapters/database/database_options.h"

#include <algorithm>

#include <fmt/format.h>
#include <rocksdb/convenience.h>
#include <rocksdb/merge_operator.h>
#include <rocksdb/utilities/options_util.h>

#include "adapters/database/database_paths.h"
#include "adapters/database/error_recovery.h"
#include "codec/result.h"
#include "plugin/column_family.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// Stands in, for reading, for a host's operator that is not loaded. With none at all, RocksDB would
// drop the WAL from the host's first Merge on, and our writes with it.
class AbsentMergeOperator final : public rocksdb::MergeOperator {
 public:
  const char* Name() const override { return "tilegraph.AbsentMergeOperator"; }
  bool FullMergeV2(const MergeOperationInput& /*in*/,
                   MergeOperationOutput* /*out*/) const override {
    return false;
  }
};

Status ChangePolicy(const std::string& changes, rocksdb::ColumnFamilyOptions* family) {
  if (changes.empty()) return Status::OK();
  rocksdb::ConfigOptions config;
  config.ignore_unsupported_options = false;
  std::string wanted = changes;
  std::unordered_map<std::string, std::string> fields;
  const std::shared_ptr<CompressionPolicy> stored = GetPolicy(*family);
  if (stored != nullptr && rocksdb::StringToMap(changes, &fields).ok() && !fields.contains("id")) {
    wanted = stored->ToString(config);
    // It is "{id=NAME;...}", or the bare name of a policy that has no options.
    wanted = wanted.starts_with('{') ? wanted.substr(1, wanted.size() - 2) : "id=" + wanted;
    wanted += (wanted.ends_with(';') ? "" : ";") + changes;
  }
  std::shared_ptr<CompressionPolicy> policy;
  TILEGRAPH_RETURN_IF_ERROR(
      WithContext(CompressionPolicy::CreateFromString(config, wanted, &policy),
                  fmt::format("policy \"{}\"", changes)));
  SetPolicy(policy, family);
  return Status::OK();
}

Status AddGraphFamily(const DatabaseOptions& options, const std::string& name,
                      std::shared_ptr<rocksdb::Cache> cache, OpenPlan* plan) {
  plan->graphs = plan->families.size();
  plan->db.create_missing_column_families = true;
  rocksdb::ColumnFamilyOptions& family =
      plan->families.emplace_back(name, rocksdb::ColumnFamilyOptions()).options;
  if (options.plain_keys) return Status::OK();
  ConfigureColumnFamily({.policy = nullptr, .block_cache = std::move(cache)}, &family);
  return ChangePolicy(options.policy, &family);
}

Status ChooseGraphFamily(const DatabaseOptions& options, const std::string& path,
                         std::shared_ptr<rocksdb::Cache> cache, OpenPlan* plan) {
  const std::string& wanted = options.plain_keys && options.column_family.empty()
                                  ? rocksdb::kDefaultColumnFamilyName
                                  : options.column_family;
  std::vector<std::string> candidates;
  for (size_t i = 0; i < plan->families.size(); ++i) {
    const auto& [name, family] = plan->families[i];
    if (wanted.empty() ? HasTileComparator(family) : name == wanted) {
      candidates.push_back(name);
      plan->graphs = i;
    }
  }
  if (candidates.size() > 1) {
    return Status::InvalidArgument(
        path, fmt::format("several column families hold graphs, so name one of: {}",
                          fmt::join(candidates, ", ")));
  }
  if (candidates.empty()) {
    if (options.column_family.empty()) {
      return Status::InvalidArgument(path, "a RocksDB database, but none that holds graphs");
    }
    if (options.create_if_missing && !options.read_only) {
      return AddGraphFamily(options, options.column_family, std::move(cache), plan);
    }
    return Status::NotFound(path, fmt::format("no column family \"{}\"", options.column_family));
  }
  if (options.plain_keys) return Status::OK();
  rocksdb::ColumnFamilyOptions& family = plan->families[plan->graphs].options;
  if (!HasTileComparator(family)) {
    return Status::InvalidArgument(
        path, fmt::format("column family \"{}\" does not hold graphs", candidates[0]));
  }
  UseTileMemtable(&family);
  // A host's own policy may not be loaded. Reading needs none.
  if (GetPolicy(family) == nullptr) {
    std::shared_ptr<CompressionPolicy> policy;
    TILEGRAPH_RETURN_IF_ERROR(NewCompressionPolicy({}, &policy));
    SetPolicy(policy, &family);
  }
  return ChangePolicy(options.policy, &family);
}

}  // namespace

void TurnOffAutoResume(OpenPlan* plan) {
  plan->db.listeners.push_back(std::make_shared<ErrorRecovery>());
}

Status PlanNewDatabase(const DatabaseOptions& options, OpenPlan* plan) {
  *plan = {};
  plan->db.env = options.env;
  plan->db.create_if_missing = true;
  // These keep what a closed database holds beside its tables under 300 KB.
  plan->db.info_log_level = rocksdb::WARN_LEVEL;
  plan->db.keep_log_file_num = 2;
  plan->db.max_log_file_size = 48 << 10;
  plan->db.max_manifest_file_size = 128 << 10;
  plan->db.stats_dump_period_sec = 0;
  plan->db.stats_persist_period_sec = 0;

  const std::string& name =
      options.column_family.empty() ? rocksdb::kDefaultColumnFamilyName : options.column_family;
  if (name != rocksdb::kDefaultColumnFamilyName) plan->families.emplace_back();
  return AddGraphFamily(options, name, NewTileCache(options.cache_bytes), plan);
}

Status PlanExistingDatabase(const DatabaseOptions& options, const std::string& path,
                            OpenPlan* plan) {
  RegisterPlugin();
  *plan = {};
  rocksdb::ConfigOptions config;
  config.env = options.env;
  // Compacting without a host's filter or merge operator would change its data.
  config.ignore_unsupported_options = options.read_only;
  config.ignore_unknown_options = options.read_only;
  std::shared_ptr<rocksdb::Cache> cache = NewTileCache(options.cache_bytes);
  const Status status = LoadLatestOptions(config, path, &plan->db, &plan->families, &cache);
  // RocksDB writes the file last, so a crash can leave a new database without it. If the database
  // is not ours after all, its comparator keeps it from being opened.
  if (status.IsNotFound() || status.IsPathNotFound()) {
    std::string file;
    if (!GetLatestOptionsFileName(path, options.env, &file).ok()) {
      return PlanNewDatabase(options, plan);
    }
  }
  TILEGRAPH_RETURN_IF_ERROR(
      WithContext(status, path + ": cannot load all that its OPTIONS file names"));
  plan->db.env = options.env;
  plan->db.error_if_exists = false;
  // It would go back to an older state when a table file is missing, and pass over the WAL.
  plan->db.best_efforts_recovery = false;
  TILEGRAPH_RETURN_IF_ERROR(ConfinePlan(options, path, plan));
  TILEGRAPH_RETURN_IF_ERROR(ChooseGraphFamily(options, path, cache, plan));
  if (options.read_only) {
    plan->db.max_open_files = -1;     // Holds on to the files that a writer deletes.
    plan->db.paranoid_checks = true;  // Otherwise a missing table file goes unnoticed.
    for (auto& [name, family] : plan->families) {
      if (!family.merge_operator) family.merge_operator = std::make_shared<AbsentMergeOperator>();
    }
  }
  return Status::OK();
}

}  // namespace tilegraph
