#include "tools/bench/report.h"

#include <cmath>
#include <optional>
#include <string_view>

#include <fmt/core.h>

namespace tilegraph::bench {
namespace {

constexpr std::string_view kTableLine = "{:<36} {:<20} {:>12} {:>9} {:>9} {:>12}{}\n";

std::optional<double> SpeedBeside(std::string_view store, const Row& row,
                                  std::span<const Row> rows) {
  for (const Row& other : rows) {
    if (other.workload == row.workload && other.store == store) {
      return row.tally.rate() / other.tally.rate();
    }
  }
  return std::nullopt;
}

double CpuMicroseconds(const Tally& tally) {
  return 1e6 * tally.cpu_seconds / static_cast<double>(tally.operations);
}

std::string Rounded(double value) {
  return fmt::format("{:.{}f}", value, value >= 1000 ? 0 : value >= 1 ? 2 : 3);
}

std::string JsonMember(std::string_view key, double value) {
  return fmt::format(", \"{}\": {}", key,
                     std::isfinite(value) ? fmt::format("{:.9g}", value) : "null");
}

}  // namespace

double Row::GetValue(std::string_view key) const {
  for (const auto& [name, value] : extras) {
    if (name == key) return value;
  }
  return std::nan("");
}

std::string TableHeader() {
  return fmt::format(kTableLine, "workload", "store", "ops/s", "cpu us/op", "/edge-key",
                     "/vertex-list", "");
}

std::string TableLines(std::span<const Row> rows) {
  std::string lines;
  for (const Row& row : rows) {
    const auto beside = [&](std::string_view store) {
      const std::optional<double> ratio = SpeedBeside(store, row, rows);
      return ratio ? Rounded(*ratio) : "-";
    };
    std::string extras;
    for (const auto& [key, value] : row.extras) extras += "  " + key + "=" + Rounded(value);
    lines += fmt::format(kTableLine, row.workload, row.store, Rounded(row.tally.rate()),
                         Rounded(CpuMicroseconds(row.tally)), beside("edge-key"),
                         beside("vertex-list"), extras);
  }
  return lines;
}

// No name of a workload or store holds a character that JSON would have to escape.
std::string Json(std::span<const Row> rows) {
  std::string json = "[";
  for (const Row& row : rows) {
    json += fmt::format("{}\n  {{\"workload\": \"{}\", \"store\": \"{}\"",
                        &row == rows.data() ? "" : ",", row.workload, row.store);
    json += JsonMember("ops_per_s", row.tally.rate());
    json += JsonMember("operations", static_cast<double>(row.tally.operations));
    json += JsonMember("cpu_us_per_op", CpuMicroseconds(row.tally));
    if (const auto ratio = SpeedBeside("edge-key", row, rows)) {
      json += JsonMember("ratio_to_edge_key", *ratio);
    }
    if (const auto ratio = SpeedBeside("vertex-list", row, rows)) {
      json += JsonMember("ratio_to_vertex_list", *ratio);
    }
    for (const auto& [key, value] : row.extras) json += JsonMember(key, value);
    json += "}";
  }
  return json + "\n]\n";
}

}  // namespace tilegraph::bench
