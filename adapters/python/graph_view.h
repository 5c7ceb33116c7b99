// The objects behind the classes of the module tilegraph._native, whose methods the Bind functions
// add. _native.pyi lists them.

#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include <nanobind/nanobind.h>
#include <rocksdb/snapshot.h>

#include "session.h"
#include "tilegraph/graph.h"

namespace tilegraph::python {

struct DatabaseHandle {
  std::shared_ptr<Session> session;
};

struct SnapshotHandle {
  std::shared_ptr<Resource<rocksdb::ManagedSnapshot>> resource;
};

struct PartitionSet;

// A graph, at a snapshot or in its latest state. It never changes, so threads may share it.
struct GraphView {
  Session* session() const { return resource->session().get(); }

  // These need a Call.
  Graph& graph() const { return resource->get(); }
  ReadView view() const { return options; }

  std::shared_ptr<Resource<Graph>> resource;
  SnapshotHandle snapshot = {};
  rocksdb::ReadOptions options = {};
  std::shared_ptr<const PartitionSet> partitions = {};  // If set, traversals read these instead.
};

// FindNames(), for which a vertex without a name is an error.
rocksdb::Status FindAllNames(const Graph& graph, const ReadView& view,
                             std::span<const VertexId> vertices, std::vector<std::string>* names);

void BindDatabase(nanobind::module_& module, nanobind::class_<DatabaseHandle>& database);
void BindBulkWork(nanobind::class_<DatabaseHandle>& database, nanobind::class_<GraphView>& graph);
void BindWrites(nanobind::class_<GraphView>& graph);
void BindQueries(nanobind::class_<GraphView>& graph);
void BindScans(nanobind::module_& module, nanobind::class_<GraphView>& graph);
void BindTraversals(nanobind::class_<GraphView>& graph);

}  // namespace tilegraph::python
