#include "tools/archives/file_packer.h"

#include <algorithm>
#include <utility>

#include "tools/cli/interrupt.h"
#include "tools/layouts/arcs.h"

namespace tilegraph::tools {

Status FilePacker::Begin(const GraphShape& shape) {
  header_.kind = shape.undirected ? GraphKind::kUndirected
                 : shape.out_only ? GraphKind::kDirectedOutOnly
                                  : GraphKind::kDirected;
  header_.ids = shape.ids;
  return shape.ids == IdKind::kName ? MoveToDisk() : Status::OK();
}

Status FilePacker::Add(std::span<const Edge> edges) {
  const size_t room = (std::max(options_.memory_bytes, kLeastPackMemory) - kLeastPackMemory) / 8;
  if (!on_disk_ && (edges_.size() + edges.size()) * sizeof(Edge) > room) {
    RETURN_IF_FAILED(MoveToDisk());
  }
  if (on_disk_) return on_disk_->loader()->Add(edges);
  for (const Edge& edge : edges) {
    const bool turn = header_.kind == GraphKind::kUndirected && edge.source > edge.target;
    edges_.push_back(turn ? Edge{edge.target, edge.source} : edge);
  }
  return Status::OK();
}

Status FilePacker::AddNamed(std::span<const NamedEdge> edges) {
  return on_disk_->loader()->AddNamed(edges);
}

Status FilePacker::AddName(std::string_view name) { return on_disk_->loader()->AddName(name); }

Status FilePacker::Finish(const std::optional<DeclaredVertices>& declared, const ByteSink& sink,
                          uint64_t* edges) {
  header_.declared_vertices = declared;
  return on_disk_ ? PackFromDisk(sink, edges) : PackFromMemory(sink, edges);
}

Status FilePacker::MoveToDisk() {
  LoadOptions load;
  load.memory_bytes = options_.memory_bytes / 2;
  load.codec = Codec::kRaw;
  load.progress = progress_;
  on_disk_ = std::make_unique<ScratchGraph>();
  RETURN_IF_FAILED(on_disk_->Start(header_.kind, header_.ids, load));
  return edges_.empty() ? Status::OK() : on_disk_->loader()->Add(std::exchange(edges_, {}));
}

Status FilePacker::PackFromMemory(const ByteSink& sink, uint64_t* edges) {
  RETURN_IF_FAILED(ReleaseInterrupts());
  SortDistinct(&edges_);
  *edges = edges_.size();
  PackOptions options = options_;
  options.memory_bytes -= edges_.size() * sizeof(Edge);
  return PackSortedEdges(header_, options, edges_, sink);
}

Status FilePacker::PackFromDisk(const ByteSink& sink, uint64_t* edges) {
  if (header_.declared_vertices) on_disk_->loader()->Declare(*header_.declared_vertices);
  RETURN_IF_FAILED(on_disk_->Finish());
  on_disk_->Unlink();
  RETURN_IF_FAILED(ReleaseInterrupts());
  return PackGraph(on_disk_->graph(), options_, sink, edges);
}

Status PackSortedEdges(const ArchiveHeader& header, const PackOptions& options,
                       std::span<const Edge> edges, const ByteSink& sink) {
  std::unique_ptr<ArchiveWriter> writer;
  RETURN_IF_FAILED(ArchiveWriter::Start(header, options, sink, &writer));
  RETURN_IF_FAILED(writer->Add(edges));
  return writer->Finish();
}

}  // namespace tilegraph::tools
