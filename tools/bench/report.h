// The benchmark's results, as a table or as JSON.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tools/bench/race.h"

namespace tilegraph::bench {

struct Row {
  std::string workload;
  std::string store;
  Tally tally;
  std::vector<std::pair<std::string, double>> extras = {};

  void Add(std::string key, double value) { extras.emplace_back(std::move(key), value); }

  // The value that was added under `key`, or NaN.
  double GetValue(std::string_view key) const;
};

using Rows = std::vector<Row>;

// Both set each rate beside those of the stores "edge-key" and "vertex-list", if they ran.
std::string TableHeader();
std::string TableLines(std::span<const Row> rows);
std::string Json(std::span<const Row> rows);

}  // namespace tilegraph::bench
