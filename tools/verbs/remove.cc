#include "tilegraph/names.h"
#include "tools/cli/database.h"
#include "tools/cli/file_changes.h"
#include "tools/cli/vertices.h"
#include "tools/formats/properties/value_text.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class RemoveVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "remove";
    syntax->summary = "Remove an edge, those of a file, or all at a vertex";
    syntax->details =
        "An edge that is not there changes nothing. All parallel edges of a pair are removed, "
        "unless --key or --edge-key selects one.";
    syntax->examples = {"tilegraph remove graph.db 42 7",
                        "tilegraph remove graph.db 42 7 --key 2024-05-01T12:00:00Z",
                        "tilegraph remove graph.db --vertex 42",
                        "tilegraph remove graph.db --vertex ann --erase-name"};
    database_.Declare(syntax);
    syntax->Text("--vertex", "V", "Removes every edge from and to V", &vertex_);
    syntax->Switch("--erase-name",
                   "With --vertex: erases V's name too; compact then removes it from all files",
                   &erase_name_);
    syntax->Text("--key", "K", "With U V: removes only the parallel edge with this edge key",
                 &key_);
    syntax->Text("--edge-key", "NAME",
                 "With --file: removes only the parallel edges whose keys this column has",
                 &edges_.reader.properties.edge_key);
    edges_.Declare(syntax);
  }

  Status Run(Output* /*out*/) override {
    const bool well_formed = vertex_.empty() ? edges_.names_one_edge() || edges_.names_files()
                                             : edges_.source.empty() && edges_.files.empty();
    if (!well_formed) return UsageError("give one of U V, --file and --vertex");
    if (erase_name_ && vertex_.empty()) return UsageError("--erase-name needs --vertex");
    if (!key_.empty() && !edges_.names_one_edge()) return UsageError("--key needs U V");
    if (!edges_.reader.properties.empty() && !edges_.names_files())
      return UsageError("--edge-key needs --file; with U V, give --key");
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(database_, Access::kWrite));
    if (edges_.names_files()) {
      return ChangeEdgesFromFiles(ChangeType::kRemove, edges_.files, edges_.reader, &workspace);
    }
    RETURN_IF_FAILED(FitOptionsToGraph(workspace, /*adds_edges=*/false, &edges_.reader));
    RETURN_IF_FAILED(vertex_.empty() ? RemoveEdge(workspace.graph())
                                     : RemoveVertex(workspace.graph()));
    return workspace.Close();
  }

 private:
  Status RemoveEdge(Graph* graph) const {
    std::optional<Edge> edge;
    RETURN_IF_FAILED(ResolveEdge(*graph, edges_.source, edges_.target, &edge));
    int64_t key = 0;
    if (!key_.empty()) RETURN_IF_FAILED(ParseEdgeKey(graph->schema(), key_, &key));
    if (!edge) return Status::OK();
    return key_.empty() ? graph->RemoveEdge({}, edge->source, edge->target)
                        : graph->RemoveEdge({}, edge->source, edge->target, key);
  }

  Status RemoveVertex(Graph* graph) const {
    if (erase_name_ && graph->ids() != IdKind::kName) {
      return Status::InvalidArgument("the graph's ids are numbers, so --erase-name cannot apply");
    }
    std::optional<VertexId> vertex;
    RETURN_IF_FAILED(ResolveVertex(*graph, vertex_, &vertex));
    if (!vertex) return Status::OK();
    return erase_name_ ? EraseNamedVertex(graph, {}, StoredName(*graph, vertex_))
                       : graph->RemoveVertex({}, *vertex);
  }

  DatabaseFlags database_;
  EdgeArguments edges_;
  std::string vertex_;
  std::string key_;
  bool erase_name_ = false;
};

}  // namespace

std::unique_ptr<Verb> NewRemoveVerb() { return std::make_unique<RemoveVerb>(); }

}  // namespace tilegraph::tools
