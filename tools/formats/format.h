// The readers of all text formats. Each has a predicate on the start of a file, and a function that
// reads the file. recognition.cc lists them in order of precedence.

#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/formats/collector.h"
#include "tools/formats/input/lines.h"

namespace tilegraph::tools {

inline constexpr size_t kSampleRows = 2000;

// A text of which nothing has been consumed. `sample` and `lines` point into the input's buffer, so
// they are invalid once reading starts.
struct TextFile {
  Input* input;
  const ReaderOptions& options;
  bool is_decoded;  // By --encoding or a byte order mark, which override an XML declaration.

  // The header of the previous table, since only the first part of a split table has one.
  std::vector<std::string>* last_header;

  Sample sample = {};
  std::vector<std::string_view> lines = {};  // Up to kSampleRows, trimmed and without comments.
  std::string extension = {};

  bool has_table_flags() const {
    return options.delimiter || options.header || !options.columns.empty();
  }

  // An error that also shows the first lines.
  Status Refuse(std::string_view problem) const;
};

// Also true for an empty line. `line` is trimmed.
bool IsComment(std::string_view line, const ReaderOptions& options);

// Calls `parse` with each remaining line, trimmed, that is not empty and starts with none of
// `comments`. It returns an error message, or an empty string.
template <typename Parser>
Status ForEachLine(LineReader* lines, std::string_view comments, Collector* collector,
                   Parser parse) {
  for (std::string_view line; collector->status().ok() && lines->NextData(comments, &line);) {
    if (const std::string problem = parse(line); !problem.empty()) {
      RETURN_IF_FAILED(collector->BadLine(*lines, problem));
    }
  }
  RETURN_IF_FAILED(collector->status());
  return lines->status();
}

// The same for the lines of a whole file that are not IsComment().
template <typename Parser>
Status ForEachLine(const TextFile& file, Collector* collector, Parser parse) {
  LineReader lines(file.input);
  return ForEachLine(&lines, "", collector, [&](std::string_view line) {
    return IsComment(line, file.options) ? std::string() : parse(line);
  });
}

template <typename Range, typename Predicate>
bool MostAre(const Range& range, Predicate predicate) {
  return 2 * std::ranges::count_if(range, predicate) > std::ssize(range);
}

// Names if most of `edges` have an end that is not a number.
IdKind InferIdKind(std::span<const NamedEdge> edges);

// Whether `type` is "undirected" or "mutual", in any case. Unset unless it is that or "directed".
std::optional<bool> ParseDirection(std::string_view type);

// "sym", "asym" or "bip" if the first line is KONECT's header, else empty.
std::string GetKonectKind(const TextFile& file);

// Takes the next word of `line` as a vertex from 1 to `vertices`, or else says what is wrong.
bool TakeVertex(std::string_view* line, uint64_t vertices, VertexId* vertex, std::string* problem);

// Sets the current record from the words of `line`. `names` are their properties, and further words
// are named by their position. Returns an error message, or an empty string.
std::string SetValuesFromWords(std::string_view line, std::span<const std::string_view> names,
                               std::optional<PropertyType> type, PropertyBuffer* properties);

// An error if the file has fewer `things` than its header declares.
Status CheckNotShorter(const LineReader& lines, std::string_view things, uint64_t declared,
                       uint64_t found);

// Why the file is not read, or an empty string. The first is for binary data.
std::string DescribeBinaryFile(const TextFile& file);
std::string DescribeForeignFormat(const TextFile& file);

bool IsMatrixMarket(const TextFile& file);
bool IsMatrixMarketWithoutBanner(const TextFile& file);
Status ReadMatrixMarket(const TextFile& file, Collector* collector);

// PACE's .gr files are a dialect of it.
bool IsDimacs(const TextFile& file);
Status ReadDimacs(const TextFile& file, Collector* collector);

bool IsMetis(const TextFile& file);
Status ReadMetis(const TextFile& file, Collector* collector);

// N-Quads too.
bool IsNTriples(const TextFile& file);
Status ReadNTriples(const TextFile& file, Collector* collector);

// 1 -> 2, a -- b, 1: 2 3 and 1 [2, 3].
bool HasArrows(const TextFile& file);
Status ReadArrows(const TextFile& file, Collector* collector);

bool IsGraphMl(const TextFile& file);
Status ReadGraphMl(const TextFile& file, Collector* collector);

bool IsGexf(const TextFile& file);
Status ReadGexf(const TextFile& file, Collector* collector);

bool IsGml(const TextFile& file);
Status ReadGml(const TextFile& file, Collector* collector);

bool IsPajek(const TextFile& file);
Status ReadPajek(const TextFile& file, Collector* collector);

bool IsTgf(const TextFile& file);
Status ReadTgf(const TextFile& file, Collector* collector);

bool IsLgl(const TextFile& file);
Status ReadLgl(const TextFile& file, Collector* collector);

// NetworkX's multiline adjacency list.
bool IsMultiline(const TextFile& file);
Status ReadMultiline(const TextFile& file, Collector* collector);

// These two are converted to tab-separated rows, and then read as tables.
bool IsMarkdown(const TextFile& file);
Status ReadMarkdown(const TextFile& file, Collector* collector);
bool HasTuples(const TextFile& file);
Status ReadTuples(const TextFile& file, Collector* collector);

// Edge lists, CSV, triples, adjacency lists and dense matrices. A `format_name` that is not empty
// replaces the name in the summary.
Status ReadTable(const TextFile& file, std::string_view format_name, Collector* collector);

// Export writes these comments where a file would otherwise be read differently.
inline constexpr std::string_view kNamesComment = "# tilegraph: names";
inline constexpr std::string_view kListsComment = "# tilegraph: adjacency lists";
inline constexpr std::string_view kNameListsComment = "# tilegraph: adjacency lists of names";
inline constexpr std::string_view kShiftedIdsComment = "% tilegraph: each id is written plus 1";
inline constexpr std::string_view kMetisComment = "% tilegraph: METIS";
inline constexpr std::string_view kGraphMlNamesComment = "<!-- tilegraph: names -->";
inline constexpr std::string_view kGraphMlTypePrefix = "tilegraph.";  // tilegraph.timestamp.0

// Whether the file starts with one of the first three comments, or with the header of an export.
bool HasExportComment(const TextFile& file);
bool HasExportHeader(const TextFile& file);

}  // namespace tilegraph::tools
