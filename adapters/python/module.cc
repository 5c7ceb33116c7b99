#include "graph_view.h"
#include "partition_reader.h"
#include "tilegraph/version.h"
#include "values.h"

NB_MODULE(_native, module) {
  using namespace tilegraph::python;
  ImportNumpy();
  // A daemon thread or a forked child may still hold objects at exit.
  nb::set_leak_warnings(false);
  module.attr("version") = tilegraph_version();
  nb::class_<DatabaseHandle> database(module, "Database");
  nb::class_<GraphView> graph(module, "Graph");
  BindDatabase(module, database);
  BindBulkWork(database, graph);
  BindWrites(graph);
  BindQueries(graph);
  BindScans(module, graph);
  BindTraversals(graph);
  BindPartitions(module);
}
