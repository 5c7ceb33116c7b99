// Loads what the reader gives into a workspace's graph.

#pragma once

#include <memory>
#include <string>

#include "tools/cli/database.h"
#include "tools/formats/reader.h"

namespace tilegraph::tools {

// The kind of a new graph. `out_only` is the flag, which an undirected graph refuses.
Status ChooseGraphKind(const GraphShape& shape, bool out_only, GraphKind* kind);

// Starts the load once the reader knows what kind of graph it is.
class LoaderSink final : public EdgeSink {
 public:
  LoaderSink(Workspace* workspace, const LoadOptions& options, bool out_only)
      : workspace_(workspace), options_(options), out_only_(out_only) {}

  Status Begin(const GraphShape& shape) override;
  Status Add(std::span<const Edge> edges) override { return loader_->Add(edges); }
  Status AddNamed(std::span<const NamedEdge> edges) override { return loader_->AddNamed(edges); }
  Status AddName(std::string_view name) override { return loader_->AddName(name); }

  Status AddTable(const EdgeTable& table, std::span<const NamedEdge> names) override {
    return names.empty() ? loader_->AddTable(table) : loader_->AddNamedTable(names, table.columns);
  }

  // `outcome` counts the edges, such as "12 edges, 3 repeats merged".
  Status Finish(const ReadSummary& read, std::string* outcome);

 private:
  Workspace* workspace_;
  const LoadOptions& options_;
  bool out_only_;
  std::unique_ptr<BulkLoader> loader_;
};

}  // namespace tilegraph::tools
