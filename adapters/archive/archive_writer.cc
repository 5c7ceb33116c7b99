#include <algorithm>
#include <cassert>
#include <utility>

#include <fmt/core.h>
#include <rocksdb/snapshot.h>

#include "codec/archive/archive_encoder.h"
#include "plugin/status.h"
#include "tilegraph/archive.h"
#include "tilegraph/names.h"

namespace tilegraph {
namespace {

static_assert(kMaxNameBytes == codec::kMaxArchiveNameBytes);

class SinkArchiveWriter final : public ArchiveWriter {
 public:
  SinkArchiveWriter(const ArchiveHeader& header, const PackOptions& options, ByteSink sink)
      : encoder_(header, options,
                 [this, sink = std::move(sink)](std::string_view bytes) {
                   status_ = sink(bytes);
                   return status_.ok();
                 }),
        cancelled_(options.cancelled) {}

  rocksdb::Status Begin() { return Keep(encoder_.Start()); }

  rocksdb::Status AddName(std::string_view name) override {
    return status_.ok() ? Keep(encoder_.AddName(name)) : status_;
  }

  rocksdb::Status Add(std::span<const Edge> edges) override {
    return status_.ok() ? Keep(encoder_.Add(edges)) : status_;
  }

  rocksdb::Status Finish() override {
    TILEGRAPH_RETURN_IF_ERROR(status_.ok() ? Keep(encoder_.Finish()) : status_);
    status_ = rocksdb::Status::InvalidArgument("the archive is finished");
    return rocksdb::Status::OK();
  }

 private:
  // The sink's own error says more than the encoder's.
  rocksdb::Status Keep(const codec::Result& result) {
    if (status_.ok() && cancelled_ != nullptr && *cancelled_) {
      status_ = rocksdb::Status::Aborted("packing was cancelled");
    }
    if (status_.ok()) status_ = ToStatus(result, "cannot pack");
    return status_;
  }

  rocksdb::Status status_;
  codec::ArchiveEncoder encoder_;
  const std::atomic<bool>* const cancelled_;
};

rocksdb::Status PackAllNames(const Graph& graph, const ReadView& view,
                             std::span<const VertexId> erased, ArchiveWriter* writer) {
  assert(graph.ids() == IdKind::kName);
  uint64_t names = 0;
  TILEGRAPH_RETURN_IF_ERROR(CountNames(graph, view, &names));
  std::string name;
  for (VertexId vertex = 0; vertex < names; ++vertex) {
    if (std::ranges::binary_search(erased, vertex)) continue;
    TILEGRAPH_RETURN_IF_ERROR(FindName(graph, view, vertex, &name));
    TILEGRAPH_RETURN_IF_ERROR(writer->AddName(name));
  }
  return rocksdb::Status::OK();
}

// The names of an archive have consecutive ids. Closing the gaps keeps the edges in order.
rocksdb::Status AddRenumberedEdges(std::span<const Edge> edges, std::span<const VertexId> erased,
                                   ArchiveWriter* writer) {
  std::vector<Edge> renumbered(edges.begin(), edges.end());
  for (Edge& edge : renumbered) {
    for (VertexId* vertex : {&edge.source, &edge.target}) {
      const auto next_erased = std::ranges::lower_bound(erased, *vertex);
      if (next_erased != erased.end() && *next_erased == *vertex) {
        return rocksdb::Status::InvalidArgument(
            fmt::format("cannot pack: vertex {} was erased, but has an edge", *vertex));
      }
      *vertex -= static_cast<VertexId>(next_erased - erased.begin());
    }
  }
  return writer->Add(renumbered);
}

}  // namespace

rocksdb::Status ArchiveWriter::Start(const ArchiveHeader& header, const PackOptions& options,
                                     ByteSink sink, std::unique_ptr<ArchiveWriter>* writer) {
  auto started = std::make_unique<SinkArchiveWriter>(header, options, std::move(sink));
  TILEGRAPH_RETURN_IF_ERROR(started->Begin());
  *writer = std::move(started);
  return rocksdb::Status::OK();
}

rocksdb::Status PackGraph(const Graph& graph, const PackOptions& options, const ByteSink& sink,
                          uint64_t* edges) {
  rocksdb::ManagedSnapshot snapshot(graph.store().db);
  if (!options.drop_properties && !graph.schema().properties.empty()) {
    return rocksdb::Status::InvalidArgument(
        "graph \"" + graph.name() + "\" has edge properties, which an archive cannot hold",
        "set drop_properties to pack only its topology");
  }
  rocksdb::ReadOptions read;
  read.snapshot = snapshot.snapshot();

  std::unique_ptr<ArchiveWriter> writer;
  TILEGRAPH_RETURN_IF_ERROR(ArchiveWriter::Start(
      {graph.kind(), graph.ids(), graph.declared_vertices()}, options, sink, &writer));
  std::vector<VertexId> erased;
  if (graph.ids() == IdKind::kName) {
    TILEGRAPH_RETURN_IF_ERROR(ListErasedVertices(graph, read, &erased));
    TILEGRAPH_RETURN_IF_ERROR(PackAllNames(graph, read, erased, writer.get()));
  }
  read.fill_cache = false;
  const std::unique_ptr<EdgeCursor> cursor = graph.NewEdgeCursor(read, {});
  uint64_t packed = 0;
  std::span<const Edge> next;
  do {
    TILEGRAPH_RETURN_IF_ERROR(cursor->Next(&next));
    TILEGRAPH_RETURN_IF_ERROR(erased.empty() ? writer->Add(next)
                                             : AddRenumberedEdges(next, erased, writer.get()));
    packed += next.size();
  } while (!next.empty());
  if (edges != nullptr) *edges = packed;
  return writer->Finish();
}

}  // namespace tilegraph
