// %%MatrixMarket matrix coordinate FIELD SYMMETRY
// % comments
// ROWS COLUMNS ENTRIES
// ROW COLUMN [VALUE]      once for each entry; a symmetric matrix lists one triangle
//
// With "array" for "coordinate", ENTRIES is missing, and each line has a VALUE, column by column.

#include <algorithm>

#include <fmt/core.h>

#include "tools/formats/format.h"
#include "tools/formats/numbers.h"

namespace tilegraph::tools {
namespace {

struct MatrixHeader {
  bool symmetric = false;
  std::vector<std::string_view> value_names = {"weight"};
  std::optional<PropertyType> value_type;
  size_t first_negated_value = SIZE_MAX;  // The values from here on change sign in the transpose.
  bool is_array = false;
  bool has_diagonal = true;
  VertexId shift = 0;
  uint64_t rows = 0;
  uint64_t columns = 0;
  uint64_t entries = 0;
};

// Some collections write the banner with a single %.
bool IsMatrixBanner(std::string_view line) {
  const std::string word = ToLower(TakeWord(&line));
  return word.find("%matrixmarket") != word.npos;
}

Status ParseMatrixBanner(const LineReader& lines, std::string_view line, MatrixHeader* header) {
  const std::string lower = ToLower(line);
  const std::vector<std::string_view> words = LeadingWords(lower);
  if (words.size() < 5 || words[1] != "matrix" || !IsOneOf(words[2], {"coordinate", "array"})) {
    return lines.Error("expected \"matrix coordinate FIELD SYMMETRY\" in the banner " +
                       Excerpt(line));
  }
  header->is_array = words[2] == "array";
  header->has_diagonal = words[4] != "skew-symmetric";
  if (words[3] == "complex") header->value_names = {"real", "imaginary"};
  if (words[3] == "integer") header->value_type = PropertyType::kInt64;
  if (IsOneOf(words[3], {"real", "double", "complex"})) header->value_type = PropertyType::kFloat64;
  if (words[4] == "skew-symmetric") header->first_negated_value = 0;
  if (words[4] == "hermitian" && words[3] == "complex") header->first_negated_value = 1;
  header->symmetric =
      words[4] == "symmetric" || words[4] == "skew-symmetric" || words[4] == "hermitian";
  if (header->symmetric || words[4] == "general") return Status::OK();
  return lines.Error("the symmetry " + Excerpt(words[4]) + " is unknown");
}

Status ReadMatrixHeader(LineReader* lines, MatrixHeader* header) {
  for (std::string_view line; lines->Next(&line);) {
    line = Trim(line);
    if (IsMatrixBanner(line)) RETURN_IF_FAILED(ParseMatrixBanner(*lines, line, header));
    if (line == kShiftedIdsComment) header->shift = 1;
    if (line.empty() || line[0] == '%' || line[0] == '#') continue;
    const auto rows = ParseCount(TakeWord(&line));
    const auto columns = ParseCount(TakeWord(&line));
    const auto entries = header->is_array ? 0 : ParseCount(TakeWord(&line));
    if (!rows || !columns || !entries) {
      return lines->Error("expected the numbers of rows, columns and entries");
    }
    if (header->symmetric && *rows != *columns) {
      return lines->Error("a symmetric matrix must be square");
    }
    header->rows = *rows;
    header->columns = *columns;
    header->entries = *entries;
    return Status::OK();
  }
  RETURN_IF_FAILED(lines->status());
  return lines->input().Error("the file ends before the size of its matrix");
}

bool HasNonZeroValue(std::string_view values) {
  for (const char c : values) {
    if (c == 'e' || c == 'E') break;
    if (c >= '1' && c <= '9') return true;  // The usual case needs no parsing.
  }
  return ParseCell(TakeWord(&values)) != false || ParseCell(TakeWord(&values)) != false;
}

// An undirected edge has one value, so a matrix whose transpose differs is read as directed.
bool NeedsBothTriangles(const MatrixHeader& header, const ReaderOptions& options) {
  return header.first_negated_value != SIZE_MAX && !options.properties.empty() &&
         options.undirected != true;
}

// Returns an error message, or an empty string.
std::string AddMatrixEntry(const MatrixHeader& header, const Edge& entry, std::string_view values,
                           Collector* collector) {
  const auto add = [&](VertexId row, VertexId column, std::string_view words) {
    std::string problem =
        SetValuesFromWords(words, header.value_names, header.value_type, &collector->properties());
    if (problem.empty()) collector->Add(row - header.shift, column - header.shift);
    return problem;
  };
  std::string problem = add(entry.source, entry.target, values);
  if (!problem.empty() || !NeedsBothTriangles(header, collector->options())) return problem;
  std::string transposed;
  for (size_t i = 0; !values.empty(); ++i) {
    std::string_view word = TakeWord(&values);
    const bool is_negative = word.starts_with('-');
    if (is_negative || word.starts_with('+')) word.remove_prefix(1);
    transposed.append(is_negative != (i >= header.first_negated_value) ? " -" : " ").append(word);
  }
  return entry.source == entry.target ? "" : add(entry.target, entry.source, transposed);
}

Status ReadMatrixEntries(const MatrixHeader& header, LineReader* lines, Collector* collector) {
  const bool skip_zeros = collector->options().skip_zeros;
  uint64_t entries = 0;
  uint64_t zero_count = 0;
  std::string problem;
  for (std::string_view line; collector->status().ok() && lines->NextData("%#", &line);) {
    Edge entry = {};
    if (!TakeVertex(&line, header.rows, &entry.source, &problem) ||
        !TakeVertex(&line, header.columns, &entry.target, &problem)) {
      RETURN_IF_FAILED(collector->BadLine(*lines, problem));
    } else if (entries++ == header.entries) {
      return lines->Error(fmt::format("the header declares only {} entries", header.entries));
    } else {
      const bool is_zero = !line.empty() && !HasNonZeroValue(line);
      zero_count += is_zero ? 1 : 0;
      if (is_zero && skip_zeros) continue;
      problem = AddMatrixEntry(header, entry, line, collector);
      if (!problem.empty()) RETURN_IF_FAILED(collector->BadLine(*lines, problem));
    }
  }
  if (zero_count > 0) {
    collector->Remark(skip_zeros
                          ? "skipped " + Counted(zero_count, "zero value")
                          : fmt::format("read {} as edges (--skip-zeros leaves zero entries out)",
                                        Counted(zero_count, "zero value")));
  }
  RETURN_IF_FAILED(collector->status());
  return CheckNotShorter(*lines, "entries", header.entries, entries + collector->bad_lines());
}

Status ReadMatrixArray(const MatrixHeader& header, LineReader* lines, Collector* collector) {
  const auto top_of = [&](VertexId column) {
    return !header.symmetric ? 1 : header.has_diagonal ? column : column + 1;
  };
  Edge cell = {top_of(1), 1};
  const auto is_done = [&] { return cell.target > header.columns || cell.source > header.rows; };
  for (std::string_view line; collector->status().ok() && lines->NextData("%#", &line);) {
    if (is_done()) return lines->Error("the array has more values than its header declares");
    std::string_view first_word = line;
    const std::string problem = !ParseCell(TakeWord(&first_word)) ? "expected a number"
                                : HasNonZeroValue(line)
                                    ? AddMatrixEntry(header, cell, line, collector)
                                    : "";
    if (!problem.empty()) RETURN_IF_FAILED(collector->BadLine(*lines, problem));
    cell = cell.source < header.rows ? Edge{cell.source + 1, cell.target}
                                     : Edge{top_of(cell.target + 1), cell.target + 1};
  }
  RETURN_IF_FAILED(collector->status());
  return CheckNotShorter(*lines, "columns", header.columns,
                         is_done() ? header.columns : cell.target - 1);
}

}  // namespace

bool IsMatrixMarket(const TextFile& file) {
  for (std::string_view rest = file.sample.text; !rest.empty();) {
    const std::string_view line = Trim(TakeLine(&rest));
    if (IsMatrixBanner(line)) return true;
    if (!line.empty() && line[0] != '%' && line[0] != '#') break;
  }
  return false;
}

// The first row must be the size of a matrix whose entries are the other rows, and must not be
// plausible as an edge with a weight.
bool IsMatrixMarketWithoutBanner(const TextFile& file) {
  if (file.has_table_flags() || file.lines.size() < 2 || !GetKonectKind(file).empty()) return false;
  const auto take_count = [](std::string_view* line) {
    return ParseCount(TakeWord(line)).value_or(UINT64_MAX);
  };
  std::string_view first = file.lines[0];
  const uint64_t height = take_count(&first);
  const uint64_t width = take_count(&first);
  const uint64_t entries = take_count(&first);
  if (!first.empty() || std::max({height, width, entries}) == UINT64_MAX) return false;
  bool has_values = false;
  uint64_t max_value = 0;
  for (std::string_view line : std::span(file.lines).subspan(1)) {
    if (take_count(&line) > height || take_count(&line) > width) return false;
    has_values |= !line.empty();
    max_value = std::max(max_value, ParseCount(TakeWord(&line)).value_or(0));
  }
  const bool is_size_row = !has_values || file.extension == "mtx";
  if (height == width && is_size_row) return true;
  const uint64_t row_count = file.lines.size() - 1;
  if (!file.sample.is_whole_file || file.lines.size() == kSampleRows) {
    return entries >= row_count && entries / 10 > max_value;
  }
  constexpr uint64_t kMinSignificantCount = 8;
  return entries == row_count &&
         (is_size_row || (height == width && entries > 1) || entries >= kMinSignificantCount);
}

Status ReadMatrixMarket(const TextFile& file, Collector* collector) {
  LineReader lines(file.input);
  MatrixHeader header;
  RETURN_IF_FAILED(ReadMatrixHeader(&lines, &header));
  RETURN_IF_FAILED(collector->StartFile(
      *file.input, {"Matrix Market",
                    "the row and the column of each entry",
                    {header.symmetric && !NeedsBothTriangles(header, file.options)}}));
  collector->Declare({1 - header.shift, std::max(header.rows, header.columns)});
  if (header.rows != header.columns) collector->Remark(kNotSquare);
  return (header.is_array ? ReadMatrixArray : ReadMatrixEntries)(header, &lines, collector);
}

}  // namespace tilegraph::tools
