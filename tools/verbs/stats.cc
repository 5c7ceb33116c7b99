#include "tools/cli/graphs.h"
#include "tools/report/graph_report.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class StatsVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "stats";
    syntax->summary = "Show what a database holds, and how it is stored";
    syntax->details =
        "Reads all of every graph, unless --graph picks one. An arc is one stored direction of an "
        "edge, so an edge is two arcs unless its graph is out-only.";
    syntax->examples = {"tilegraph stats graph.db", "tilegraph stats graph.db --json"};
    database_.Declare(syntax);
    syntax->Switch("--json", "One JSON object, for one graph", &json_);
  }

  Status Run(Output* out) override { return json_ ? PrintJson(out) : PrintText(out); }

 private:
  Status PrintJson(Output* out) const {
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(database_, Access::kRead));
    std::vector<std::string> names;
    RETURN_IF_FAILED(ListGraphs(workspace.store(), &names));
    GraphReport report;
    RETURN_IF_FAILED(report.Measure(*workspace.graph()));
    out->Write(ReportAsJson(report, names));
    return Status::OK();
  }

  Status PrintText(Output* out) const {
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenDatabase(database_, Access::kRead));
    std::string_view separator;
    return ForEachGraph(database_, workspace.store(), [&](Graph* graph) {
      GraphReport report;
      RETURN_IF_FAILED(report.Measure(*graph));
      out->Print("{}{}", std::exchange(separator, "\n"), ReportAsText(report));
      return out->Flush();
    });
  }

  DatabaseFlags database_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Verb> NewStatsVerb() { return std::make_unique<StatsVerb>(); }

}  // namespace tilegraph::tools
