// Loads, archives, folds and compaction.

#include <nanobind/stl/string.h>

#include "arrow_batches.h"
#include "call.h"
#include "graph_view.h"
#include "tilegraph/archive.h"
#include "tilegraph/compact.h"
#include "tilegraph/fold.h"
#include "tilegraph/repack.h"
#include "values.h"

namespace tilegraph::python {
namespace {

using rocksdb::Status;

// `settings` has memory_bytes, threads and reorder.
LoadOptions ToLoadOptions(const nb::tuple& settings, Call* call) {
  LoadOptions options;
  options.memory_bytes = ToUnsigned(settings[0], "memory_bytes");
  options.threads =
      static_cast<unsigned>(std::min<uint64_t>(ToUnsigned(settings[1], "threads"), 1024));
  options.reorder = nb::cast<bool>(settings[2]);
  options.progress = call->GetProgressCallback();
  return options;
}

Status AddBatchToLoad(const ImportedBatch& batch, BulkLoader* loader) {
  const EdgeTable& table = batch.table;
  if (!batch.named_edges.empty()) {
    return table.columns.empty() ? loader->AddNamed(batch.named_edges)
                                 : loader->AddNamedTable(batch.named_edges, table.columns);
  }
  if (!table.columns.empty()) return loader->AddTable(table);
  std::vector<Edge> edges(table.size());
  for (size_t i = 0; i < edges.size(); ++i) edges[i] = {table.sources[i], table.targets[i]};
  return loader->Add(edges);
}

// `graph` gives the ids and the whole schema, and no batch is empty.
nb::tuple LoadBatches(const DatabaseHandle& self, const GraphOptions& graph,
                      const nb::iterable& batches, const nb::tuple& settings,
                      nb::handle on_progress) {
  Call call(self.session.get(), on_progress);
  const LoadOptions options = ToLoadOptions(settings, &call);
  std::unique_ptr<BulkLoader> loader;
  call.Run([&] { return BulkLoader::Start(self.session->store(), graph, options, &loader); });
  uint64_t row_count = 0;
  for (const nb::handle batch : batches) {
    const ImportedBatch imported(batch, graph.ids.value(), graph.schema);
    row_count += imported.table.size() + imported.named_edges.size();
    call.Run([&] {
      RETURN_IF_ERROR(AddBatchToLoad(imported, loader.get()));
      return call.ReportProgress("reading", row_count, 0);
    });
  }
  LoadSummary summary;
  call.Run([&] { return loader->Finish(&summary); });
  return nb::make_tuple(summary.edges_given, summary.edges_added, summary.edges, summary.records);
}

Status LoadArchive(ArchiveReader* archive, BulkLoader* loader, Call* call) {
  const ArchiveHeader& header = archive->header();
  const std::span<const std::string> names = archive->names();
  if (header.declared_vertices) loader->Declare(*header.declared_vertices);
  for (const std::string& name : names) RETURN_IF_ERROR(loader->AddName(name));
  std::vector<NamedEdge> named_edges;
  std::span<const Edge> edges;
  for (uint64_t edge_count = 0;; edge_count += edges.size()) {
    RETURN_IF_ERROR(call->ReportProgress("reading", edge_count, 0));
    RETURN_IF_ERROR(archive->Next(&edges));
    if (edges.empty()) return loader->Finish(nullptr);
    if (header.ids == IdKind::kNumber) {
      RETURN_IF_ERROR(loader->Add(edges));
      continue;
    }
    named_edges.clear();
    for (const Edge& edge : edges) named_edges.push_back({names[edge.source], names[edge.target]});
    RETURN_IF_ERROR(loader->AddNamed(named_edges));
  }
}

void UnpackFromFile(const DatabaseHandle& self, nb::handle name, nb::handle file,
                    const nb::tuple& settings, nb::handle on_progress) {
  Call call(self.session.get(), on_progress);
  const LoadOptions options = ToLoadOptions(settings, &call);
  const ByteSource source = [&](std::span<char> buffer, size_t* size) {
    return call.CallPython([&] {
      const auto bytes = nb::cast<nb::bytes>(file.attr("read")(buffer.size()));
      *size = std::min(bytes.size(), buffer.size());
      std::copy_n(bytes.c_str(), *size, buffer.data());
    });
  };
  GraphOptions graph;
  graph.name = ToName(name);
  graph.create_if_missing = true;
  call.Run([&] {
    std::unique_ptr<ArchiveReader> archive;
    RETURN_IF_ERROR(ArchiveReader::Open(source, {.memory_bytes = options.memory_bytes}, &archive));
    graph.kind = archive->header().kind;
    graph.ids = archive->header().ids;
    std::unique_ptr<BulkLoader> loader;
    RETURN_IF_ERROR(BulkLoader::Start(self.session->store(), graph, options, &loader));
    return LoadArchive(archive.get(), loader.get(), &call);
  });
}

void PackToFile(const GraphView& self, nb::handle file, const std::string& method,
                nb::handle memory_bytes, bool drop_properties, nb::handle on_progress) {
  Call call(self.session(), on_progress);
  PackOptions options;
  options.drop_properties = drop_properties;
  options.method = ArchiveMethodFromName(method).value();
  options.memory_bytes = ToUnsigned(memory_bytes, "memory_bytes");
  const ByteSink sink = [&](std::string_view bytes) {
    return call.CallPython([&] { file.attr("write")(nb::bytes(bytes.data(), bytes.size())); });
  };
  call.RunCancellably("seconds of packing", [&](const std::atomic<bool>* cancelled) {
    options.cancelled = cancelled;
    return PackGraph(self.graph(), options, sink);
  });
}

void CompactDatabase(const DatabaseHandle& self, nb::handle on_progress) {
  Call call(self.session.get(), on_progress);
  call.RunCancellably("seconds of compaction", [&](std::atomic<bool>* cancelled) {
    return Compact(self.session->store(), cancelled);
  });
}

void RepackGraph(const GraphView& self, const nb::tuple& settings, nb::handle on_progress) {
  Call call(self.session(), on_progress);
  const LoadOptions options = ToLoadOptions(settings, &call);
  call.Run([&] { return Repack(&self.graph(), options); });
}

}  // namespace

void BindBulkWork(nb::class_<DatabaseHandle>& database, nb::class_<GraphView>& graph) {
  const auto optional = nb::arg().none();
  database.def("load", LoadBatches, nb::arg(), nb::arg(), nb::arg(), optional)
      .def("unpack", UnpackFromFile, nb::arg(), nb::arg(), nb::arg(), optional)
      .def("compact", CompactDatabase, optional);
  graph.def("pack", PackToFile, nb::arg(), nb::arg(), nb::arg(), nb::arg(), optional)
      .def("repack", RepackGraph, nb::arg(), optional)
      .def("fold_if_due", [](const GraphView& self) {
        Call(self.session()).Run([&] { return FoldIfDue(&self.graph()); });
      });
}

}  // namespace tilegraph::python
