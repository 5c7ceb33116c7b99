#include "tools/cli/vertex_query.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class DegreeVerb final : public VertexQuery {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "degree";
    syntax->summary = "Print the number of a vertex's neighbours";
    syntax->details = "A self-loop counts once.";
    syntax->examples = {"tilegraph degree graph.db 42 --in"};
    DeclareQuery(syntax);
  }

 private:
  Status Answer(const Graph& graph, std::optional<VertexId> vertex, Direction direction,
                Output* out) override {
    uint64_t degree = 0;
    if (vertex) RETURN_IF_FAILED(graph.Degree({}, *vertex, direction, &degree));
    out->Print("{}\n", degree);
    return Status::OK();
  }
};

}  // namespace

std::unique_ptr<Verb> NewDegreeVerb() { return std::make_unique<DegreeVerb>(); }

}  // namespace tilegraph::tools
