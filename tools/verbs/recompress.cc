#include "tilegraph/block_compression.h"
#include "tools/cli/progress.h"
#include "tools/report/graph_report.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

class RecompressVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "recompress";
    syntax->summary = "Rewrite any closed RocksDB database with another block compression";
    syntax->details =
        "A host without libtilegraph cannot read the blocks of --with tilegraph. --with zstd or "
        "lz4 "
        "is the way back out. The data and all other options stay as they are. If it is "
        "interrupted or killed, nothing is lost: run it again. Needs RocksDB 10.9 or later.";
    syntax->examples = {"tilegraph recompress /var/lib/store --with tilegraph",
                        "tilegraph recompress /var/lib/store --with lz4"};
    syntax->Argument("DB", "The folder of a RocksDB database", &path_);
    syntax
        ->Choice("--with", "METHOD", "The compression",
                 {{"tilegraph", BlockCompression::kTilegraph},
                  {"zstd", BlockCompression::kZstd},
                  {"lz4", BlockCompression::kLz4}},
                 &options_.with)
        .required = true;
    syntax->Text("--wal-dir", "FOLDER", "Where the WAL is, if that is outside the database",
                 &options_.wal_dir);
  }

  Status Run(Output* out) override {
    ProgressBar bar;
    options_.progress = bar.callback();
    RecompressSummary summary;
    RETURN_IF_FAILED(Recompress(path_, options_, &summary));
    bar.Clear();
    out->Print("The table files took {}, and now take {}.\n", SizeInWords(summary.bytes_before),
               SizeInWords(summary.bytes_after));
    out->Write(options_.with == BlockCompression::kTilegraph
                   ? "A host without libtilegraph, or on a RocksDB before 10.9, cannot read them.\n"
                     "To go back, run tilegraph recompress --with zstd or --with lz4.\n"
                   : "They are in RocksDB's own format, so their host needs no plugin for them.\n");
    return Status::OK();
  }

 private:
  std::string path_;
  RecompressOptions options_;
};

}  // namespace

std::unique_ptr<Verb> NewRecompressVerb() { return std::make_unique<RecompressVerb>(); }

}  // namespace tilegraph::tools
