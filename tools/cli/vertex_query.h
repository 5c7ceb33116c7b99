// What the verbs that ask about one vertex have in common.

#pragma once

#include <optional>
#include <string>

#include "tools/cli/database.h"
#include "tools/cli/vertices.h"

namespace tilegraph::tools {

class VertexQuery : public Verb {
 public:
  Status Run(Output* out) final {
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(database_, Access::kRead));
    const Graph& graph = *workspace.graph();
    if (in_ && graph.kind() == GraphKind::kDirectedOutOnly) {
      return Status::NotSupported(
          "the graph was imported with --out-only, so it cannot answer --in");
    }
    std::optional<VertexId> vertex;
    RETURN_IF_FAILED(ResolveVertex(graph, vertex_, &vertex));
    return Answer(graph, vertex, in_ ? Direction::kIn : Direction::kOut, out);
  }

 protected:
  void DeclareQuery(Syntax* syntax) {
    database_.Declare(syntax);
    syntax->Argument("V", "The vertex's number or name", &vertex_);
    syntax->Switch("--in", "Follow the edges that point to V", &in_);
  }

 private:
  // `vertex` is unset for a name that the graph lacks.
  virtual Status Answer(const Graph& graph, std::optional<VertexId> vertex, Direction direction,
                        Output* out) = 0;

  DatabaseFlags database_;
  std::string vertex_;
  bool in_ = false;
};

}  // namespace tilegraph::tools
