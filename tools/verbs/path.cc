#include "tilegraph/traversal.h"
#include "tools/cli/database.h"
#include "tools/cli/vertices.h"
#include "tools/verbs/verbs.h"
#include "tools/verbs/vertex_printer.h"

namespace tilegraph::tools {
namespace {

class PathVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "path";
    syntax->summary = "Print the vertices of a shortest path, one a line";
    syntax->details =
        "The path has the fewest edges, and includes both ends. If there is none, no vertex is "
        "printed, and the exit status is 0.";
    syntax->examples = {"tilegraph path graph.db 42 7"};
    database_.Declare(syntax);
    syntax->Argument("U", "The first vertex's number or name", &source_);
    syntax->Argument("V", "The last vertex's", &target_);
    syntax->Number("--hops", "N", "Ignore paths of more edges", &options_.max_hops);
    syntax->Switch("--json", "Print one JSON array", &json_);
  }

  Status Run(Output* out) override {
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(database_, Access::kRead));
    const Graph& graph = *workspace.graph();
    std::optional<Edge> ends;
    RETURN_IF_FAILED(ResolveEdge(graph, source_, target_, &ends));
    std::vector<VertexId> path;
    if (ends) {
      std::unique_ptr<GraphReader> reader;
      RETURN_IF_FAILED(GraphReader::Open(graph, {}, &reader));
      RETURN_IF_FAILED(FindShortestPath(reader.get(), ends->source, ends->target, options_, &path));
    }
    if (path.empty()) {
      const bool has_limit = options_.max_hops != UINT64_MAX;
      Notice(fmt::format("there is no path from {} to {}{}", Excerpt(source_), Excerpt(target_),
                         has_limit ? fmt::format(" within --hops {}", options_.max_hops) : ""));
    }
    VertexPrinter printer(graph, json_, out);
    RETURN_IF_FAILED(printer.Print(path));
    printer.Finish();
    return Status::OK();
  }

 private:
  DatabaseFlags database_;
  std::string source_;
  std::string target_;
  TraversalOptions options_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Verb> NewPathVerb() { return std::make_unique<PathVerb>(); }

}  // namespace tilegraph::tools
