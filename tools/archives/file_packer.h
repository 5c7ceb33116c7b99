// Packs edges that come in any order, as a graph file gives them.

#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "tilegraph/archive.h"
#include "tools/archives/scratch_graph.h"
#include "tools/formats/reader.h"

namespace tilegraph::tools {

// Sorts numbered edges in memory while they take a small share of it. Names, and more edges, go
// through a scratch database, whose loader sorts on disk.
class FilePacker final : public EdgeSink {
 public:
  FilePacker(const PackOptions& options, ProgressCallback progress)
      : options_(options), progress_(std::move(progress)) {}

  Status Begin(const GraphShape& shape) override;
  Status Add(std::span<const Edge> edges) override;
  Status AddNamed(std::span<const NamedEdge> edges) override;
  Status AddName(std::string_view name) override;

  // Writes the archive, and gives the number of distinct edges.
  Status Finish(const std::optional<DeclaredVertices>& declared, const ByteSink& sink,
                uint64_t* edges);

 private:
  Status MoveToDisk();
  Status PackFromMemory(const ByteSink& sink, uint64_t* edges);
  Status PackFromDisk(const ByteSink& sink, uint64_t* edges);

  PackOptions options_;
  ProgressCallback progress_;
  ArchiveHeader header_;
  std::vector<Edge> edges_;
  std::unique_ptr<ScratchGraph> on_disk_;
};

// Packs edges that are ascending and distinct.
Status PackSortedEdges(const ArchiveHeader& header, const PackOptions& options,
                       std::span<const Edge> edges, const ByteSink& sink);

}  // namespace tilegraph::tools
