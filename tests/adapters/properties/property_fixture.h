// A test with one graph that has properties, and a model that follows its changes.

#pragma once

#include "tests/support/checks.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/database/host.h"
#include "tests/support/database/record_model.h"
#include "tests/support/files.h"

namespace tilegraph::test {

// The helpers throw on an error, which fails the test.
class PropertyFixture : public testing::Test {
 protected:
  void Create(const Schema& schema, GraphKind kind = GraphKind::kDirected,
              HostMode mode = HostMode::kPlain) {
    model_ = RecordModel(kind, schema);
    mode_ = mode;
    Reopen();
  }

  GraphOptions GetOptions() const {
    GraphOptions options;
    options.create_if_missing = true;
    options.kind = model_.kind();
    options.schema = model_.schema();
    options.auto_fold = false;
    return options;
  }

  void Reopen() {
    graph_.reset();
    Require(host_.Open(mode_));
    Require(Graph::Attach(host_.store(), GetOptions(), &graph_));
  }

  void Put(const EdgeTable& edges) {
    Require(graph_->PutEdges({}, edges));
    model_.PutEdges(edges);
  }

  LoadSummary Load(const EdgeTable& edges, const LoadOptions& options = SmallTiles()) {
    std::unique_ptr<BulkLoader> loader;
    LoadSummary summary;
    Require(BulkLoader::Start(host_.store(), GetOptions(), options, &loader));
    Require(loader->AddTable(edges));
    Require(loader->Finish(&summary));
    model_.PutEdges(edges);
    return summary;
  }

  EdgeTable MakeTable(size_t edge_count, uint64_t vertex_count = 200) {
    return MakeRandomTable(model_.schema(), edge_count, vertex_count, id_stride_, &random_);
  }

  testing::AssertionResult MatchesModel(size_t vertex_count = 20) {
    return model_.Matches(*graph_, {}, vertex_count, &random_);
  }

  TempDir dir_;
  Host host_{dir_ / "db"};
  HostMode mode_ = HostMode::kPlain;
  std::unique_ptr<Graph> graph_;
  RecordModel model_{GraphKind::kDirected, {}};
  std::mt19937_64 random_{1};
  uint64_t id_stride_ = 1;
};

}  // namespace tilegraph::test
