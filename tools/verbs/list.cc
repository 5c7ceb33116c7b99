#include <nlohmann/json.hpp>

#include "tools/cli/database.h"
#include "tools/formats/name_quoting.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class ListVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "list";
    syntax->summary = "Print the names of a database's graphs, one a line";
    syntax->details = "It reads no edges. For their numbers and sizes, use stats.";
    syntax->examples = {"tilegraph list graph.db"};
    database_.Declare(syntax);
    std::erase_if(syntax->parameters,
                  [](const Parameter& parameter) { return parameter.name == "--graph"; });
    syntax->Switch("--json", "Print one JSON array", &json_);
  }

  Status Run(Output* out) override {
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenDatabase(database_, Access::kRead));
    std::vector<std::string> names;
    RETURN_IF_FAILED(ListGraphs(workspace.store(), &names));
    if (json_) {
      out->Print("{}\n", nlohmann::json(names).dump(-1, ' ', false,
                                                    nlohmann::json::error_handler_t::replace));
      return Status::OK();
    }
    for (const std::string& name : names) {
      std::string line;
      AppendQuotedName(name, &line);
      out->Print("{}\n", line);
    }
    return Status::OK();
  }

 private:
  DatabaseFlags database_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Verb> NewListVerb() { return std::make_unique<ListVerb>(); }

}  // namespace tilegraph::tools
