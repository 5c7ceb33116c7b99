#include "tilegraph/verify.h"

#include <filesystem>

#include "tools/cli/graphs.h"
#include "tools/cli/progress.h"
#include "tools/formats/archive_input.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

Status VerifyDatabase(const DatabaseFlags& flags, Output* out) {
  Workspace workspace;
  RETURN_IF_FAILED(workspace.OpenDatabase(flags, Access::kRead));
  ProgressBar progress;
  size_t problems = 0;
  RETURN_IF_FAILED(ForEachGraph(flags, workspace.store(), [&](const Graph* graph) {
    VerifyReport report;
    Status status = VerifyGraph(*graph, progress.callback(), &report);
    progress.Clear();
    if (!status.ok() && !status.IsCorruption()) return status;
    for (const std::string& problem : report.problems) out->Print("{}\n", problem);
    problems += report.problems.size();
    if (status.ok()) {
      out->Print("graph {} is ok: {}, {}{}\n", Excerpt(graph->name()),
                 Counted(report.tiles, "tile"), Counted(report.arcs, "arc"),
                 graph->ids() == IdKind::kName ? ", " + Counted(report.names, "name") : "");
    }
    return out->Flush();
  }));
  if (problems == 0) return Status::OK();
  return Status::Corruption(
      fmt::format("{} is damaged ({}); export --salvage writes what can still be read", flags.path,
                  Counted(problems, "problem")));
}

Status VerifyArchive(const std::string& path, const UnpackLimits& limits, Output* out) {
  ArchiveInput archive;
  RETURN_IF_FAILED(archive.Open(path, limits));
  uint64_t edges = 0;
  RETURN_IF_FAILED(archive.ReadEdges([&](std::span<const Edge> part) {
    edges += part.size();
    return Status::OK();
  }));
  const ArchiveHeader& header = archive.header();
  out->Print("archive is ok: {}directed, {}", header.kind == GraphKind::kUndirected ? "un" : "",
             Counted(edges, "edge"));
  if (header.ids == IdKind::kName) out->Print(", {}", Counted(archive.names().size(), "name"));
  if (const auto& declared = header.declared_vertices) {
    out->Print(", {} vertices declared", declared->count);
  }
  out->Write("\n");
  return Status::OK();
}

class VerifyVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "verify";
    syntax->summary = "Check a database or an archive for damage";
    syntax->details =
        "Decodes every tile of every graph, unless --graph picks one, and checks that the two "
        "directions agree, and the names. Prints each damaged tile with the vertices that it "
        "covers, and then ends with status 1. An archive is decoded in full.";
    syntax->examples = {"tilegraph verify graph.db", "tilegraph verify graph.tga"};
    syntax->Argument("DB|ARCHIVE", "A database's folder, or an archive", &database_.path);
    database_.DeclareSelection(syntax);
    DeclareUnpackLimits(syntax, &limits_);
  }

  Status Run(Output* out) override {
    std::error_code error;
    const bool is_database =
        database_.path != "-" && std::filesystem::is_directory(database_.path, error);
    return is_database ? VerifyDatabase(database_, out)
                       : VerifyArchive(database_.path, limits_, out);
  }

 private:
  DatabaseFlags database_;
  UnpackLimits limits_;
};

}  // namespace

std::unique_ptr<Verb> NewVerifyVerb() { return std::make_unique<VerifyVerb>(); }

}  // namespace tilegraph::tools
