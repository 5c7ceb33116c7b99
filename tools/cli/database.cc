#include "tools/cli/database.h"

#include <algorithm>
#include <cassert>
#include <filesystem>
#include <vector>

#include <fmt/format.h>
#include <rocksdb/convenience.h>
#include <rocksdb/merge_operator.h>

#include "tools/cli/suggestions.h"

namespace tilegraph::tools {
namespace {

// In the form of DatabaseOptions::policy. Empty if there is none to be read.
std::string StoredPolicy(DatabaseOptions options, const std::string& path) {
  options.read_only = true;
  options.policy.clear();
  std::unique_ptr<Database> database;
  if (!Database::Open(options, path, &database).ok()) return {};
  const Store store = database->store();
  const auto merger = store.db->GetOptions(store.column_family).merge_operator;
  std::string policy;
  if (merger == nullptr || !merger->GetOption({}, "policy", &policy).ok()) return {};
  return policy.starts_with('{') ? policy.substr(1, policy.size() - 2) : "id=" + policy;
}

bool LacksColumnFamily(const DatabaseFlags& flags) {
  std::vector<std::string> families;
  return !flags.column_family.empty() &&
         rocksdb::DB::ListColumnFamilies({}, flags.path, &families).ok() &&
         std::ranges::find(families, flags.column_family) == families.end();
}

}  // namespace

void DatabaseFlags::Declare(Syntax* syntax) {
  syntax->Argument("DB", "The database's folder", &path);
  DeclareSelection(syntax);
}

void DatabaseFlags::DeclareSelection(Syntax* syntax) {
  syntax->Text("--graph", "NAME", "One of several graphs in the database", &graph);
  syntax->Text("--column-family", "NAME", "Where a host's database keeps its graphs",
               &column_family);
  syntax->Text("--wal-dir", "FOLDER", "Where a host's database keeps its WAL, if not in DB",
               &wal_dir);
}

void DatabaseFlags::DeclarePolicy(Syntax* syntax) {
  std::vector<std::pair<std::string, std::optional<Codec>>> codecs;
  for (const Codec each : {Codec::kKt, Codec::kKtSeq, Codec::kRaw, Codec::kSnappy, Codec::kLz4}) {
    codecs.emplace_back(CodecName(each), each);
  }
  syntax->Choice("--codec", "C", "The codec of settled tiles, from now on; at first kt", codecs,
                 &codec);
  syntax->Text("--policy", "STRING",
               "Lasting changes to the compression policy, such as \"settled_level=2\"", &policy);
}

bool DatabaseFlags::names_folder() const {
  std::error_code error;
  return path != "-" && std::filesystem::is_directory(path, error);
}

std::string DatabaseFlags::PolicyChanges() const {
  if (!codec) return policy;
  const bool needs_separator = !policy.empty() && !policy.ends_with(';');
  return fmt::format("{}{}settled_codec={}", policy, needs_separator ? ";" : "", CodecName(*codec));
}

Status CheckHasGraph(const std::string& path, const std::string& name,
                     const std::vector<std::string>& names) {
  if (std::ranges::count(names, name) > 0) return Status::OK();
  if (names.empty()) return Status::NotFound(path + " holds no graph");
  return Status::NotFound(fmt::format("{} has no graph {}; --graph picks one of: {}{}", path,
                                      Excerpt(name), fmt::join(names, ", "),
                                      DidYouMean(name, names)));
}

Workspace::~Workspace() {
  graph_.reset();
  if (blank_kind_ && store().db != nullptr) {
    DropGraph(store(), graph_options_.name).PermitUncheckedError();
    CreateGraph(*blank_kind_, IdKind::kNumber).PermitUncheckedError();
    graph_.reset();
  }
  // A host cannot open its database while that has a column family which it does not know.
  if (new_family_ && store().db != nullptr) {
    store().db->DropColumnFamily(store().column_family).PermitUncheckedError();
  }
  database_.reset();
  // Opening is what stores a policy.
  if (!before_.policy.empty()) Database::Open(before_, path_, &database_).PermitUncheckedError();
  if (!is_new_) return;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(path_, ignored)) {
    if (entry.is_directory(ignored)) std::filesystem::remove_all(entry, ignored);
  }
  // Unlike a plain removal, this takes the lock, and spares files that are not the database's.
  rocksdb::DestroyDB(path_, rocksdb::Options()).PermitUncheckedError();
  if (!new_folder_) std::filesystem::create_directory(path_, ignored);
}

