#include "tilegraph/transfer.h"
#include "tools/cli/database.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class IngestFilesVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "ingest-files";
    syntax->summary = "Create a graph from the table files of write-files";
    syntax->details =
        "It checks the files, and creates the graph in one atomic step. The database is created if "
        "it is missing, and must not have a graph of that name. The files are not changed.";
    syntax->examples = {"tilegraph ingest-files shard.db graph-files --graph knows"};
    database_.Declare(syntax);
    syntax->Argument("DIRECTORY", "What write-files wrote", &directory_);
  }

  Status Run(Output* /*out*/) override {
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenDatabase(database_, Access::kCreate));
    RETURN_IF_FAILED(
        IngestGraphFiles(workspace.store(), workspace.graph_options().name, directory_));
    return workspace.Close();
  }

 private:
  DatabaseFlags database_;
  std::string directory_;
};

}  // namespace

std::unique_ptr<Verb> NewIngestFilesVerb() { return std::make_unique<IngestFilesVerb>(); }

}  // namespace tilegraph::tools
