// A GraphFixture whose graph is bulk-loaded.

#pragma once

#include <filesystem>

#include "tests/support/database/graph_fixture.h"
#include "tilegraph/bulk_loader.h"

namespace tilegraph::test {

inline rocksdb::Status BulkLoad(const Store& store, const GraphOptions& graph,
                                const LoadOptions& options, std::span<const Edge> edges,
                                LoadSummary* summary = nullptr) {
  std::unique_ptr<BulkLoader> loader;
  rocksdb::Status status = BulkLoader::Start(store, graph, options, &loader);
  if (status.ok()) status = loader->Add(edges);
  return status.ok() ? loader->Finish(summary) : status;
}

class LoadFixture : public GraphFixture {
 protected:
  void Open(GraphKind kind = GraphKind::kDirected) {
    model_ = GraphModel(kind);
    graph_options_.kind = kind;
    Require(host_.Open());
  }

  LoadSummary Load(const std::vector<Edge>& edges) {
    LoadSummary summary;
    Require(BulkLoad(host_.store(), graph_options_, options_, edges, &summary));
    model_.Apply(Adding(edges));
    if (graph_ == nullptr) Require(Graph::Attach(host_.store(), graph_options_, &graph_));
    return summary;
  }

  // The files of the database with this extension, or with none given, its folders.
  std::vector<std::string> Entries(const std::string& extension = "") const {
    std::vector<std::string> paths;
    for (const auto& entry : std::filesystem::directory_iterator(host_.path())) {
      if (extension.empty() ? entry.is_directory() : entry.path().extension() == extension) {
        paths.push_back(entry.path());
      }
    }
    return paths;
  }

  GraphOptions graph_options_;
  LoadOptions options_;
};

}  // namespace tilegraph::test
