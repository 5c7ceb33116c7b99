#include "adapters/blocks/host_database.h"

#include <algorithm>
#include <sstream>

#include <fmt/core.h>
#include <rocksdb/convenience.h>
#include <rocksdb/utilities/options_util.h>

#include "adapters/database/database_folder.h"
#include "adapters/database/database_paths.h"
#include "plugin/rocksdb_versions.h"
#include "plugin/status.h"
#include "tilegraph/plugin.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// The options that name an object, and that RocksDB loads as nothing, or as its default, when it
// does not know the name. A comparator or merge operator is known by its stand-in.
constexpr const char* kObjectOptions[] = {
    "prefix_extractor",           "memtable_insert_with_hint_prefix_extractor",
    "memtable_factory",           "table_factory",
    "sst_partitioner_factory",    "table_properties_collectors",
    "compression_manager",        "filter_policy",
    "flush_block_policy_factory", "user_defined_index_factory"};

constexpr std::string_view kVersionOption = "rocksdb_version=";

// The name in "NAME", "NAME:ARGUMENTS" or "{id=NAME;...}". Of a list, its first.
std::string_view ObjectName(std::string_view value) {
  if (const size_t id = value.find("id="); id != std::string_view::npos)
    value.remove_prefix(id + 3);
  value.remove_prefix(std::min(value.find_first_not_of('{'), value.size()));
  return value.substr(0, value.find_first_of(":;}"));
}

std::string Unescaped(std::string text) {
  for (size_t at = text.find('\\'); at != std::string::npos; at = text.find('\\', at + 1))
    text.erase(at, 1);
  return text;
}

}  // namespace

// The file has sections such as [CFOptions "name"], with a line "option=value" for each option.
Status HostOptions::ReadOptionsFile(const std::string& file) {
  std::string text;
  TILEGRAPH_RETURN_IF_ERROR(rocksdb::ReadFileToString(plan_.db.env, file, &text));
  std::istringstream lines(text);
  std::map<std::string, std::string>* section = nullptr;
  for (std::string line; std::getline(lines >> std::ws, line);) {
    if (line.starts_with('[')) {
      const size_t open = line.find('"'), close = line.rfind('"');
      section =
          open == close ? nullptr : &written_[Unescaped(line.substr(open + 1, close - open - 1))];
    } else if (line.starts_with(kVersionOption)) {
      rocksdb_version_ = line.substr(kVersionOption.size());
    } else if (const size_t equals = line.find('='); section != nullptr && equals != line.npos) {
      (*section)[line.substr(0, equals)] = Unescaped(line.substr(equals + 1));
    }
  }
  return Status::OK();
}

std::string HostOptions::Written(const std::string& family, const std::string& option) const {
  const auto section = written_.find(family);
  if (section == written_.end()) return "";
  const auto found = section->second.find(option);
  return found == section->second.end() || found->second == "nullptr" ? "" : found->second;
}

void HostOptions::AddStandIns(rocksdb::ColumnFamilyDescriptor* family) {
  rocksdb::ColumnFamilyOptions& options = family->options;
  StandIns& made = stand_ins_.emplace_back();
  const std::string comparator = Written(family->name, "comparator");
  if (!comparator.empty() &&
      (options.comparator == nullptr || comparator != options.comparator->Name())) {
    made.comparator = std::make_unique<StandInComparator>(comparator);
    options.comparator = made.comparator.get();
  }
  // Without one, RocksDB would drop the WAL from the first Merge on.
  const std::string merger = Written(family->name, "merge_operator");
  if (options.merge_operator == nullptr && (!merger.empty() || !written_.contains(family->name))) {
    made.merge_operator = std::make_shared<StandInMergeOperator>(merger);
    options.merge_operator = made.merge_operator;
  }
  // Even a filter that could be loaded is not run, since it would drop data.
  if (const std::string name = Written(family->name, "compaction_filter"); !name.empty()) {
    made.filter = std::make_unique<StandInFilter>(name);
    options.compaction_filter = made.filter.get();
  }
  if (const std::string name = Written(family->name, "compaction_filter_factory"); !name.empty()) {
    options.compaction_filter_factory = std::make_shared<StandInFilterFactory>(name);
  }
}

