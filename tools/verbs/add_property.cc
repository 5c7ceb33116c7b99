#include "tools/cli/database.h"
#include "tools/formats/reader_flags.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class AddPropertyVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "add-property";
    syntax->summary = "Add a property to a graph's schema";
    syntax->details = "It is null on all existing edges, and no edge is rewritten.";
    syntax->examples = {"tilegraph add-property graph.db weight:float64"};
    database_.Declare(syntax);
    syntax->Argument("NAME:TYPE", "TYPE is bool, int64, float64, timestamp, string or bytes",
                     &declaration_);
  }

  Status Run(Output* /*out*/) override {
    const PropertyRequest request = ParsePropertyRequest(declaration_);
    if (!request.type) {
      return UsageError(
          "expected NAME:TYPE with the type bool, int64, float64, timestamp, string or bytes, but "
          "found " +
          Excerpt(declaration_));
    }
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(database_, Access::kWrite));
    RETURN_IF_FAILED(workspace.graph()->AddProperty({request.name, *request.type}));
    return workspace.Close();
  }

 private:
  DatabaseFlags database_;
  std::string declaration_;
};

}  // namespace

std::unique_ptr<Verb> NewAddPropertyVerb() { return std::make_unique<AddPropertyVerb>(); }

}  // namespace tilegraph::tools
