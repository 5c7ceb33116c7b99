#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tilegraph/block_compression.h"
#include "tools/cli/progress.h"
#include "tools/report/graph_report.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

constexpr size_t kMostShapesShown = 8;

BlockEstimate TotalOf(const std::vector<BlockEstimate>& estimates) {
  BlockEstimate total;
  total.column_family = "all";
  for (const BlockEstimate& one : estimates) {
    total.sst_bytes += one.sst_bytes;
    total.zstd_bytes += one.zstd_bytes;
    total.tilegraph_bytes += one.tilegraph_bytes;
    total.dictionary_bytes += one.dictionary_bytes;
  }
  return total;
}

std::string EstimatesAsJson(const std::vector<BlockEstimate>& estimates) {
  const auto sizes = [](const BlockEstimate& one, nlohmann::ordered_json object) {
    object["sst_bytes"] = one.sst_bytes;
    object["zstd_bytes"] = one.zstd_bytes;
    object["tilegraph_bytes"] = one.tilegraph_bytes;
    object["dictionary_bytes"] = one.dictionary_bytes;
    return object;
  };
  nlohmann::ordered_json all = sizes(TotalOf(estimates), {});
  for (const BlockEstimate& one : estimates) {
    nlohmann::ordered_json family = sizes(one, {{"name", one.column_family}});
    family["compression_manager"] = one.manager;
    family["compressions"] = one.compressions;
    family["fields"] = one.fields;
    all["column_families"].push_back(std::move(family));
  }
  return all.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

void PrintEstimates(const std::vector<BlockEstimate>& estimates, Output* out) {
  constexpr std::string_view kLine = "{:<20} {:>10} {:>10} {:>10} {:>7}  {}\n";
  const auto line = [&](const BlockEstimate& one, const std::string& note) {
    const double gain =
        static_cast<double>(one.sst_bytes) / static_cast<double>(one.tilegraph_bytes);
    out->Print(kLine, one.column_family, SizeInWords(one.sst_bytes), SizeInWords(one.zstd_bytes),
               SizeInWords(one.tilegraph_bytes),
               one.tilegraph_bytes == 0 ? "-" : fmt::format("{:.1f}x", gain), note);
  };
  out->Print(kLine, "column family", "now", "best zstd", "tilegraph", "gain", "written with");
  for (const BlockEstimate& one : estimates) {
    line(one, fmt::format("{}{}{}", fmt::join(one.compressions, ", "),
                          one.manager.empty() ? "" : "; compression_manager=", one.manager));
  }
  const BlockEstimate total = TotalOf(estimates);
  if (estimates.size() > 1) line(total, "");

  for (const BlockEstimate& one : estimates) {
    if (!one.fields.empty()) out->Print("\nFields of {}:\n", one.column_family);
    for (size_t i = 0; i < std::min(one.fields.size(), kMostShapesShown); ++i)
      out->Print("  {}\n", one.fields[i]);
    if (one.fields.size() > kMostShapesShown)
      out->Print("  and {} more\n", one.fields.size() - kMostShapesShown);
  }
  if (total.sst_bytes == 0) {
    out->Write("\nThere are no table files. What is only in the WAL is not counted.\n");
  } else {
    out->Print("\nWith all files open, tilegraph's dictionaries would take {} of memory.\n",
               SizeInWords(total.dictionary_bytes));
  }
}

class EstimateVerb final : public Verb {
 public:
  void Declare(Syntax* syntax) override {
    syntax->name = "estimate";
    syntax->summary = "Show what block compression would save in any RocksDB database";
    syntax->details =
        "Samples the table files of each column family, and writes nothing. The sizes are those "
        "after a full compaction, with blocks of 16 KiB. Needs RocksDB 10.9 or later.";
    syntax->examples = {"tilegraph estimate /var/lib/store", "tilegraph estimate store --json"};
    syntax->Argument("DB", "The folder of a RocksDB database", &path_);
    syntax->Switch("--json", "One JSON object", &json_);
  }

  Status Run(Output* out) override {
    std::vector<BlockEstimate> estimates;
    RETURN_IF_FAILED(EstimateBlockCompression(path_, ProgressBar().callback(), &estimates));
    json_ ? out->Write(EstimatesAsJson(estimates)) : PrintEstimates(estimates, out);
    return Status::OK();
  }

 private:
  std::string path_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Verb> NewEstimateVerb() { return std::make_unique<EstimateVerb>(); }

}  // namespace tilegraph::tools
