// The main job: loads "u v" lines from standard input into a new database, turns the first edge
// round, reopens the database, and prints all edges.

#include <cstdlib>
#include <iostream>
#include <vector>

#include <tilegraph/bulk_loader.h>
#include <tilegraph/graph.h>

namespace {

void Check(const rocksdb::Status& status) {
  if (status.ok()) return;
  std::cerr << status.ToString() << '\n';
  std::_Exit(1);
}

void LoadAndChange(const char* path, const std::vector<tilegraph::Edge>& edges) {
  tilegraph::DatabaseOptions database_options;
  database_options.create_if_missing = true;
  std::unique_ptr<tilegraph::Database> database;
  Check(tilegraph::Database::Open(database_options, path, &database));

  tilegraph::GraphOptions options;
  options.create_if_missing = true;
  std::unique_ptr<tilegraph::BulkLoader> loader;
  Check(tilegraph::BulkLoader::Start(database->store(), options, {}, &loader));
  Check(loader->Add(edges));
  Check(loader->Finish(nullptr));

  std::unique_ptr<tilegraph::Graph> graph;
  Check(tilegraph::Graph::Attach(database->store(), options, &graph));
  Check(graph->RemoveEdge({}, edges.at(0).source, edges.at(0).target));
  Check(graph->AddEdge({}, edges.at(0).target, edges.at(0).source));
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::vector<tilegraph::Edge> edges;
  for (tilegraph::Edge edge{}; std::cin >> edge.source >> edge.target;) edges.push_back(edge);
  LoadAndChange(argv[1], edges);

  std::unique_ptr<tilegraph::Graph> graph;
  Check(tilegraph::Graph::Open({}, {}, argv[1], &graph));
  const auto cursor = graph->NewEdgeCursor({}, {});
  std::span<const tilegraph::Edge> page;
  do {
    Check(cursor->Next(&page));
    for (const auto& [source, target] : page) std::cout << source << ' ' << target << '\n';
  } while (!page.empty());
}
