#include <vector>

#include <fmt/format.h>

#include "tilegraph/verify.h"
#include "tools/formats/output/graph_writers.h"

namespace tilegraph::tools {

Status WriteSalvaged(const Graph& graph, EdgeWriter::Style style,
                     const std::vector<std::string>& columns, Output* out, Salvage* salvage) {
  std::unique_ptr<SalvageCursor> cursor;
  RETURN_IF_FAILED(SalvageCursor::Open(graph, &cursor));
  const bool named = graph.ids() == IdKind::kName;
  const NameLookup find_name = [&cursor](VertexId vertex, std::string* name) {
    return cursor->FindName(vertex, name);
  };
  EdgeWriter writer(out, style, named ? find_name : nullptr, columns);
  uint64_t written = 0;
  uint64_t nameless = 0;
  std::string name;
  const auto lacks_a_name = [&](const Edge& edge) {
    return !find_name(edge.source, &name).ok() || !find_name(edge.target, &name).ok();
  };
  for (EdgeTable table; !columns.empty();) {
    RETURN_IF_FAILED(cursor->NextRecords(&table));
    if (table.size() == 0) break;
    for (size_t row = 0; row < table.size(); ++row) {
      const bool is_nameless = named && lacks_a_name({table.sources[row], table.targets[row]});
      ++(is_nameless ? nameless : written);
      if (!is_nameless) RETURN_IF_FAILED(writer.Write(table, row, row + 1));
    }
  }
  while (columns.empty()) {
    std::span<const Edge> read;
    RETURN_IF_FAILED(cursor->Next(&read));
    if (read.empty()) break;
    std::vector<Edge> edges(read.begin(), read.end());
    if (named) nameless += std::erase_if(edges, lacks_a_name);
    RETURN_IF_FAILED(writer.Write(edges));
    written += edges.size();
  }
  RETURN_IF_FAILED(writer.Finish());

  for (const std::string& place : cursor->damage()) Notice("damaged: " + place);
  std::vector<std::string> missing = cursor->missing();
  if (nameless > 0) missing.push_back(Counted(nameless, "edge") + " whose names are lost");
  for (const std::string& part : missing) Notice("missing: " + part);
  salvage->is_whole = missing.empty();
  salvage->summary = "salvaged " + Counted(written, "edge");
  // The number of a tile's edges is lost with it.
  salvage->summary += missing.empty()
                          ? "; that is all of them"
                          : fmt::format(", but not all: with {}, missing are {}",
                                        Counted(cursor->damage().size(), "damaged place"),
                                        fmt::join(missing, ", and "));
  return Status::OK();
}

}  // namespace tilegraph::tools
