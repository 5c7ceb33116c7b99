// Applies what it is given as live writes to a workspace's graph.

#pragma once

#include <functional>

#include "tools/cli/database.h"
#include "tools/formats/reader.h"

namespace tilegraph::tools {

class LiveSink final : public EdgeSink {
 public:
  // Gets the number of edges written so far, and may cancel.
  using Observer = std::function<Status(uint64_t written_count)>;

  // `observer` may be null.
  LiveSink(ChangeType type, Workspace* workspace, Observer observer)
      : type_(type), workspace_(workspace), observer_(std::move(observer)) {}

  // Creates the graph, or adds the properties that it lacks.
  Status Begin(const GraphShape& shape) override;
  Status Add(std::span<const Edge> edges) override;
  Status AddNamed(std::span<const NamedEdge> edges) override;
  Status AddTable(const EdgeTable& table, std::span<const NamedEdge> names) override;

  uint64_t written_count() const { return written_count_; }

 private:
  Status Write(size_t edge_count, const std::function<Status(Graph*)>& write);

  const ChangeType type_;
  Workspace* const workspace_;
  const Observer observer_;
  uint64_t written_count_ = 0;
};

}  // namespace tilegraph::tools
