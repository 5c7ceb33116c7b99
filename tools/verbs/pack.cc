#include <fmt/core.h>

#include "tools/archives/file_packer.h"
#include "tools/cli/database.h"
#include "tools/cli/graphs.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/overwrite.h"
#include "tools/cli/progress.h"
#include "tools/formats/reader_flags.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class PackVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "pack";
    syntax->summary = "Write a whole graph to one small archive";
    syntax->details =
        "The archive keeps the edges, their direction, the declared vertices and the names. "
        "unpack and import read it. A graph too large for --memory is packed in independent parts.";
    syntax->examples = {"tilegraph pack edges.txt graph.tga --undirected",
                        "tilegraph pack graph.db graph.tga --method ugc --k 2"};
    syntax->Argument("FILE|DB", "A graph file, - for standard input, or a database's folder",
                     &source_.path);
    syntax->Argument("ARCHIVE", "The file to write, or - for standard output", &archive_);
    std::vector<std::pair<std::string, ArchiveMethod>> methods;
    for (const ArchiveMethod method : {ArchiveMethod::kTriadic, ArchiveMethod::kUgc,
                                       ArchiveMethod::kRec, ArchiveMethod::kBernoulli}) {
      methods.emplace_back(ArchiveMethodName(method), method);
    }
    syntax->Choice("--method", "M", "How to code the edges; triadic unless given", methods,
                   &options_.method);
    syntax->Choice<std::optional<unsigned>>(
        "--k", "K", "ugc: the side of a submatrix; the best unless given",
        {{"1", 1}, {"2", 2}, {"3", 3}, {"4", 4}, {"best", 0}}, &side_);
    syntax->Switch("--laplace", "ugc: Laplace's estimator in place of KT", &options_.ugc.laplace);
    syntax->Number("--block-bits", "N", "bernoulli: the block method, with blocks of up to 4096",
                   &block_bits_);
    syntax->Size("--memory", "For packing, and so for unpacking; 1G unless given",
                 &options_.memory_bytes);
    syntax->Switch("--drop-properties", "Pack a graph that has edge properties without them",
                   &options_.drop_properties);
    guard_.Declare(syntax);
    source_.DeclareSelection(syntax);
    DeclareReaderFlags(syntax, &reader_);
  }

  Status Run(Output* /*out*/) override {
    RETURN_IF_FAILED(SettleOptions());
    RETURN_IF_FAILED(guard_.Check(archive_, OutputKind::kArchive, source_.path));
    Output archive;
    RETURN_IF_FAILED(archive.Open(archive_));
    if (archive.is_terminal()) return UsageError("an archive is not for a terminal; name a file");

    ProgressBar progress;
    uint64_t bytes = 0;
    const ByteSink sink = [&](std::string_view next) {
      archive.Write(next);
      bytes += next.size();
      return archive.status().ok() ? progress.Update("packing", bytes, 0) : archive.status();
    };
    const bool from_database = source_.names_folder();
    RETURN_IF_FAILED(from_database ? PackDatabase(sink) : PackFile(sink, &progress));
    RETURN_IF_FAILED(archive.Commit());
    progress.Clear();

    std::string outcome = fmt::format("{} packed into {} bytes by {}", Counted(edges_, "edge"),
                                      bytes, ArchiveMethodName(options_.method));
    if (edges_ > 0) {
      outcome += fmt::format(", {:.2f} bits an edge",
                             8 * static_cast<double>(bytes) / static_cast<double>(edges_));
    }
    Notice(from_database ? outcome : SummaryLine(summary_, outcome));
    return Status::OK();
  }

 private:
  Status SettleOptions() {
    if ((side_ || options_.ugc.laplace) && options_.method != ArchiveMethod::kUgc) {
      return UsageError("--k and --laplace need --method ugc");
    }
    if (block_bits_ != 0 && options_.method != ArchiveMethod::kBernoulli) {
      return UsageError("--block-bits needs --method bernoulli");
    }
    if (block_bits_ > kMaxBernoulliBlockBits) {
      return UsageError(fmt::format("--block-bits is at most {}", kMaxBernoulliBlockBits));
    }
    if (options_.memory_bytes < kLeastPackMemory) {
      return Status::InvalidArgument(
          fmt::format("packing needs --memory {}M or more", kLeastPackMemory >> 20));
    }
    options_.ugc.k = side_.value_or(0);
    options_.bernoulli.block_bits = static_cast<uint32_t>(block_bits_);
    return Status::OK();
  }

  Status PackDatabase(const ByteSink& sink) {
    RETURN_IF_FAILED(ReleaseInterrupts());
    Workspace workspace;
    RETURN_IF_FAILED(workspace.OpenGraph(source_, Access::kRead));
    const bool undirected = workspace.graph()->kind() == GraphKind::kUndirected;
    if (reader_.undirected.value_or(undirected) != undirected) {
      return Status::InvalidArgument(fmt::format("the graph in {} is {}directed, and is packed so",
                                                 source_.path, undirected ? "un" : ""));
    }
    if (!options_.drop_properties)
      RETURN_IF_FAILED(CheckHasNoProperties(*workspace.graph(), "an archive"));
    return PackGraph(*workspace.graph(), options_, sink, &edges_);
  }

  Status PackFile(const ByteSink& sink, ProgressBar* progress) {
    if (!source_.graph.empty() || !source_.column_family.empty()) {
      return UsageError("--graph and --column-family are for packing a database");
    }
    reader_.progress = progress->callback();
    reader_.AllowArchiveMemory(options_.memory_bytes);
    FilePacker packer(options_, progress->callback());
    RETURN_IF_FAILED(ReadGraphFiles({source_.path}, reader_, &packer, &summary_));
    return packer.Finish(summary_.declared, sink, &edges_);
  }

  DatabaseFlags source_;
  std::string archive_;
  OverwriteGuard guard_;
  PackOptions options_;
  std::optional<unsigned> side_;
  uint64_t block_bits_ = 0;
  ReaderOptions reader_;
  ReadSummary summary_;
  uint64_t edges_ = 0;
};

}  // namespace

std::unique_ptr<Verb> NewPackVerb() { return std::make_unique<PackVerb>(); }

}  // namespace tilegraph::tools
