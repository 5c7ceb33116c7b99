#include <fmt/core.h>

#include "tools/archives/comparison.h"
#include "tools/cli/file_changes.h"
#include "tools/cli/interrupt.h"
#include "tools/formats/edge_list.h"
#include "tools/formats/output/graph_writers.h"
#include "tools/formats/reader_flags.h"
#include "tools/layouts/arcs.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class CompareVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "compare";
    syntax->summary = "Show a graph's size in every format, ours and the usual ones";
    syntax->details =
        "Each format is written, read back and checked. An archive holds an undirected edge once; "
        "the other formats answer queries, and hold it both ways. All hold a directed edge one "
        "way, and none is charged for names. The graph must fit in memory.";
    syntax->examples = {"tilegraph compare edges.txt --undirected", "tilegraph compare graph.db"};
    syntax->Argument("FILE|DB", "A graph file, - for standard input, or a database's folder",
                     &source_.path);
    source_.DeclareSelection(syntax);
    DeclareReaderFlags(syntax, &reader_);
  }

  Status Run(Output* out) override {
    EdgeList list;
    RETURN_IF_FAILED(source_.names_folder() ? ReadDatabase(&list) : ReadFile(&list));
    Notice(SummaryLine(list.summary, Counted(list.edges.size(), "edge")));
    if (list.edges.empty())
      return Status::InvalidArgument(source_.path, "there are no edges to compare");
    const bool undirected = list.summary.shape.undirected;
    const std::vector<Edge> both_ways =
        undirected ? SortedSymmetricArcs(list.edges) : std::vector<Edge>();
    const std::span<const Edge> arcs = undirected ? both_ways : list.edges;

    out->Print("{:<8} {:<18} {:>12} {:>10} {:>9} {:>9}\n", "kind", "format", "bytes", "bits/edge",
               "write s", "read s");
    for (const Storage& storage : AllStorages(undirected, list.edges, arcs)) {
      // Archives take the longest, and leave no files to remove.
      if (storage.family != "archive") CatchInterrupts();
      RETURN_IF_FAILED(PrintRow(storage, list.edges.size(), out));
      RETURN_IF_FAILED(ReleaseInterrupts());
    }
    return Status::OK();
  }

 private:
  Status ReadFile(EdgeList* list) const {
    if (!source_.graph.empty() || !source_.column_family.empty()) {
      return UsageError("--graph and --column-family are for comparing a database");
    }
    return ReadEdgeList({source_.path}, reader_, list);
  }

  Status ReadDatabase(EdgeList* list) {
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(source_, Access::kRead));
    RETURN_IF_FAILED(FitOptionsToGraph(workspace, /*adds_edges=*/false, &reader_));
    const Graph& graph = *workspace.graph();
    list->summary.formats = {"graph " + Excerpt(graph.name())};
    list->summary.shape = {graph.kind() == GraphKind::kUndirected, graph.ids()};
    return ScanEdges(graph, {}, [list](std::span<const Edge> edges) {
      list->edges.insert(list->edges.end(), edges.begin(), edges.end());
      return Status::OK();
    });
  }

  static Status PrintRow(const Storage& storage, uint64_t edges, Output* out) {
    StoredSize size;
    const Status measured = storage.measure(&size);
    if (!measured.ok() && !measured.IsInvalidArgument()) {
      return Status::Aborted(storage.name, Describe(measured));
    }
    out->Print("{:<8} {:<18} ", storage.family, storage.name);
    if (measured.ok()) {
      out->Print("{:>12} {:>10.2f} {:>9.3f} {:>9.3f}\n", size.bytes,
                 8 * static_cast<double>(size.bytes) / static_cast<double>(edges),
                 size.write_seconds, size.read_seconds);
      return out->Flush();
    }
    out->Print("{:>12} {:>10} {:>9} {:>9}\n", "-", "-", "-", "-");
    RETURN_IF_FAILED(out->Flush());
    Notice(Describe(measured));
    return Status::OK();
  }

  DatabaseFlags source_;
  ReaderOptions reader_;
};

}  // namespace

std::unique_ptr<Verb> NewCompareVerb() { return std::make_unique<CompareVerb>(); }

}  // namespace tilegraph::tools
