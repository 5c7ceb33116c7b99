// A test with one graph in a Host, and a model that follows every change made through the fixture.

#pragma once

#include <gtest/gtest.h>

#include "tests/support/checks.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/database/host.h"
#include "tests/support/database/small_load.h"
#include "tests/support/files.h"

namespace tilegraph::test {

// The helpers throw on an error, which fails the test.
class GraphFixture : public testing::Test {
 protected:
  // Opens the host and creates the graph.
  void Create(GraphKind kind = GraphKind::kDirected, HostMode mode = HostMode::kPlain) {
    model_ = GraphModel(kind);
    Reopen(mode);
  }

  void Reopen(HostMode mode = HostMode::kPlain) {
    graph_.reset();
    Require(host_.Open(mode));
    graph_ = AttachOrCreate(host_.store(), model_.kind());
  }

  void Close() {
    graph_.reset();
    Require(host_.Close());
  }

  void Apply(std::span<const EdgeChange> changes) {
    Require(graph_->Write({}, changes));
    model_.Apply(changes);
  }

  void Add(const std::vector<Edge>& edges) { Apply(Adding(edges)); }
  void Remove(const std::vector<Edge>& edges) { Apply(Removing(edges)); }

  void Load(const std::vector<Edge>& edges) {
    Require(LoadInSmallTiles(*graph_, edges));
    model_.Apply(Adding(edges));
  }

  testing::AssertionResult MatchesModel() const { return Matches(*graph_, model_); }

  TempDir dir_;
  Host host_{dir_ / "db"};
  std::unique_ptr<Graph> graph_;
  GraphModel model_;
};

}  // namespace tilegraph::test
