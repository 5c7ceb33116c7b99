#include "tools/cli/edge_key_flags.h"

#include <fmt/core.h>

#include "tools/cli/graphs.h"

namespace tilegraph::tools {
namespace {

EdgeKeyFamily KeysOf(const Workspace& workspace) {
  return {workspace.store().db, workspace.store().column_family};
}

}  // namespace

void EdgeKeyFlags::Declare(Syntax* syntax) {
  syntax->examples.emplace_back(
      "tilegraph repack host.db --from-edge-keys --key-format 0x45,source:8,target:8 --to "
      "graph.db");
  syntax->Switch("--from-edge-keys", "Make a graph from a column family with one key per edge",
                 &from_keys_);
  syntax->Switch("--to-edge-keys", "Write a graph as one key per edge", &to_keys_);
  syntax->Option(
      "--key-format", "PARTS",
      "A key's parts, such as 0x45,source:8,target:4le; unless given, the graph's own "
      "or source:8,target:8",
      [this](const std::string& text) { return ParseEdgeKeyFormat(text, &format_.emplace()); });
  syntax->Text("--to-column-family", "NAME", "Migrate into this column family of NEW_DB, or of DB",
               &target_family_);
  syntax->Switch("--topology-only", "Leave out values, and keys that do not fit", &topology_only_);
  syntax->Switch("--keep-other-keys", "Keep values, and keys that do not fit, beside the graph",
                 &keep_);
  syntax->Switch("--drop-properties",
                 "Write the edge keys of a graph that has properties without them",
                 &drop_properties_);
  syntax->Switch("--undirected", "Take each edge key as an undirected edge", &undirected_);
  syntax->Switch("--out-only", "Half the size for edge keys, but no --in queries", &out_only_);
}

bool EdgeKeyFlags::given() const {
  return from_keys_ || to_keys_ || format_ || !target_family_.empty() || has_import_flags() ||
         drop_properties_;
}

Status EdgeKeyFlags::CheckUsage(const DatabaseFlags& source, const std::string& target) const {
  const std::pair<bool, const char*> mistakes[] = {
      {from_keys_ && to_keys_, "--from-edge-keys and --to-edge-keys exclude each other"},
      {!from_keys_ && has_import_flags(),
       "--topology-only, --keep-other-keys, --undirected and --out-only need --from-edge-keys"},
      {drop_properties_ && !to_keys_, "--drop-properties needs --to-edge-keys"},
      {!from_keys_ && !to_keys_,
       "--key-format and --to-column-family need --from-edge-keys or --to-edge-keys"},
      {target.empty() && target_family_.empty(),
       "a migration leaves its source as it is, so give --to or --to-column-family"},
      {topology_only_ && keep_, "--topology-only and --keep-other-keys exclude each other"},
      {undirected_ && (out_only_ || keep_),
       "--undirected excludes --out-only and --keep-other-keys"},
      {to_keys_ && !source.PolicyChanges().empty(), "edge keys have no --codec or --policy"}};
  for (const auto& [made, message] : mistakes) {
    if (made) return UsageError(message);
  }
  return Status::OK();
}

Status EdgeKeyFlags::Run(const DatabaseFlags& source, const std::string& target,
                         const LoadOptions& load, std::string* report) const {
  RETURN_IF_FAILED(CheckUsage(source, target));
  DatabaseFlags from_flags = source;
  DatabaseFlags to_flags = source;
  from_flags.plain_keys = from_keys_;
  to_flags.plain_keys = to_keys_;
  to_flags.column_family = target_family_;
  if (!target.empty()) to_flags.path = target;

  Workspace from;
  Workspace to;
  RETURN_IF_FAILED(from_keys_ ? from.OpenDatabase(from_flags, Access::kRead)
                              : from.OpenGraph(from_flags, Access::kRead));
  if (to_keys_ && !drop_properties_)
    RETURN_IF_FAILED(CheckHasNoProperties(*from.graph(), "edge keys"));
  RETURN_IF_FAILED(to.OpenDatabase(to_flags, Access::kCreate));
  MigrationSummary summary;
  RETURN_IF_FAILED(from_keys_ ? Import(from, to, load, &summary)
                              : ToEdgeKeys(*from.graph(), KeysOf(to),
                                           {format_, load.progress, drop_properties_}, &summary));
  *report = Report(summary);
  return to.Close();
}

Status EdgeKeyFlags::Import(const Workspace& from, const Workspace& to, const LoadOptions& load,
                            MigrationSummary* summary) const {
  FromEdgeKeysOptions options;
  options.format = format_.value_or(EdgeKeyFormat());
  if (topology_only_) options.other_keys = OtherKeys::kLeaveOut;
  if (keep_) options.other_keys = OtherKeys::kKeep;
  options.graph = to.graph_options();
  if (undirected_) options.graph.kind = GraphKind::kUndirected;
  if (out_only_) options.graph.kind = GraphKind::kDirectedOutOnly;
  options.load = load;
  Status status = FromEdgeKeys(KeysOf(from), to.store(), options, summary);
  if (!status.IsInvalidArgument() || !Describe(status).starts_with("the key ")) return status;
  return Status::InvalidArgument(
      Describe(status) + "; check --key-format, or give --topology-only or --keep-other-keys");
}

std::string EdgeKeyFlags::Report(const MigrationSummary& summary) const {
  std::string line =
      fmt::format("{} {}", from_keys_ ? "read" : "wrote", Counted(summary.edge_keys, "edge key"));
  if (summary.values + summary.other_keys > 0) {
    line += fmt::format("; {} {} and {}", topology_only_ ? "left out" : "kept",
                        Counted(summary.values, "value"), Counted(summary.other_keys, "other key"));
  }
  return line + '\n';
}

}  // namespace tilegraph::tools
