#include "tools/cli/database.h"
#include "tools/cli/file_changes.h"
#include "tools/cli/import_preview.h"
#include "tools/cli/loader_sink.h"
#include "tools/cli/progress.h"
#include "tools/cli/reorder_flag.h"
#include "tools/cli/split_relations.h"
#include "tools/formats/reader_flags.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class ImportVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "import";
    syntax->summary = "Load graph files into a new graph, or on top of an existing one";
    syntax->details =
        "Reads edge lists, CSV, triples, adjacency lists, matrices, GraphML, GEXF, GML, Pajek, "
        "METIS, DIMACS and archives, compressed or not, in any order and of any size. A file that "
        "does not say otherwise is directed. If anything fails, the graph stays as it was.";
    syntax->examples = {"tilegraph import graph.db edges.txt.gz --undirected",
                        "tilegraph import graph.db calls.csv --columns caller,callee",
                        "tilegraph import graph.db mails.csv --properties all --edge-key time",
                        "tilegraph import graph.db facts.nt --split-relations --dry-run"};
    database_.Declare(syntax);
    syntax->Arguments("FILE", "A graph file, or - for standard input", &files_).waived = &dry_run_;
    syntax->Switch("--dry-run",
                   "Show how the files are read, and change nothing; DB may be left out",
                   &dry_run_);
    syntax->Switch("--out-only", "Half the size for a directed graph, but no --in queries",
                   &out_only_);
    DeclarePropertyFlags(syntax, &reader_.properties);
    DeclareReaderFlags(syntax, &reader_);
    syntax->Switch("--split-relations",
                   "Make a graph of each relation; --graph G calls them G/NAME",
                   &reader_.split_relations);
    syntax->Size("--memory", "For sorting, 1G unless given; the rest spills into DB",
                 &load_.memory_bytes);
    reorder_.Declare(syntax);
    database_.DeclarePolicy(syntax);
  }

  Status Run(Output* out) override {
    if (out_only_ && reader_.undirected == true) {
      return UsageError("--out-only and --undirected exclude each other");
    }
    if (reader_.split_relations && !reader_.properties.empty()) {
      return UsageError(
          "--split-relations takes no properties; import each relation with --relation and "
          "--graph");
    }
    if (files_.empty()) files_ = {std::exchange(database_.path, "")};
    RETURN_IF_FAILED(CheckReadable(files_));
    reader_.AllowArchiveMemory(load_.memory_bytes);
    if (dry_run_) return PreviewImport(database_, files_, reader_, out_only_, out);

    ProgressBar progress;
    reader_.progress = load_.progress = progress.callback();
    load_.codec = database_.codec;
    reorder_.Apply(&load_);
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(database_, Access::kCreate));
    std::string report;
    RETURN_IF_FAILED(reader_.split_relations ? ImportRelations(files_, reader_, load_, out_only_,
                                                               database_.graph, &workspace, &report)
                                             : ImportGraph(&workspace, &report));
    RETURN_IF_FAILED(workspace.Close());
    progress.Clear();
    reorder_.SayIfLeftOut();
    Notice(report);
    return Status::OK();
  }

 private:
  Status ImportGraph(Workspace* workspace, std::string* report) {
    RETURN_IF_FAILED(FitOptionsToGraph(*workspace, /*adds_edges=*/true, &reader_));
    LoaderSink sink(workspace, load_, out_only_);
    ReadSummary read;
    std::string outcome;
    RETURN_IF_FAILED(ReadGraphFiles(files_, reader_, &sink, &read));
    RETURN_IF_FAILED(sink.Finish(read, &outcome));
    *report = "imported " + SummaryLine(read, outcome);
    return Status::OK();
  }

  DatabaseFlags database_;
  std::vector<std::string> files_;
  ReaderOptions reader_;
  LoadOptions load_;
  ReorderFlag reorder_;
  bool out_only_ = false;
  bool dry_run_ = false;
};

}  // namespace

std::unique_ptr<Verb> NewImportVerb() { return std::make_unique<ImportVerb>(); }

}  // namespace tilegraph::tools
