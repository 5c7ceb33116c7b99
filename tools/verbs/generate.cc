#include "tools/generate/generator.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class GenerateVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "generate";
    syntax->summary = "Print a random graph as an edge list";
    syntax->details =
        "The edges are distinct, have no self-loops and come in no order. The same flags give the "
        "same list on every machine.";
    syntax->examples = {"tilegraph generate sbm --vertices 10000 --edges 200000 > edges.txt"};
    syntax
        ->Choice("MODEL", "", "A stochastic block model, or R-MAT with its skewed degrees",
                 {{"sbm", GraphModel::kBlocks}, {"rmat", GraphModel::kRmat}}, &options_.model)
        .required = true;
    syntax->Number("--vertices", "N", "Ids run from 0 to N - 1", &options_.vertices).required =
        true;
    syntax->Number("--edges", "M", "How many edges to print", &options_.edges).required = true;
    syntax->Number("--seed", "S", "Picks the graph; 1 unless given", &options_.seed);
    syntax->Switch("--undirected", "Never print both u v and v u", &options_.undirected);
    syntax->Number("--blocks", "K",
                   "sbm: the number of communities; unless given, one for 1000 vertices",
                   &options_.blocks);
    syntax->Fraction("--inside", "sbm: the share of edges inside communities; 0.9 unless given",
                     &options_.inside);
  }

  Status Run(Output* out) override {
    if (const Status valid = CheckGeneratorOptions(options_); !valid.ok()) {
      return UsageError(Describe(valid));
    }
    return GenerateEdges(options_, [out](std::span<const Edge> edges) {
      out->WriteEdges(edges);
      return out->status();
    });
  }

 private:
  GeneratorOptions options_;
};

}  // namespace

std::unique_ptr<Verb> NewGenerateVerb() { return std::make_unique<GenerateVerb>(); }

}  // namespace tilegraph::tools
