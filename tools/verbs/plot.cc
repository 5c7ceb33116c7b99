#include <filesystem>
#include <numeric>

#include "tools/cli/database.h"
#include "tools/cli/overwrite.h"
#include "tools/report/density.h"
#include "tools/report/graph_report.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class PlotVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "plot";
    syntax->summary = "Draw the adjacency matrix, and what each band of it costs";
    syntax->details =
        "Writes SVG. The cost is that of the out-tiles, without RocksDB's keys and indexes. A "
        "graph "
        "with names is drawn in the order of their ids.";
    syntax->examples = {"tilegraph plot graph.db graph.svg"};
    database_.Declare(syntax);
    syntax->Argument("PICTURE", "An SVG file, or - for standard output", &picture_);
    syntax->Number("--cells", "N", "The most cells on a side; 260 unless given", &cells_);
    guard_.Declare(syntax);
  }

  Status Run(Output* /*out*/) override {
    if (cells_ < 2 || cells_ > 2048) return UsageError("--cells takes a number from 2 to 2048");
    for (const char* extension : {".png", ".jpg", ".jpeg", ".gif", ".pdf"}) {
      if (picture_.ends_with(extension)) {
        return UsageError(
            fmt::format("plot writes SVG, not {}; rsvg-convert converts it", extension));
      }
    }
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(database_, Access::kRead));
    const Graph& graph = *workspace.graph();
    RETURN_IF_FAILED(guard_.Check(picture_, OutputKind::kPicture, database_.path));
    Output file;
    RETURN_IF_FAILED(file.Open(picture_));
    Density density;
    RETURN_IF_FAILED(density.Measure(graph, cells_));
    const uint64_t arcs = std::reduce(density.band_arcs.begin(), density.band_arcs.end());
    const std::filesystem::path folder =
        (std::filesystem::absolute(database_.path) / "").lexically_normal().parent_path();
    file.Write(DensityAsSvg(
        density, fmt::format("{}, graph {}: {}, {} drawn", folder.filename().string(),
                             Excerpt(graph.name()), KindName(graph.kind()), Counted(arcs, "arc"))));
    return file.Commit();
  }

 private:
  DatabaseFlags database_;
  std::string picture_;
  OverwriteGuard guard_;
  uint64_t cells_ = 260;
};

}  // namespace

std::unique_ptr<Verb> NewPlotVerb() { return std::make_unique<PlotVerb>(); }

}  // namespace tilegraph::tools
