#include <fmt/core.h>

#include "tools/cli/database.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class DropVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "drop";
    syntax->summary = "Remove a graph, with its edges and names";
    syntax->details =
        "It goes in one atomic step, and the database's other graphs stay. Compaction gives the "
        "space back.";
    syntax->examples = {"tilegraph drop graph.db --graph default"};
    database_.Declare(syntax);
    // What cannot be undone is never done to a graph that was only guessed.
    for (Parameter& parameter : syntax->parameters)
      parameter.required |= parameter.name == "--graph";
  }

  Status Run(Output* /*out*/) override {
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenDatabase(database_, Access::kWrite));
    // A graph may be too damaged to be listed or opened.
    std::vector<std::string> names;
    if (ListGraphs(workspace.store(), &names).ok()) {
      RETURN_IF_FAILED(CheckHasGraph(database_.path, database_.graph, names));
    }
    RETURN_IF_FAILED(DropGraph(workspace.store(), database_.graph));
    RETURN_IF_FAILED(workspace.Close());
    Notice(fmt::format("dropped graph {}; \"tilegraph compact\" gives its space back",
                       Excerpt(database_.graph)));
    return Status::OK();
  }

 private:
  DatabaseFlags database_;
};

}  // namespace

std::unique_ptr<Verb> NewDropVerb() { return std::make_unique<DropVerb>(); }

}  // namespace tilegraph::tools
