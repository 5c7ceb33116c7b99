#include <algorithm>

#include "tilegraph/traversal.h"
#include "tools/cli/vertex_query.h"
#include "tools/verbs/verbs.h"
#include "tools/verbs/vertex_printer.h"

namespace tilegraph::tools {
namespace {

class NeighborsVerb final : public VertexQuery {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "neighbors";
    syntax->alias = "neighbours";
    syntax->summary = "Print the neighbours of a vertex, one a line, ascending";
    syntax->details =
        "A vertex without edges has none, which is no error. With --hops above 1, it prints the "
        "other vertices within that distance, the nearest first.";
    syntax->examples = {"tilegraph neighbors graph.db 42",
                        "tilegraph neighbors graph.db 42 --hops 2 --limit 100 --json"};
    DeclareQuery(syntax);
    syntax->Number("--hops", "N", "Follow up to this many edges; 1 unless given", &hops_);
    syntax->Number("--limit", "N", "Stop after this many vertices", &limit_);
    syntax->Switch("--json", "Print one JSON array", &json_);
  }

 private:
  Status Answer(const Graph& graph, std::optional<VertexId> vertex, Direction direction,
                Output* out) override {
    if (hops_ == 0) return UsageError("--hops must be at least 1");
    VertexPrinter printer(graph, json_, out);
    if (vertex) {
      RETURN_IF_FAILED(hops_ == 1 ? PrintRow(graph, *vertex, direction, &printer)
                                  : PrintLevels(graph, *vertex, direction, &printer));
    }
    printer.Finish();
    return Status::OK();
  }

  Status PrintRow(const Graph& graph, VertexId vertex, Direction direction,
                  VertexPrinter* printer) const {
    // Names have to be sorted all together.
    const size_t page_size = graph.ids() == IdKind::kNumber ? size_t{1} << 16 : SIZE_MAX;
    std::vector<VertexId> page;
    const std::unique_ptr<NeighborCursor> cursor = graph.NewNeighborCursor({}, vertex, direction);
    cursor->Seek(0);
    for (uint64_t count = 0; cursor->Valid() && count < limit_; cursor->Next(), ++count) {
      page.push_back(cursor->neighbor());
      if (page.size() == page_size) RETURN_IF_FAILED(printer->Print(std::exchange(page, {})));
    }
    RETURN_IF_FAILED(cursor->status());
    return printer->PrintSorted(page);
  }

  Status PrintLevels(const Graph& graph, VertexId vertex, Direction direction,
                     VertexPrinter* printer) const {
    std::unique_ptr<GraphReader> reader;
    RETURN_IF_FAILED(GraphReader::Open(graph, {}, &reader));
    const uint64_t max_vertices = std::max(limit_, limit_ + 1);  // The start counts too.
    VertexLists levels;
    const Status status =
        FindLevels(reader.get(), {&vertex, 1}, {direction, hops_, max_vertices}, &levels);
    if (!status.IsIncomplete()) RETURN_IF_FAILED(status);
    for (size_t i = 1; i < levels.size(); ++i) RETURN_IF_FAILED(printer->PrintSorted(levels[i]));
    return Status::OK();
  }

  uint64_t hops_ = 1;
  uint64_t limit_ = UINT64_MAX;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Verb> NewNeighborsVerb() { return std::make_unique<NeighborsVerb>(); }

}  // namespace tilegraph::tools