Status Workspace::OpenDatabase(const DatabaseFlags& flags, Access access) {
  if (flags.path == "-") return UsageError("a database is a folder, and cannot be -");
  DatabaseOptions options;
  options.read_only = access == Access::kRead;
  options.create_if_missing = access == Access::kCreate;
  options.column_family = flags.column_family;
  options.wal_dir = flags.wal_dir;
  options.plain_keys = flags.plain_keys;
  options.policy = flags.PolicyChanges();
  options.cache_bytes = size_t{32} << 20;  // A verb seldom reads a tile twice.
  options.auto_resume = false;
  graph_options_.paranoid_checks = access == Access::kRead;
  if (!flags.graph.empty()) graph_options_.name = flags.graph;

  std::error_code error;
  new_folder_ = !std::filesystem::exists(flags.path, error);
  const bool is_new = new_folder_ || std::filesystem::is_empty(flags.path, error);
  const bool changes_policy = !is_new && !options.read_only && !options.policy.empty();
  const std::string old_policy = changes_policy ? StoredPolicy(options, flags.path) : "";
  const bool adds_family = !is_new && options.create_if_missing && LacksColumnFamily(flags);
  RETURN_IF_FAILED(Database::Open(options, flags.path, &database_));
  new_family_ = adds_family;
  path_ = flags.path;
  is_new_ = is_new && options.create_if_missing;
  before_ = options;
  before_.policy = old_policy;
  return Status::OK();
}

Status Workspace::OpenGraph(const DatabaseFlags& flags, Access access) {
  RETURN_IF_FAILED(OpenDatabase(flags, access));
  // Damage can stop the listing, and leave this graph readable.
  if (Graph::Attach(store(), graph_options_, &graph_).ok()) return Status::OK();
  std::vector<std::string> names;
  RETURN_IF_FAILED(ListGraphs(store(), &names));
  if (std::count(names.begin(), names.end(), graph_options_.name) == 0) {
    if (access == Access::kCreate) return Status::OK();
    if (!flags.graph.empty() || names.size() != 1) {
      return CheckHasGraph(flags.path, graph_options_.name, names);
    }
    graph_options_.name = names[0];
  }
  return Graph::Attach(store(), graph_options_, &graph_);
}

Status Workspace::SelectGraph(const std::string& name) {
  graph_.reset();
  graph_options_.name = name;
  Status status = Graph::Attach(store(), graph_options_, &graph_);
  return status.IsNotFound() ? Status::OK() : status;
}

bool Workspace::IsGraphBlank() const {
  if (graph_->ids() != IdKind::kNumber || graph_->declared_vertices() ||
      !graph_->schema().properties.empty())
    return false;
  std::span<const Edge> edges;
  return graph_->NewEdgeCursor({}, {})->Next(&edges).ok() && edges.empty();
}

Status Workspace::SettleGraph(GraphKind kind, IdKind ids, const Schema& schema) {
  if (graph_ != nullptr) {
    if (graph_->ids() == ids) return Status::OK();
    assert(IsGraphBlank());
    blank_kind_ = kind = graph_->kind();
    graph_.reset();
    RETURN_IF_FAILED(DropGraph(store(), graph_options_.name));
    return CreateGraph(kind, ids, schema);
  }
  std::vector<std::string> others;
  ListGraphs(store(), &others).PermitUncheckedError();
  creations_ = fmt::format(
      "created {}graph {} ({}directed, {}){}", is_new_ ? "database " + path_ + " and " : "",
      Excerpt(graph_options_.name), kind == GraphKind::kUndirected ? "un" : "",
      ids == IdKind::kName ? "names" : "numbers", DidYouMean(graph_options_.name, others));
  return CreateGraph(kind, ids, schema);
}

Status Workspace::CreateGraph(GraphKind kind, IdKind ids, const Schema& schema) {
  GraphOptions options = graph_options_;
  options.create_if_missing = true;
  options.kind = kind;
  options.ids = ids;
  options.schema = schema;
  return Graph::Attach(store(), options, &graph_);
}

Status Workspace::Close() {
  graph_.reset();
  RETURN_IF_FAILED(database_->Close());
  is_new_ = false;
  blank_kind_.reset();
  before_.policy.clear();
  return Status::OK();
}

}  // namespace tilegraph::tools
