#include "tools/cli/database.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class CompactVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "compact";
    syntax->summary = "Fold waiting changes into the compressed base, and give back free space";
    syntax->details =
        "Folds every graph of the column family with the options of its last import or repack, and "
        "then runs RocksDB's own compaction.";
    syntax->examples = {"tilegraph compact graph.db"};
    database_.Declare(syntax);
    database_.DeclarePolicy(syntax);
  }

  Status Run(Output* /*out*/) override {
    Workspace workspace;
    RETURN_IF_FAILED(database_.graph.empty() ? workspace.OpenDatabase(database_, Access::kWrite)
                                             : workspace.OpenGraph(database_, Access::kWrite));
    RETURN_IF_FAILED(Compact(workspace.store()));
    return workspace.Close();
  }

 private:
  DatabaseFlags database_;
};

}  // namespace

std::unique_ptr<Verb> NewCompactVerb() { return std::make_unique<CompactVerb>(); }

}  // namespace tilegraph::tools
