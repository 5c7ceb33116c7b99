// % comments
// VERTICES EDGES [FLAGS [WEIGHTS]]
// [SIZE] [WEIGHT...] NEIGHBOUR [EDGE_WEIGHT] ...      one line for each vertex, empty or not
//
// The three digits of FLAGS tell of sizes, vertex weights and edge weights. Each edge stands in the
// lines of both its ends.

#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include "tools/formats/format.h"
#include "tools/formats/numbers.h"
#include "tools/generate/random.h"

namespace tilegraph::tools {
namespace {

struct MetisHeader {
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t vertex_values = 0;
  bool edge_weights = false;
};

bool IsMetisComment(std::string_view line) {
  return line.starts_with('%') || line.starts_with('#');
}

std::optional<MetisHeader> ParseMetisHeader(std::string_view line) {
  const std::vector<std::string_view> words = LeadingWords(line);
  if (words.size() < 2 || words.size() > 4) return std::nullopt;
  uint64_t numbers[4] = {};
  for (size_t i = 0; i < words.size(); ++i) {
    const std::optional<uint64_t> number = ParseCount(words[i]);
    if (!number) return std::nullopt;
    numbers[i] = *number;
  }
  const auto [vertices, edges, flags, weights] = numbers;
  if (flags > 111 || flags / 10 % 10 > 1 || flags % 10 > 1) return std::nullopt;
  if (edges > UINT64_MAX / 2 || weights > kMaxLineBytes) return std::nullopt;
  const uint64_t values = flags / 100 + flags / 10 % 10 * std::max<uint64_t>(weights, 1);
  return MetisHeader{vertices, edges, values, flags % 10 == 1};
}

// Calls `take` with each neighbour, up to the first problem.
template <typename Take>
bool ParseMetisRow(const MetisHeader& header, std::string_view line, std::string* problem,
                   Take take) {
  const auto take_weight = [&] {
    if (LooksNumeric(TakeWord(&line))) return true;
    *problem = "a weight that the header declares is missing";
    return false;
  };
  for (uint64_t i = 0; i < header.vertex_values; ++i) {
    if (!take_weight()) return false;
  }
  for (VertexId neighbor = 0; !line.empty(); take(neighbor)) {
    if (!TakeVertex(&line, header.vertices, &neighbor, problem)) return false;
    if (header.edge_weights && !take_weight()) return false;
  }
  return true;
}

Status ReadMetisRows(const MetisHeader& header, VertexId shift, LineReader* lines,
                     Collector* collector) {
  VertexId vertex = 0;
  uint64_t entries = 0;
  uint64_t loops = 0;
  uint64_t balance = 0;  // The hash of an edge is added at one end and taken away at the other.
  const auto take = [&](VertexId neighbor) {
    const auto [low, high] = std::minmax(vertex, neighbor);
    const uint64_t hash = SplitMix::Mix(SplitMix::Mix(low) + high);
    if (vertex <= neighbor) collector->Add(vertex - shift, neighbor - shift);
    if (vertex != neighbor) balance += vertex < neighbor ? hash : -hash;
    loops += vertex == neighbor ? 1 : 0;
    ++entries;
  };
  std::string problem;
  for (std::string_view line; collector->status().ok() && lines->Next(&line);) {
    line = Trim(line);
    if (IsMetisComment(line) || (line.empty() && vertex == header.vertices)) continue;
    if (vertex++ == header.vertices) {
      return lines->Error(fmt::format("the header declares only {} vertices", header.vertices));
    }
    if (!ParseMetisRow(header, line, &problem, take)) {
      RETURN_IF_FAILED(collector->BadLine(*lines, problem));
    }
  }
  RETURN_IF_FAILED(collector->status());
  const bool all_edges = entries == 2 * header.edges || entries + loops == 2 * header.edges;
  // An empty last row cannot be seen if the file lacks its final line end.
  if (all_edges && vertex + 1 == header.vertices) ++vertex;
  RETURN_IF_FAILED(CheckNotShorter(*lines, "vertices", header.vertices, vertex));
  if (collector->bad_lines() > 0 || (all_edges && balance == 0)) return Status::OK();
  if (balance == 0 || entries != 2 * header.edges) {
    return lines->input().Error(
        fmt::format("the METIS header declares {} edges, but the rows list {} ends of edges",
                    header.edges, entries));
  }
  return lines->input().Error("an edge is missing from the METIS row of one of its ends");
}

}  // namespace

// METIS has no signature. It is identified by rows that confirm each other's edges.
bool IsMetis(const TextFile& file) {
  std::string_view rest = file.sample.text;
  std::string_view line;
  while (!rest.empty() && (line.empty() || IsMetisComment(line))) {
    line = Trim(TakeLine(&rest));
    if (line == kShiftedIdsComment || line == kMetisComment) return true;
  }
  const std::optional<MetisHeader> header = ParseMetisHeader(line);
  if (!header || file.has_table_flags()) return false;
  const size_t header_width = LeadingWords(line).size();
  VertexId row_count = 0;
  uint64_t error_count = 0;
  uint64_t ragged_count = 0;  // Rows of another width than the header, which no edge list has.
  uint64_t mirrored_count = 0;
  std::vector<Edge> entries;
  for (std::string problem; !rest.empty();) {
    line = Trim(TakeLine(&rest));
    if (IsMetisComment(line) || (line.empty() && row_count >= header->vertices)) continue;
    const auto take = [&](VertexId neighbor) { entries.push_back({row_count, neighbor}); };
    if (++row_count > header->vertices || !ParseMetisRow(*header, line, &problem, take))
      ++error_count;
    if (!line.empty() && LeadingWords(line).size() != header_width) ++ragged_count;
  }
  std::ranges::sort(entries);
  for (const auto& [vertex, neighbor] : entries) {
    if (neighbor > row_count || neighbor == vertex) continue;
    ++(std::ranges::binary_search(entries, Edge{neighbor, vertex}) ? mirrored_count : error_count);
  }
  if (IsOneOf(file.extension, {"graph", "metis"}) && (error_count == 0 || ragged_count > 0))
    return true;
  // A damaged file should get METIS's error.
  constexpr uint64_t kMinSignificantCount = 8;
  if (mirrored_count >= kMinSignificantCount + 4 * error_count) return true;
  const bool adds_up = row_count + 1 >= header->vertices && entries.size() == 2 * header->edges;
  return error_count == 0 && ((mirrored_count > 0 && (adds_up || ragged_count > 0)) ||
                              (row_count > 1 && 2 * ragged_count > row_count));
}

Status ReadMetis(const TextFile& file, Collector* collector) {
  LineReader lines(file.input);
  VertexId shift = 0;
  for (std::string_view line; lines.Next(&line);) {
    line = Trim(line);
    if (line == kShiftedIdsComment) shift = 1;
    if (line.empty() || IsMetisComment(line)) continue;
    const std::optional<MetisHeader> header = ParseMetisHeader(line);
    if (!header) return lines.Error("expected the METIS header \"VERTICES EDGES [FLAGS]\"");
    RETURN_IF_FAILED(collector->StartFile(
        lines.input(),
        {"METIS", "the number of each row, and each entry in it", {.undirected = true}}));
    collector->Declare({1 - shift, header->vertices});
    if (header->edge_weights || header->vertex_values > 0) collector->Remark(kIgnoredWeights);
    return ReadMetisRows(*header, shift, &lines, collector);
  }
  RETURN_IF_FAILED(lines.status());
  return lines.input().Error("the file has no METIS header");
}

}  // namespace tilegraph::tools
