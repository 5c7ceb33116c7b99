#include "tools/cli/database.h"
#include "tools/cli/overwrite.h"
#include "tools/formats/output/export_format.h"
#include "tools/formats/output/graph_writers.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class ExportVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "export";
    syntax->summary = "Write all edges of a graph";
    syntax->details =
        "An edge list has \"u v\" on each line, in numeric order; an undirected edge stands once, "
        "with u <= v. CSV, TSV, GraphML and Matrix Market also hold edge properties. FILE's "
        "extension chooses the format and the compression. It appears whole or not at all.";
    syntax->examples = {"tilegraph export graph.db edges.txt",
                        "tilegraph export graph.db edges.csv.gz"};
    database_.Declare(syntax);
    syntax->OptionalArgument("FILE", "Standard output unless given", &file_);
    format_.Declare(syntax);
    format_.DeclareProperties(syntax);
    syntax->Switch("--salvage",
                   "Write all that can be read of a damaged graph, and say what is missing",
                   &salvage_);
    syntax->Switch("--strict", "With --salvage: still write FILE, but fail if edges are missing",
                   &strict_);
    guard_.Declare(syntax);
  }

  Status Run(Output* /*out*/) override {
    RETURN_IF_FAILED(guard_.Check(file_, OutputKind::kText, database_.path));
    RETURN_IF_FAILED(format_.Settle(file_));
    const std::optional<EdgeWriter::Style> style = format_.style();
    if (salvage_ && !style)
      return UsageError("--salvage writes an edge list, CSV, TSV or adjacency lists");
    if (strict_ && !salvage_) return UsageError("--strict needs --salvage");
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(database_, Access::kRead));
    const Graph& graph = *workspace.graph();
    Output file;
    RETURN_IF_FAILED(format_.Open(&file));
    Salvage salvage;
    std::vector<std::string> columns;
    if (salvage_) RETURN_IF_FAILED(format_.SelectProperties(graph, &columns));
    RETURN_IF_FAILED(salvage_ && style ? WriteSalvaged(graph, *style, columns, &file, &salvage)
                                       : format_.Write(graph, &file));
    RETURN_IF_FAILED(file.Commit());
    if (strict_ && !salvage.is_whole) return Status::Incomplete(salvage.summary);
    if (salvage_) Notice(salvage.summary);
    return Status::OK();
  }

 private:
  DatabaseFlags database_;
  std::string file_ = "-";
  ExportFormat format_;
  OverwriteGuard guard_;
  bool salvage_ = false;
  bool strict_ = false;
};

}  // namespace

std::unique_ptr<Verb> NewExportVerb() { return std::make_unique<ExportVerb>(); }

}  // namespace tilegraph::tools
