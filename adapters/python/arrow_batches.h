// Moves batches of edges through the Arrow C data interface. A batch has the columns source and
// target, and then properties. Ids are uint64, names are large_utf8 or large_binary, and properties
// have the types of PropertyColumn. The Python code casts to those types and supplies the schemas.

#pragma once

#include <span>
#include <vector>

#include <nanobind/nanobind.h>

#include "tilegraph/names.h"
#include "tilegraph/properties.h"

namespace tilegraph::python {

namespace nb = nanobind;

// A batch from Python, whose buffers it keeps alive.
class ImportedBatch {
 public:
  // `batch` is a pyarrow.RecordBatch.
  ImportedBatch(nb::handle batch, IdKind ids, const Schema& schema);

  // For IdKind::kName, the table has only its columns, and the ends are in `named_edges`.
  EdgeTable table;
  std::vector<NamedEdge> named_edges;

 private:
  nb::object capsules_;
};

// A batch for Python.
struct ExportedBatch {
  // Fills `names` if the graph has them. It needs no GIL.
  rocksdb::Status FindEndNames(const Graph& graph, const ReadView& view);

  EdgeTable table;
  std::vector<PropertyColumn> names;  // Empty, or those of the sources and the targets.
};

// A PyCapsule with an ArrowArray that shares the batch's buffers.
nb::object ExportBatch(ExportedBatch&& batch);

}  // namespace tilegraph::python
