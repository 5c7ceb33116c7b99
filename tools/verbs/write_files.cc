#include "tilegraph/transfer.h"
#include "tools/cli/database.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class WriteFilesVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "write-files";
    syntax->summary = "Write a graph as table files, for another database";
    syntax->details = "No tile is recoded. \"tilegraph ingest-files\" reads the files.";
    syntax->examples = {"tilegraph write-files graph.db graph-files"};
    database_.Declare(syntax);
    syntax->Argument("DIRECTORY", "Where to write; it is missing or empty", &directory_);
  }

  Status Run(Output* /*out*/) override {
    if (directory_ == "-") return UsageError("DIRECTORY cannot be -");
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(database_, Access::kRead));
    RETURN_IF_FAILED(WriteGraphFiles(*workspace.graph(), directory_));
    return workspace.Close();
  }

 private:
  DatabaseFlags database_;
  std::string directory_;
};

}  // namespace

std::unique_ptr<Verb> NewWriteFilesVerb() { return std::make_unique<WriteFilesVerb>(); }

}  // namespace tilegraph::tools
