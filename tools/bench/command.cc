#include "tools/bench/command.h"

#include <algorithm>
#include <cstdlib>
#include <iterator>

#include <fmt/core.h>

#include "tools/bench/properties/record_file.h"
#include "tools/bench/split.h"
#include "tools/bench/workloads/workloads.h"
#include "tools/cli/interrupt.h"
#include "tools/formats/edge_list.h"
#include "tools/formats/reader_flags.h"

namespace tilegraph::bench {
namespace {

std::string WorkloadNames(bool by_default) {
  std::string names;
  for (const Workload& workload : kWorkloads) {
    if (workload.by_default != by_default) continue;
    names += fmt::format("{}{}", names.empty() ? "" : ", ", workload.name);
  }
  return names;
}

Status ParsePositiveNumber(const std::string& text, std::string_view expected, double* number) {
  char* end = nullptr;
  *number = std::strtod(text.c_str(), &end);
  if (*end == '\0' && *number > 0 && *number < 1e6) return Status::OK();
  return Status::InvalidArgument(fmt::format("expected {}", expected));
}

class BenchCommand final : public tools::Verb {
 public:
  BenchCommand() {
    const char* const temporary = std::getenv("TMPDIR");
    options_.folder = temporary != nullptr && *temporary != '\0' ? temporary : "/tmp";
    std::copy_if(std::begin(kWorkloads), std::end(kWorkloads), std::back_inserter(workloads_),
                 [](const Workload& workload) { return workload.by_default; });
  }

  void Declare(tools::Syntax* syntax) override {
    syntax->name = "tilegraph-bench";
    syntax->summary = "Time tilegraph beside the usual RocksDB layouts of a graph";
    syntax->details =
        "All stores run in this process with the same cache size, WAL setting and operations, and "
        "their answers are checked against each other.";
    syntax->examples = {
        "tilegraph-bench edges.txt --undirected --quick",
        "tilegraph-bench edges.txt --workloads neighbors --stores tilegraph:lz4,tilegraph:kt:2048",
        "tilegraph-bench --workloads churn --ids hashed --stores tilegraph,edge-key"};
    syntax->OptionalArgument(
        "FILE", "A graph file, as for tilegraph import; generated workloads need none", &path_);
    syntax->Option(
        "--workloads", "A,B",
        fmt::format("Unless given: {}. Also: {}", WorkloadNames(true), WorkloadNames(false)),
        [this](const std::string& names) { return ChooseWorkloads(names); });
    syntax->Option("--stores", "A,B",
                   "Unless given: tilegraph, edge-key, vertex-list. All: " + StoreNames(),
                   [this](const std::string& names) { return ChooseStores(names); });
    syntax->Switch("--quick", "Take at most about 3 seconds for a workload", &options_.quick);
    syntax->Switch("--json", "Print a JSON list instead of a table", &json_);
    syntax->Switch("--out-only", "Keep a directed graph in one direction only", &out_only_);
    syntax->Option("--seconds", "S", "Stop each measurement after this long",
                   [this](const std::string& text) {
                     return ParsePositiveNumber(text, "a number of seconds, such as 0.5 or 60",
                                                &options_.seconds.emplace());
                   });
    syntax->Option("--scale", "F", "Multiply the size of the generated workloads by this",
                   [this](const std::string& text) {
                     return ParsePositiveNumber(text, "a positive factor, such as 0.01 or 10",
                                                &options_.scale);
                   });
    syntax->Size("--cache", "Each store's block cache; unless given, large enough for all data",
                 &options_.cache_bytes);
    syntax->Text("--policy", "OPTIONS", "tilegraph's compression policy",
                 &options_.settings.policy);
    syntax->Text("--baseline-options", "OPTIONS",
                 "RocksDB column family options for the other stores",
                 &options_.settings.baseline_options);
    syntax->Number("--hub-degree", "N", "For the hub workloads; 5000000 unless given",
                   &options_.hub_degree);
    syntax->Text("--dir", "FOLDER", "Where the databases are made; $TMPDIR unless given",
                 &options_.folder);
    options_.blocks.Declare(syntax);
    tools::DeclareReaderFlags(syntax, &reader_);
    tools::DeclarePropertyFlags(syntax, &reader_.properties);
    DeclareIdSchemes(syntax);
  }

