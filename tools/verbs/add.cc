#include <set>

#include "tools/cli/database.h"
#include "tools/cli/file_changes.h"
#include "tools/cli/live_sink.h"
#include "tools/cli/vertices.h"
#include "tools/formats/numbers.h"
#include "tools/formats/properties/property_buffer.h"
#include "tools/formats/properties/value_text.h"
#include "tools/formats/reader_flags.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class AddVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "add";
    syntax->summary = "Add an edge, or those of a file, as live writes";
    syntax->details =
        "Creates DB and the graph if they are missing, and says so. An edge that is there already "
        "changes nothing, unless values are given: they replace all of its values. For many edges, "
        "import is faster.";
    syntax->examples = {"tilegraph add graph.db 42 7",
                        "tilegraph add graph.db 42 7 --set time=2024-05-01 --set weight=0.5",
                        "tilegraph add graph.db --file new.csv --properties all"};
    database_.Declare(syntax);
    syntax
        ->Option("--set", "NAME=VALUE", "With U V: the value of a property; others are null",
                 [this](const std::string& given) {
                   const size_t equals = given.find('=');
                   if (equals == 0 || equals == given.npos)
                     return Status::InvalidArgument("expected NAME=VALUE");
                   values_.emplace_back(given.substr(0, equals), given.substr(equals + 1));
                   return Status::OK();
                 })
        .repeated = true;
    DeclarePropertyFlags(syntax, &edges_.reader.properties);
    edges_.Declare(syntax);
    database_.DeclarePolicy(syntax);
  }

  Status Run(Output* /*out*/) override {
    if (!edges_.names_one_edge() && !edges_.names_files())
      return UsageError("give either U V or --file");
    if (!values_.empty() && edges_.names_files())
      return UsageError("--set needs U V; with --file, give --properties");
    if (values_.empty() && edges_.names_one_edge() && !edges_.reader.properties.empty())
      return UsageError("with U V, --properties and --edge-key need --set");
    RETURN_IF_FAILED(CheckReadable(edges_.files));
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(database_, Access::kCreate));
    if (edges_.names_files()) {
      return ChangeEdgesFromFiles(ChangeType::kAdd, edges_.files, edges_.reader, &workspace);
    }
    RETURN_IF_FAILED(AddOneEdge(&workspace));
    RETURN_IF_FAILED(workspace.Close());
    if (!workspace.creations().empty()) Notice(workspace.creations());
    return Status::OK();
  }

 private:
  Status AddOneEdge(Workspace* workspace) {
    ReaderOptions& options = edges_.reader;
    const Graph* const graph = workspace->graph();
    if (values_.empty() && graph != nullptr && !graph->schema().edge_key.empty())
      return CheckEdgeExists(*graph);
    RETURN_IF_FAILED(SelectValues(graph, &options.properties));
    RETURN_IF_FAILED(FitOptionsToGraph(*workspace, /*adds_edges=*/true, &options));
    const bool two_words = !LooksNumeric(edges_.source) && !LooksNumeric(edges_.target);
    const IdKind ids = options.ids.value_or(two_words ? IdKind::kName : IdKind::kNumber);
    Edge edge = {};
    if (ids == IdKind::kNumber) {
      RETURN_IF_FAILED(ParseVertexNumber(edges_.source, &edge.source));
      RETURN_IF_FAILED(ParseVertexNumber(edges_.target, &edge.target));
    }
    const bool has_names = graph != nullptr && graph->ids() == IdKind::kName;
    const std::string source = has_names ? StoredName(*graph, edges_.source) : edges_.source;
    const std::string target = has_names ? StoredName(*graph, edges_.target) : edges_.target;
    const NamedEdge named = {source, target};
    GraphShape shape = {options.undirected == true, ids};
    LiveSink sink(ChangeType::kAdd, workspace, nullptr);
    if (values_.empty()) {
      RETURN_IF_FAILED(sink.Begin(shape));
      return ids == IdKind::kName ? sink.AddNamed({&named, 1}) : sink.Add({&edge, 1});
    }
    PropertyBuffer buffer(options.properties);
    RETURN_IF_FAILED(SetValues(options.properties, &buffer));
    RETURN_IF_FAILED(ids == IdKind::kName ? buffer.Append(source, target) : buffer.Append(edge));
    return buffer.Replay(&shape, &sink);
  }

  // In a graph with an edge key, an edge cannot be added without one.
  Status CheckEdgeExists(const Graph& graph) const {
    std::optional<Edge> edge;
    bool exists = false;
    RETURN_IF_FAILED(ResolveEdge(graph, edges_.source, edges_.target, &edge));
    if (edge) RETURN_IF_FAILED(graph.HasEdge({}, edge->source, edge->target, &exists));
    const std::string flag = fmt::format("--set {}=VALUE", OneLine(graph.schema().edge_key));
    if (!exists)
      return Status::InvalidArgument(
          fmt::format("the graph has an edge key, so a new edge needs {}", flag));
    Notice(fmt::format("the edge is already present; {} adds a parallel edge", flag));
    return Status::OK();
  }

  // An existing graph gains a property only if --properties lists it, so a typo is an error.
  Status SelectValues(const Graph* graph, PropertySelection* selection) const {
    for (const auto& [name, text] : values_) {
      if (selection->all || std::ranges::count(selection->listed, name, &PropertyRequest::name) > 0)
        continue;
      if (graph != nullptr) {
        const Status found = FindPropertyType(graph->schema(), name, nullptr);
        if (!found.ok())
          return Status::InvalidArgument(Describe(found) + "; add-property adds one");
      }
      selection->listed.push_back({name});
    }
    return Status::OK();
  }

  Status SetValues(const PropertySelection& selection, PropertyBuffer* buffer) const {
    std::set<std::string_view> names;
    for (const PropertyRequest& request : selection.listed) buffer->AddColumn(request.name);
    for (const auto& [name, text] : values_) {
      if (!names.insert(name).second) return UsageError("--set names " + Excerpt(name) + " twice");
      const std::optional<size_t> index = buffer->AddColumn(name);
      const std::string problem = index ? buffer->SetValue(*index, text) : buffer->CheckColumns();
      if (!problem.empty()) return Status::InvalidArgument(problem);
    }
    const std::string problem = buffer->CheckEdgeKey();
    return problem.empty() ? Status::OK()
                           : Status::InvalidArgument(fmt::format("{}; give --set {}=VALUE", problem,
                                                                 OneLine(selection.edge_key)));
  }

  std::vector<std::pair<std::string, std::string>> values_;
  DatabaseFlags database_;
  EdgeArguments edges_;
};

}  // namespace

std::unique_ptr<Verb> NewAddVerb() { return std::make_unique<AddVerb>(); }

}  // namespace tilegraph::tools
