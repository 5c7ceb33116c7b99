#include "tilegraph/repack.h"

#include <rocksdb/convenience.h>
#include <rocksdb/merge_operator.h>

#include "tilegraph/stats.h"
#include "tools/cli/edge_key_flags.h"
#include "tools/cli/graphs.h"
#include "tools/cli/progress.h"
#include "tools/cli/reorder_flag.h"
#include "tools/report/graph_report.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

// As DatabaseOptions::policy takes it.
Status GetPolicyString(const Store& store, std::string* policy) {
  return store.db->GetOptions(store.column_family)
      .merge_operator->GetOption(rocksdb::ConfigOptions(), "policy", policy);
}

// Looks without writing, since opening for writing would already change the policy.
Status CheckHoldsNoGraph(const DatabaseFlags& flags) {
  Workspace workspace;
  std::vector<std::string> names;
  if (!workspace.OpenDatabase(flags, Access::kRead).ok()) return Status::OK();
  RETURN_IF_FAILED(ListGraphs(workspace.store(), &names));
  if (names.empty()) return Status::OK();
  return Status::InvalidArgument(flags.path + " already holds a graph; --to takes a new database");
}

class RepackVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "repack";
    syntax->summary = "Rewrite graphs as an import would, in place or into a new database";
    syntax->details =
        "Takes every graph, unless --graph picks one. The new edges are compared with the old ones "
        "before they replace them; stopped at any moment, it leaves the old graph or the new one.";
    syntax->examples = {"tilegraph repack graph.db --dry-run",
                        "tilegraph repack graph.db --to cold.db --codec kt-seq"};
    database_.Declare(syntax);
    syntax->Text("--to", "NEW_DB", "Leave DB as it is, and write a new database", &target_);
    database_.DeclarePolicy(syntax);
    syntax->Number("--tile-arcs", "N",
                   fmt::format("Arcs in a tile; {} unless given", load_.tile_arcs),
                   &load_.tile_arcs);
    syntax->Size("--memory", "For numbering and coding; 1G unless given", &load_.memory_bytes);
    reorder_.Declare(syntax);
    syntax->Switch("--dry-run", "Estimate the new size from a sample, and change nothing",
                   &dry_run_);
    edge_keys_.Declare(syntax);
  }

  Status Run(Output* out) override {
    ProgressBar progress;
    load_.progress = progress.callback();
    load_.codec = database_.codec;
    reorder_.Apply(&load_);
    if (edge_keys_.given()) return Migrate(&progress, out);
    const bool in_place = target_.empty() && !dry_run_;
    Workspace source;
    Workspace target;
    // A policy that is given to a read-only database lasts only while it is open.
    RETURN_IF_FAILED(source.OpenDatabase(database_, in_place ? Access::kWrite : Access::kRead));
    if (!in_place && !dry_run_) RETURN_IF_FAILED(OpenTarget(source.store(), &target));

    std::string results;
    RETURN_IF_FAILED(ForEachGraph(database_, source.store(), [&](Graph* graph) {
      uint64_t before = 0;
      uint64_t after = 0;
      RETURN_IF_FAILED(GetTableBytes(*graph, &before));
      RETURN_IF_FAILED(RepackOne(graph, target, &after));
      results += DescribeResult(graph->name(), before, after);
      return Status::OK();
    }));
    if (target.database() != nullptr) RETURN_IF_FAILED(target.Close());
    RETURN_IF_FAILED(source.Close());
    progress.Clear();
    reorder_.SayIfLeftOut();
    out->Write(results);
    return Status::OK();
  }

 private:
  Status Migrate(ProgressBar* progress, Output* out) const {
    if (dry_run_) return UsageError("a migration has no --dry-run");
    std::string report;
    RETURN_IF_FAILED(edge_keys_.Run(database_, target_, load_, &report));
    progress->Clear();
    out->Write(report);
    return Status::OK();
  }

  Status OpenTarget(const Store& source, Workspace* target) const {
    DatabaseFlags flags;
    flags.path = target_;
    RETURN_IF_FAILED(CheckHoldsNoGraph(flags));
    RETURN_IF_FAILED(GetPolicyString(source, &flags.policy));
    return target->OpenDatabase(flags, Access::kCreate);
  }

  Status RepackOne(Graph* graph, const Workspace& target, uint64_t* bytes) const {
    if (dry_run_) return EstimateRepack(*graph, load_, bytes);
    if (target.database() == nullptr) {
      RETURN_IF_FAILED(Repack(graph, load_));
      return GetTableBytes(*graph, bytes);
    }
    RETURN_IF_FAILED(RepackTo(*graph, target.store(), load_));
    DatabaseFlags copy;
    copy.graph = graph->name();
    return ForEachGraph(copy, target.store(),
                        [bytes](const Graph* repacked) { return GetTableBytes(*repacked, bytes); });
  }

  std::string DescribeResult(const std::string& graph, uint64_t before, uint64_t after) const {
    const double ratio = static_cast<double>(after) / static_cast<double>(before);
    return fmt::format("graph {}: {} bytes ({}) before, {}{} bytes ({}) after{}\n", Excerpt(graph),
                       before, SizeInWords(before), dry_run_ ? "about " : "", after,
                       SizeInWords(after),
                       before == 0 ? "" : fmt::format(", {:+.1f}%", 100 * (ratio - 1)));
  }

  DatabaseFlags database_;
  std::string target_;
  LoadOptions load_;
  ReorderFlag reorder_;
  EdgeKeyFlags edge_keys_;
  bool dry_run_ = false;
};

}  // namespace

std::unique_ptr<Verb> NewRepackVerb() { return std::make_unique<RepackVerb>(); }

}  // namespace tilegraph::tools