  Status Run(tools::Output* out) override {
    if (options_.hub_degree == 0 || options_.hub_degree > UINT32_MAX) {
      return tools::UsageError("--hub-degree must be from 1 to 2^32 - 1");
    }
    std::optional<Dataset> dataset;
    if (out_only_) options_.settings.kind = GraphKind::kDirectedOutOnly;
    if (!path_.empty()) RETURN_IF_FAILED(ReadDataset(&dataset));
    for (const Workload& workload : workloads_) {
      if (workload.needs_file && !dataset) {
        return tools::UsageError(fmt::format("the workload {} needs a FILE", workload.name));
      }
    }
    Arena arena(options_, std::move(dataset));

    tools::CatchInterrupts();
    Rows all_rows;
    for (const Workload& workload : workloads_) {
      Rows rows;
      RETURN_IF_FAILED(RunWorkload(workload, &arena, &rows));
      if (!json_) {
        out->Write((all_rows.empty() ? TableHeader() : "") + TableLines(rows));
        RETURN_IF_FAILED(out->Flush());
      }
      all_rows.insert(all_rows.end(), rows.begin(), rows.end());
    }
    if (json_) out->Write(Json(all_rows));
    return Status::OK();
  }

 private:
  // The reader has declared --ids for how a file spells its ids. This adds the schemes to it.
  void DeclareIdSchemes(tools::Syntax* syntax) {
    tools::Syntax own;
    const tools::Parameter& schemes =
        own.Choice<std::optional<IdScheme>>("", "", "",
                                            {{"published", IdScheme::kPublished},
                                             {"hashed", IdScheme::kHashed},
                                             {"tagged", IdScheme::kTagged},
                                             {"snowflake", IdScheme::kSnowflake}},
                                            &options_.ids);
    tools::Parameter& ids =
        *std::ranges::find(syntax->parameters, "--ids", &tools::Parameter::name);
    ids.help += ", or which ids replace them";
    ids.choices.insert(ids.choices.end(), schemes.choices.begin(), schemes.choices.end());
    // Each setter ignores the other's choices.
    ids.set = [set_kind = ids.set, set_scheme = schemes.set](const std::string& given) {
      RETURN_IF_FAILED(set_kind(given));
      return set_scheme(given);
    };
  }

  Status ReadDataset(std::optional<Dataset>* dataset) {
    if (!reader_.properties.empty()) RETURN_IF_FAILED(ReadRecordFile(path_, reader_, &options_));
    reader_.properties = {};
    tools::EdgeList list;
    RETURN_IF_FAILED(tools::ReadEdgeList({path_}, reader_, &list));
    if (list.edges.empty()) return Status::InvalidArgument(path_ + " has no edges to measure");
    if (list.summary.shape.undirected) {
      if (out_only_) return tools::UsageError("--out-only is for directed graphs");
      options_.settings.kind = GraphKind::kUndirected;
    }
    RelabelEdges(options_.ids.value_or(IdScheme::kPublished), list.edges);
    dataset->emplace(std::move(list.edges), options_.settings.kind);
    return Status::OK();
  }

  static Status RunWorkload(const Workload& workload, Arena* arena, Rows* rows) {
    arena->StartWorkload();
    if (const Status status = workload.run(arena, rows); !status.ok()) {
      return Status::Aborted(fmt::format("{}: {}", workload.name, tools::Describe(status)));
    }
    for (Row& row : *rows) {
      if (row.workload.empty()) row.workload = workload.name;
    }
    return Status::OK();
  }

  Status ChooseWorkloads(const std::string& names) {
    workloads_.clear();
    for (const std::string& name : SplitAt(',', names)) {
      const Workload* const found =
          std::find_if(std::begin(kWorkloads), std::end(kWorkloads),
                       [&name](const Workload& workload) { return workload.name == name; });
      if (found == std::end(kWorkloads)) {
        return Status::InvalidArgument(fmt::format("there is no workload {}; choose from {}, {}",
                                                   tools::Excerpt(name), WorkloadNames(true),
                                                   WorkloadNames(false)));
      }
      workloads_.push_back(*found);
    }
    return Status::OK();
  }

  Status ChooseStores(const std::string& names) {
    options_.stores = SplitAt(',', names);
    std::unique_ptr<GraphStore> store;
    for (const std::string& name : options_.stores) RETURN_IF_FAILED(NewStore(name, {}, &store));
    return Status::OK();
  }

  std::string path_;
  tools::ReaderOptions reader_;
  BenchOptions options_;
  std::vector<Workload> workloads_;
  bool json_ = false;
  bool out_only_ = false;
};

}  // namespace

std::unique_ptr<tools::Verb> NewBenchCommand() { return std::make_unique<BenchCommand>(); }

}  // namespace tilegraph::bench
