#include "tools/cli/vertex_query.h"
#include "tools/formats/properties/value_text.h"
#include "tools/formats/reader_flags.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class EdgesVerb final : public VertexQuery {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "edges";
    syntax->summary = "Print a vertex's edges with their properties, as CSV";
    syntax->details =
        "Without --order-by they ascend by neighbour and then by edge key. If --limit is reached, "
        "a notice gives the token of the next page.";
    syntax->examples = {"tilegraph edges graph.db 42 --order-by time --descending --limit 20",
                        "tilegraph edges graph.db 42 --filter time --min 2024-05-01 --count"};
    DeclareQuery(syntax);
    const auto declare_text = [syntax](const char* flag, const char* value_name, const char* help,
                                       std::optional<std::string>* value) {
      syntax->Option(flag, value_name, help, [value](const std::string& given) {
        *value = given;
        return Status::OK();
      });
    };
    declare_text("--neighbor", "U", "Only the edges between V and U", &neighbor_);
    declare_text("--key", "K", "With --neighbor: only the edge with this edge key", &key_);
    syntax->Option("--properties", "LIST",
                   "The properties to print: all unless given, none, or NAME,...",
                   [this](const std::string& given) {
                     selection_ = {};
                     return given == "none" ? Status::OK() : ParsePropertyList(given, &selection_);
                   });
    syntax->Text("--filter", "NAME", "Only the edges whose value of this property is in a range",
                 &filter_);
    declare_text("--min", "VALUE", "The range's lower bound, inclusive", &min_);
    declare_text("--max", "VALUE", "The range's upper bound, inclusive", &max_);
    syntax->Text("--order-by", "NAME", "Sort by this property; nulls come last", &query_.order_by);
    syntax->Switch("--descending", "Largest value first", &query_.descending);
    syntax->Number("--limit", "N", "Print at most N edges", &limit_);
    syntax->Text("--page", "TOKEN", "Continue the same query after its previous page", &page_);
    syntax->Switch("--count", "Print only the number of edges, parallel ones included", &count_);
    syntax->Choice<EdgeWriter::Style>(
        "--format", "F", "csv unless given",
        {{"csv", EdgeWriter::Style::kCsv}, {"tsv", EdgeWriter::Style::kTsv}}, &style_);
  }

 private:
  Status Answer(const Graph& graph, std::optional<VertexId> vertex, Direction direction,
                Output* out) override {
    std::vector<std::string> columns;
    RETURN_IF_FAILED(BuildQuery(graph.schema(), &columns));
    query_.direction = direction;
    if (neighbor_) RETURN_IF_FAILED(ResolveVertex(graph, *neighbor_, &query_.neighbor));
    const bool has_vertices = vertex && (!neighbor_ || query_.neighbor);
    const bool counts_all = count_ && !neighbor_ && !query_.filter;
    uint64_t record_count = 0;
    EdgeTable table;
    std::string token;
    if (has_vertices) {
      RETURN_IF_FAILED(counts_all ? graph.CountRecords({}, *vertex, direction, &record_count)
                                  : graph.GetEdges({}, *vertex, query_, &table, &token));
    }
    if (count_) {
      out->Print("{}\n", counts_all ? record_count : table.size());
      return Status::OK();
    }
    EdgeWriter writer(out, style_, NewNameLookup(graph), columns);
    RETURN_IF_FAILED(writer.Write(table, 0, table.size()));
    RETURN_IF_FAILED(out->Flush());
    if (token.empty()) return Status::OK();
    std::string hex;
    AppendValueText(Bytes{token}, &hex);
    Notice("next page: --page " + hex.substr(kHexPrefix.size()));
    return Status::OK();
  }

  Status BuildQuery(const Schema& schema, std::vector<std::string>* columns) {
    if (filter_.empty() == (min_ || max_))
      return UsageError("--filter goes with --min, --max or both");
    if (key_ && !neighbor_) return UsageError("--key needs --neighbor");
    if (query_.descending && query_.order_by.empty())
      return UsageError("--descending needs --order-by");
    if (count_ && (limit_ != UINT64_MAX || !page_.empty()))
      return UsageError("--count excludes --limit and --page");
    if (selection_.all) selection_.listed.clear();
    for (size_t i = 0; selection_.all && i < schema.properties.size(); ++i)
      columns->push_back(schema.properties[i].name);
    for (const PropertyRequest& request : selection_.listed) columns->push_back(request.name);
    for (const std::string& name : *columns)
      RETURN_IF_FAILED(FindPropertyType(schema, name, nullptr));
    query_.columns = count_ ? std::vector<std::string>() : *columns;
    query_.limit = limit_;
    if (key_) RETURN_IF_FAILED(ParseEdgeKey(schema, *key_, &query_.key.emplace()));
    if (!filter_.empty()) {
      RangeFilter& filter = query_.filter.emplace(RangeFilter{filter_});
      if (min_)
        RETURN_IF_FAILED(ParsePropertyValue(schema, filter_, *min_, &min_bytes_, &filter.min));
      if (max_)
        RETURN_IF_FAILED(ParsePropertyValue(schema, filter_, *max_, &max_bytes_, &filter.max));
    }
    if (DecodeHex(std::string(kHexPrefix) + page_, &query_.page_token)) return Status::OK();
    return UsageError("--page needs a token that an earlier query printed, but got " +
                      Excerpt(page_));
  }

  EdgeQuery query_;
  PropertySelection selection_ = {.all = true};
  std::optional<std::string> neighbor_;
  std::optional<std::string> key_;
  std::string filter_;
  std::optional<std::string> min_;
  std::optional<std::string> max_;
  std::string min_bytes_;
  std::string max_bytes_;
  uint64_t limit_ = UINT64_MAX;
  std::string page_;
  bool count_ = false;
  EdgeWriter::Style style_ = EdgeWriter::Style::kCsv;
};

}  // namespace

std::unique_ptr<Verb> NewEdgesVerb() { return std::make_unique<EdgesVerb>(); }

}  // namespace tilegraph::tools
