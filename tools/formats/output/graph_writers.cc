#include "tools/formats/output/graph_writers.h"

#include <algorithm>
#include <vector>

#include "tools/formats/format.h"
#include "tools/formats/properties/value_text.h"

namespace tilegraph::tools {
namespace {

struct GraphSize {
  uint64_t vertices = 0;  // The largest id that is written.
  uint64_t edges = 0;
  uint64_t loops = 0;
  VertexId shift = 0;
};

Status MeasureGraph(const Graph& graph, GraphSize* size) {
  if (graph.ids() == IdKind::kName) {
    return Status::NotSupported("this format has no place for names; use --format csv");
  }
  const auto include = [&](VertexId low, VertexId high) {
    if (low == 0) size->shift = 1;
    size->vertices = std::max(size->vertices, high);
  };
  if (const auto declared = graph.declared_vertices(); declared && declared->count > 0) {
    include(declared->first, declared->first + (declared->count - 1));
  }
  RETURN_IF_FAILED(ScanEdges(graph, {}, [&](std::span<const Edge> edges) {
    for (const auto& [source, target] : edges) {
      include(std::min(source, target), std::max(source, target));
      size->loops += source == target ? 1 : 0;
    }
    size->edges += edges.size();
    return Status::OK();
  }));
  if (size->vertices > UINT64_MAX - size->shift) {
    return Status::NotSupported("ids from 0 to 2^64 - 1 do not fit a format that counts from 1");
  }
  size->vertices += size->shift;
  return Status::OK();
}

void AnnounceShift(const GraphSize& size, Output* out) {
  if (size.shift == 0) return;
  out->Print("{}\n", kShiftedIdsComment);
  Notice("this format counts from 1, so each id is written plus 1; import takes the 1 off again");
}

// A matrix has one number for each entry.
Status CountMatrixValues(const Graph& graph, const std::vector<std::string>& columns,
                         PropertyType* type, uint64_t* count) {
  const auto refuse = [](std::string_view problem) {
    return Status::NotSupported(
        fmt::format("Matrix Market holds one int64 or float64 for each edge, but {}; pass "
                    "--properties NAME or --properties none, or use --format csv",
                    problem));
  };
  if (columns.size() > 1) return refuse(fmt::format("there are {} properties", columns.size()));
  RETURN_IF_FAILED(FindPropertyType(graph.schema(), columns[0], type));
  if (*type != PropertyType::kInt64 && *type != PropertyType::kFloat64) {
    return refuse(
        fmt::format("property {} has type {}", Excerpt(columns[0]), GetPropertyTypeName(*type)));
  }
  *count = 0;
  return ScanRecords(graph, columns, [&](const EdgeTable& table) {
    *count += table.size();
    return table.columns[0].null_count() == 0
               ? Status::OK()
               : refuse(fmt::format("property {} has nulls", Excerpt(columns[0])));
  });
}

}  // namespace

Status ScanEdges(const Graph& graph, const ScanOptions& options, const EdgeVisitor& visit) {
  const std::unique_ptr<EdgeCursor> cursor = graph.NewEdgeCursor({}, options);
  for (std::span<const Edge> edges;;) {
    RETURN_IF_FAILED(cursor->Next(&edges));
    if (edges.empty()) return Status::OK();
    RETURN_IF_FAILED(visit(edges));
  }
}

Status ScanRecords(const Graph& graph, const std::vector<std::string>& columns,
                   const std::function<Status(const EdgeTable&)>& visit) {
  const std::unique_ptr<RecordCursor> cursor = graph.NewRecordCursor({}, {}, columns);
  for (EdgeTable table;;) {
    RETURN_IF_FAILED(cursor->Next(&table));
    if (table.size() == 0) return Status::OK();
    RETURN_IF_FAILED(visit(table));
  }
}

Status WriteMatrixMarket(const Graph& graph, const std::vector<std::string>& columns, Output* out) {
  GraphSize size;
  RETURN_IF_FAILED(MeasureGraph(graph, &size));
  PropertyType type = {};
  if (!columns.empty()) RETURN_IF_FAILED(CountMatrixValues(graph, columns, &type, &size.edges));
  const bool symmetric = graph.kind() == GraphKind::kUndirected;
  out->Print("%%MatrixMarket matrix coordinate {} {}\n",
             columns.empty()                ? "pattern"
             : type == PropertyType::kInt64 ? "integer"
                                            : "real",
             symmetric ? "symmetric" : "general");
  AnnounceShift(size, out);
  out->Print("{0} {0} {1}\n", size.vertices, size.edges);
  // A symmetric matrix lists its lower triangle.
  const auto get_entry = [&](VertexId source, VertexId target) {
    return symmetric ? Edge{target + size.shift, source + size.shift}
                     : Edge{source + size.shift, target + size.shift};
  };
  if (columns.empty()) {
    std::vector<Edge> entries;
    return ScanEdges(graph, {}, [&](std::span<const Edge> edges) {
      entries.clear();
      for (const Edge& edge : edges) entries.push_back(get_entry(edge.source, edge.target));
      out->WriteEdges(entries);
      return out->status();
    });
  }
  return ScanRecords(graph, columns, [&](const EdgeTable& table) {
    for (size_t i = 0; i < table.size(); ++i) {
      const Edge entry = get_entry(table.sources[i], table.targets[i]);
      std::string value;
      AppendValueText(table.columns[0].GetValue(i), &value);
      out->Print("{} {} {}\n", entry.source, entry.target, value);
    }
    return out->status();
  });
}

Status WriteMetis(const Graph& graph, Output* out) {
  if (graph.kind() != GraphKind::kUndirected) {
    return Status::NotSupported("METIS holds only undirected graphs; use --format mtx");
  }
  GraphSize size;
  RETURN_IF_FAILED(MeasureGraph(graph, &size));
  if (size.loops > 0) {
    return Status::NotSupported(fmt::format("METIS cannot hold the graph's {}; use --format mtx",
                                            Counted(size.loops, "self-loop")));
  }
  if (size.vertices > INT32_MAX) {
    return Status::NotSupported(
        fmt::format("METIS would need a line for each of {} ids; use --format mtx", size.vertices));
  }
  if (size.edges == 0) out->Print("{}\n", kMetisComment);
  AnnounceShift(size, out);
  out->Print("{} {}", size.vertices, size.edges);
  VertexId row = 0;
  RETURN_IF_FAILED(ScanEdges(graph, {.both_arcs = true}, [&](std::span<const Edge> arcs) {
    for (const Edge& arc : arcs) {
      if (row == arc.source + size.shift) out->Write(" ");
      for (; row < arc.source + size.shift; ++row) out->Write("\n");
      out->Print("{}", arc.target + size.shift);
    }
    return out->status();
  }));
  for (; row <= size.vertices; ++row) out->Write("\n");
  return out->status();
}

}  // namespace tilegraph::tools