Status HostOptions::CheckNothingLost(const rocksdb::ColumnFamilyDescriptor& family) const {
  const auto refuse = [&](const char* option) {
    return Status::NotSupported(fmt::format(
        "column family \"{}\" has {}={}, which only its host has, so only the host can rewrite it",
        family.name, option, Written(family.name, option)));
  };
  if (!HasComparator(static_cast<size_t>(&family - plan_.families.data()))) {
    return refuse("comparator");
  }
  std::string loaded;
  TILEGRAPH_RETURN_IF_ERROR(
      rocksdb::GetStringFromColumnFamilyOptions(rocksdb::ConfigOptions(), family.options, &loaded));
  std::string of_tables;
  TILEGRAPH_RETURN_IF_ERROR(
      family.options.table_factory->GetOptionString(rocksdb::ConfigOptions(), &of_tables));
  loaded += of_tables;
  for (const char* const option : kObjectOptions) {
    if (loaded.find(ObjectName(Written(family.name, option))) == std::string::npos)
      return refuse(option);
  }
  return Status::OK();
}

// A later RocksDB may write options, manifest records and table files that the host cannot read.
Status HostOptions::CheckHostVersion() const {
  int major = 0, minor = 0;
  char separator = 0;
  std::istringstream(rocksdb_version_) >> major >> separator >> minor;
  if (std::pair(major, minor) >= std::pair(ROCKSDB_MAJOR, ROCKSDB_MINOR)) return Status::OK();
  return Status::NotSupported(
      fmt::format("its OPTIONS file has rocksdb_version={}, which may be unable to read what this "
                  "tilegraph's RocksDB {}.{} writes; "
                  "use a tilegraph built for the host's release, or upgrade the host and open the "
                  "database with it first",
                  rocksdb_version_, ROCKSDB_MAJOR, ROCKSDB_MINOR));
}

Status HostOptions::Load(const std::string& path, const DatabaseOptions& access) {
  RegisterPlugin();
  rocksdb::Env* const env = access.env != nullptr ? access.env : rocksdb::Env::Default();
  plan_.db.env = env;
  bool exists = false;
  TILEGRAPH_RETURN_IF_ERROR(FindDatabase(plan_.db.env, path, &exists));
  if (!exists) return Status::NotFound(path, "no database there");

  std::string file;
  if (rocksdb::GetLatestOptionsFileName(path, plan_.db.env, &file).ok()) {
    rocksdb::ConfigOptions config;
    config.env = env;
    config.ignore_unknown_options = access.read_only;
    TILEGRAPH_RETURN_IF_ERROR(ReadOptionsFile(path + "/" + file));
    if (!access.read_only) TILEGRAPH_RETURN_IF_ERROR(WithContext(CheckHostVersion(), path));
    TILEGRAPH_RETURN_IF_ERROR(WithContext(
        rocksdb::LoadOptionsFromFile(config, path + "/" + file, &plan_.db, &plan_.families),
        path + "/" + file));
    plan_.db.env = env;
  } else if (!access.read_only) {
    return Status::NotSupported(path, "it has no OPTIONS file, so its host's settings are unknown");
  }

  // The file lags behind after a crash.
  std::vector<std::string> names;
  TILEGRAPH_RETURN_IF_ERROR(
      WithContext(rocksdb::DB::ListColumnFamilies(plan_.db, path, &names), path));
  std::erase_if(plan_.families,
                [&](const auto& family) { return std::ranges::count(names, family.name) == 0; });
  for (const std::string& name : names) {
    if (std::ranges::count(plan_.families, name, &rocksdb::ColumnFamilyDescriptor::name) > 0)
      continue;
    if (!access.read_only) {
      return Status::NotSupported(path,
                                  fmt::format("its OPTIONS file lacks column family \"{}\"", name));
    }
    plan_.families.emplace_back(name, rocksdb::ColumnFamilyOptions());
  }

  for (rocksdb::ColumnFamilyDescriptor& family : plan_.families) {
    AddStandIns(&family);
    if (!access.read_only) TILEGRAPH_RETURN_IF_ERROR(WithContext(CheckNothingLost(family), path));
  }
  if (!access.read_only && plan_.db.best_efforts_recovery) {
    return Status::NotSupported(path,
                                "opening it with its best_efforts_recovery=true could drop data");
  }
  plan_.db.best_efforts_recovery = false;
  plan_.db.error_if_exists = false;
  return ConfinePlan(access, path, &plan_);
}

Status HostDatabase::Open(const OpenPlan& plan, const std::string& path, bool read_only) {
  const Status status =
      read_only
          ? rocksdb::DB::OpenForReadOnly(plan.db, path, plan.families, &families_, OpenInto(&db_))
          : rocksdb::DB::Open(plan.db, path, plan.families, &families_, OpenInto(&db_));
  return WithContext(ExplainMissingTable(status), path);
}

Status HostDatabase::Close() {
  if (db_ == nullptr) return Status::OK();
  for (rocksdb::ColumnFamilyHandle* const family : families_) {
    db_->DestroyColumnFamilyHandle(family).PermitUncheckedError();
  }
  families_.clear();
  return std::exchange(db_, nullptr)->Close();
}

}  // namespace tilegraph
