#include "tools/formats/archive_input.h"

#include "tools/cli/interrupt.h"

namespace tilegraph::tools {

Status ArchiveInput::Open(Input* input, const UnpackLimits& limits) {
  input_ = input;
  const auto source = [input](std::span<char> buffer, size_t* size) {
    *size = input->Peek(1).copy(buffer.data(), buffer.size());
    input->Skip(*size);
    return input->status();
  };
  return Named(ArchiveReader::Open(source, limits, &reader_));
}

Status ArchiveInput::Open(const std::string& path, const UnpackLimits& limits) {
  RETURN_IF_FAILED(CheckReadable({path}));
  RETURN_IF_FAILED(OpenFileInput(
      path, [](size_t) { return CheckInterrupt(); }, &file_));
  return Open(file_.get(), limits);
}

Status ArchiveInput::ReadEdges(const std::function<Status(std::span<const Edge>)>& take) {
  for (std::span<const Edge> edges;;) {
    RETURN_IF_FAILED(CheckInterrupt());
    RETURN_IF_FAILED(Named(reader_->Next(&edges)));
    if (edges.empty()) return Status::OK();
    RETURN_IF_FAILED(take(edges));
  }
}

Status ArchiveInput::Named(const Status& status) const {
  if (status.ok() || !input_->status().ok()) return status;
  const std::string problem = status.getState();
  const bool over_limit = problem.find("of memory") != std::string::npos;
  return input_->Error(problem + (over_limit ? "; --memory raises it" : ""));
}

void DeclareUnpackLimits(Syntax* syntax, UnpackLimits* limits) {
  syntax->Size("--memory", "The most that an archive may ask for; 1G unless given",
               &limits->memory_bytes);
  syntax->Number("--max-edges", "N", "The most edges that it may hold; 2^40 unless given",
                 &limits->edges);
}

Status ReadArchive(Input* input, Collector* collector) {
  ArchiveInput archive;
  RETURN_IF_FAILED(archive.Open(input, collector->options().archive_limits));
  const ArchiveHeader& header = archive.header();
  RETURN_IF_FAILED(collector->StartFile(*input, {"archive",
                                                 "as packed",
                                                 {header.kind == GraphKind::kUndirected, header.ids,
                                                  header.kind == GraphKind::kDirectedOutOnly}}));
  if (header.ids == IdKind::kName && collector->shape().ids != IdKind::kName) {
    return input->Error("its vertices have names, and this graph's are numbers");
  }
  if (header.declared_vertices) collector->Declare(*header.declared_vertices);
  const std::span<const std::string> names = archive.names();
  for (const std::string& name : names) collector->AddName(name);
  return archive.ReadEdges([&](std::span<const Edge> edges) {
    for (const Edge& edge : edges) {
      if (!collector->status().ok()) break;
      if (names.empty()) {
        collector->Add(edge.source, edge.target);
      } else {
        collector->AddNamed(names[edge.source], names[edge.target]);
      }
    }
    return collector->status();
  });
}

}  // namespace tilegraph::tools
