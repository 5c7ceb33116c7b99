#include "tools/archives/scratch_graph.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/overwrite.h"
#include "tools/cli/progress.h"
#include "tools/formats/archive_input.h"
#include "tools/formats/output/export_format.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class UnpackVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "unpack";
    syntax->summary = "Write an archive's edges as text";
    syntax->details =
        "The text is what export writes. To get the direction and the vertices without edges back "
        "as well, import the archive.";
    syntax->examples = {"tilegraph unpack graph.tga edges.txt",
                        "tilegraph unpack graph.tga edges.csv.gz"};
    syntax->Argument("ARCHIVE", "What pack wrote, or - for standard input", &archive_);
    syntax->OptionalArgument("FILE", "Where to write; standard output unless given", &file_);
    format_.Declare(syntax);
    guard_.Declare(syntax);
    DeclareUnpackLimits(syntax, &limits_);
  }

  Status Run(Output* /*out*/) override {
    RETURN_IF_FAILED(guard_.Check(file_, OutputKind::kText, archive_));
    RETURN_IF_FAILED(format_.Settle(file_));
    ArchiveInput archive;
    RETURN_IF_FAILED(archive.Open(archive_, limits_));
    Output text;
    RETURN_IF_FAILED(format_.Open(&text));
    const std::optional<EdgeWriter::Style> style = format_.style();
    RETURN_IF_FAILED(style ? WriteEdges(&archive, *style, &text) : WriteGraph(&archive, &text));
    return text.Commit();
  }

 private:
  static Status WriteEdges(ArchiveInput* archive, EdgeWriter::Style style, Output* text) {
    NameLookup names;
    if (archive->header().ids == IdKind::kName) {
      names = [archive](VertexId vertex, std::string* name) {
        *name = archive->names()[vertex];
        return Status::OK();
      };
    }
    EdgeWriter writer(text, style, names);
    RETURN_IF_FAILED(archive->ReadEdges([&](auto edges) { return writer.Write(edges); }));
    return writer.Finish();
  }

  // An archive is read once and in order, and these formats need more.
  Status WriteGraph(ArchiveInput* archive, Output* text) const {
    const ArchiveHeader& header = archive->header();
    const std::span<const std::string> names = archive->names();
    ProgressBar progress;
    LoadOptions load;
    load.codec = Codec::kRaw;
    load.progress = progress.callback();
    ScratchGraph scratch;
    RETURN_IF_FAILED(scratch.Start(header.kind, header.ids, load));
    BulkLoader* const loader = scratch.loader();
    if (header.declared_vertices) loader->Declare(*header.declared_vertices);
    for (const std::string& name : names) RETURN_IF_FAILED(loader->AddName(name));
    RETURN_IF_FAILED(archive->ReadEdges([&](std::span<const Edge> edges) {
      if (header.ids == IdKind::kNumber) return loader->Add(edges);
      std::vector<NamedEdge> named;
      named.reserve(edges.size());
      for (const Edge& edge : edges) named.push_back({names[edge.source], names[edge.target]});
      return loader->AddNamed(named);
    }));
    RETURN_IF_FAILED(scratch.Finish());
    scratch.Unlink();
    progress.Clear();
    RETURN_IF_FAILED(ReleaseInterrupts());
    return format_.Write(scratch.graph(), text);
  }

  std::string archive_;
  std::string file_ = "-";
  ExportFormat format_;
  OverwriteGuard guard_;
  UnpackLimits limits_;
};

}  // namespace

std::unique_ptr<Verb> NewUnpackVerb() { return std::make_unique<UnpackVerb>(); }

}  // namespace tilegraph::tools
