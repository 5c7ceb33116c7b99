#include "tools/cli/database.h"
#include "tools/cli/vertices.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class HasVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "has";
    syntax->summary = "Print whether an edge is in the graph: true or false";
    syntax->details = "The exit status is 0 either way.";
    syntax->examples = {"tilegraph has graph.db 42 7"};
    database_.Declare(syntax);
    syntax->Argument("U", "The source's number or name", &source_);
    syntax->Argument("V", "The target's", &target_);
  }

  Status Run(Output* out) override {
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(database_, Access::kRead));
    std::optional<Edge> edge;
    RETURN_IF_FAILED(ResolveEdge(*workspace.graph(), source_, target_, &edge));
    bool present = false;
    if (edge)
      RETURN_IF_FAILED(workspace.graph()->HasEdge({}, edge->source, edge->target, &present));
    out->Print("{}\n", present);
    return Status::OK();
  }

 private:
  DatabaseFlags database_;
  std::string source_;
  std::string target_;
};

}  // namespace

std::unique_ptr<Verb> NewHasVerb() { return std::make_unique<HasVerb>(); }

}  // namespace tilegraph::tools
