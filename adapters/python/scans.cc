// Reads a whole graph.

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "arrow_batches.h"
#include "call.h"
#include "graph_view.h"
#include "selection_cursor.h"
#include "values.h"

namespace tilegraph::python {
namespace {

using rocksdb::Status;

// For one thread at a time.
struct CursorHandle {
  GraphView graph;
  std::shared_ptr<Resource<RecordCursor>> resource;  // Last, so that it is destroyed first.
};

template <typename NewCursor>
CursorHandle OpenCursorHandle(const GraphView& self, NewCursor new_cursor) {
  Call call(self.session());
  std::unique_ptr<RecordCursor> cursor;
  call.Run([&] {
    cursor = new_cursor();
    return Status::OK();
  });
  return {self,
          std::make_shared<Resource<RecordCursor>>(self.resource->session(), std::move(cursor))};
}

CursorHandle OpenRecordCursor(const GraphView& self, const std::vector<std::string>& columns,
                              bool both_arcs) {
  return OpenCursorHandle(self, [&] {
    return self.graph().NewRecordCursor(self.view(), {.both_arcs = both_arcs}, columns);
  });
}

CursorHandle OpenSelectionCursor(const GraphView& self, const std::vector<std::string>& columns,
                                 VertexId first, VertexId last,
                                 const std::optional<std::vector<VertexId>>& sources,
                                 nb::handle half) {
  SourceSelection selection{first, last, sources};
  if (!half.is_none()) selection.half = ToDirection(half);
  return OpenCursorHandle(
      self, [&] { return NewSelectionCursor(self.graph(), std::move(selection), columns); });
}

// None at the end.
nb::object ReadNextBatch(const CursorHandle& self, bool with_names) {
  ExportedBatch batch;
  Call(self.graph.session()).Run([&] {
    RETURN_IF_ERROR(self.resource->get().Next(&batch.table));
    return with_names ? batch.FindEndNames(self.graph.graph(), self.graph.view()) : Status::OK();
  });
  return batch.table.size() == 0 ? nb::none() : ExportBatch(std::move(batch));
}

// Calls `visit` with each page of a scan.
template <typename Visit>
void ScanEdgePages(const GraphView& self, const ScanOptions& options, nb::handle on_progress,
                   Visit visit) {
  Call call(self.session(), on_progress);
  call.Run([&] {
    const std::unique_ptr<EdgeCursor> cursor = self.graph().NewEdgeCursor(self.view(), options);
    std::span<const Edge> page;
    for (uint64_t edge_count = 0;; edge_count += page.size()) {
      RETURN_IF_ERROR(call.ReportProgress("scanning", edge_count, 0));
      RETURN_IF_ERROR(cursor->Next(&page));
      if (page.empty()) return Status::OK();
      visit(page);
    }
  });
}

uint64_t CountAllEdges(const GraphView& self) {
  uint64_t edge_count = 0;
  ScanEdgePages(self, {}, nb::none(),
                [&](std::span<const Edge> page) { edge_count += page.size(); });
  return edge_count;
}

// The vertices that have out-edges, and the offsets and targets of their rows.
nb::tuple ReadAllRows(const GraphView& self, nb::handle on_progress) {
  std::vector<VertexId> sources;
  VertexLists rows{.offsets = {}, .vertices = {}};
  ScanEdgePages(self, {.both_arcs = true}, on_progress, [&](std::span<const Edge> page) {
    for (const Edge& arc : page) {
      if (sources.empty() || sources.back() != arc.source) {
        sources.push_back(arc.source);
        rows.offsets.push_back(rows.vertices.size());
      }
      rows.vertices.push_back(arc.target);
    }
  });
  rows.offsets.push_back(rows.vertices.size());
  return nb::make_tuple(ToIdArray(std::move(sources)), ToArrayPair(std::move(rows)));
}

}  // namespace

void BindScans(nb::module_& module, nb::class_<GraphView>& graph) {
  nb::class_<CursorHandle>(module, "Cursor").def("read_batch", ReadNextBatch);
  graph.def("open_cursor", OpenRecordCursor)
      .def("open_selection_cursor", OpenSelectionCursor, nb::arg(), nb::arg(), nb::arg(),
           nb::arg().none(), nb::arg().none())
      .def("count_edges", CountAllEdges)
      .def("read_all_rows", ReadAllRows, nb::arg().none());
}

}  // namespace tilegraph::python
