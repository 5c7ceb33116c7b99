// Tables in another syntax, whose lines are converted to tab-separated rows.
//
// | source | target |      Markdown. The outer bars may be missing, and text may stand around it.
// |--------|-------:|      With + for |, this is also how SQL shells draw a table.
//
// (1, 2)    [1, 2],    ('a', 'b', {'weight': 3})    edge(1, 2).    [(1, 2), (2, 3)]
//
// A line of exactly two tuples is one edge between them, as NetworkX writes a grid: (0, 0) (0, 1).

#include <functional>

#include "tools/formats/brackets.h"
#include "tools/formats/name_quoting.h"
#include "tools/formats/numbers.h"
#include "tools/formats/recognition.h"

namespace tilegraph::tools {
namespace {

// Appends the fields of a trimmed line to `rows`. Returns an error message, or an empty string.
using RowConverter = std::function<std::string(std::string_view line, std::string* rows)>;

class ConvertedInput final : public Input {
 public:
  ConvertedInput(Input* text, RowConverter convert, Collector* collector)
      : Input(text->name()), lines_(text), convert_(std::move(convert)), collector_(collector) {}

 private:
  Status Read(std::span<char> buffer, size_t* size) override {
    if (given_ == rows_.size()) {
      rows_.clear();
      given_ = 0;
      std::string_view line;
      if (!lines_.Next(&line)) return lines_.status();
      if (const std::string problem = convert_(Trim(line), &rows_); !problem.empty()) {
        rows_.clear();
        RETURN_IF_FAILED(collector_->BadLine(lines_, problem));
      }
      if (rows_.ends_with('\t')) rows_.pop_back();
      rows_ += '\n';
    }
    *size = rows_.copy(buffer.data(), buffer.size(), given_);
    given_ += *size;
    return Status::OK();
  }

  LineReader lines_;
  RowConverter convert_;
  Collector* collector_;
  std::string rows_;
  size_t given_ = 0;
};

void AppendField(std::string_view value, bool quote, std::string* rows) {
  const bool special = value.find_first_of("\t\"") != value.npos || IsComment(value, {});
  AppendName(value, !value.empty() && (quote || special), rows);
  rows->push_back('\t');
}

Status ReadConvertedRows(const TextFile& file, std::string_view format, std::optional<bool> header,
                         RowConverter convert, Collector* collector) {
  ReaderOptions options = file.options;
  options.delimiter = '\t';
  if (!options.header) options.header = header;
  ConvertedInput input(file.input, std::move(convert), collector);
  TextFile converted = {&input, options, file.is_decoded, file.last_header};
  RETURN_IF_FAILED(SampleFile(&converted));
  return ReadTable(converted, format, collector);
}

constexpr size_t kLinesAboveTable = 50;

bool IsRule(std::string_view line) {
  return line.find_first_not_of("|+-=: \t") == line.npos && line.find('-') != line.npos &&
         line.find_first_of("|+") != line.npos;
}

bool HasCells(std::string_view line) { return line.find('|') != line.npos && !IsRule(line); }

// The line with the header: the first that has cells and a rule under it.
std::optional<std::string_view> FindRuledHeader(std::string_view text) {
  std::string_view above;
  for (size_t i = 0; i < kLinesAboveTable && !text.empty(); ++i) {
    const std::string_view line = Trim(TakeLine(&text));
    if (IsRule(line) && HasCells(above)) return above;
    if (!line.empty()) above = line;
  }
  return std::nullopt;
}

void AppendCells(std::string_view line, std::string* rows) {
  if (line.starts_with('|')) line.remove_prefix(1);
  while (!line.empty()) {
    std::string cell;
    for (; !line.empty() && line[0] != '|'; line.remove_prefix(1)) {
      if (line.starts_with("\\|") || line.starts_with("\\_")) line.remove_prefix(1);
      cell += line[0];
    }
    line.remove_prefix(line.empty() ? 0 : 1);
    std::string_view text = Trim(cell);
    for (const std::string_view mark : {"**", "`"}) {
      if (text.size() > 2 * mark.size() && text.starts_with(mark) && text.ends_with(mark)) {
        text = text.substr(mark.size(), text.size() - 2 * mark.size());
      }
    }
    AppendField(text, false, rows);
  }
}

// What stands between the brackets of each tuple on the line. Unset if the line holds more.
std::optional<std::vector<std::string_view>> SplitTuples(std::string_view line) {
  std::vector<std::string_view> tuples;
  const auto skip = [&line](std::string_view characters) {
    line.remove_prefix(std::min(line.size(), line.find_first_not_of(characters)));
  };
  // The brackets of a list around the tuples, which may span lines.
  if (line == "[" || line.starts_with("[(") || line.starts_with("[[") || line.starts_with("{("))
    line.remove_prefix(1);
  // A Prolog fact has a name before its tuple.
  const auto name_size =
      static_cast<size_t>(std::ranges::find_if_not(line, IsLetter) - line.begin());
  if (line.substr(name_size).starts_with('(')) line.remove_prefix(name_size);
  while (!line.empty() && OpensBracket(line[0])) {
    const size_t size = FindOutside(line.substr(1), "");
    if (size == line.npos) return std::nullopt;
    tuples.push_back(line.substr(1, size));
    line.remove_prefix(size + 2);
    skip(",; \t");
  }
  skip("]}.,; \t");
  // SciPy prints the value behind each entry of a sparse matrix.
  if (!tuples.empty()) skip(": ");
  if (!line.empty() && line[0] != '#' && (tuples.empty() || !LooksNumeric(line)))
    return std::nullopt;
  return tuples;
}

std::vector<std::string_view> TupleItems(std::string_view tuple) {
  return SplitItems(tuple, FindOutside(tuple, ",;") != tuple.npos ? ",;" : " \t");
}

// The two tuples that start the line, with their brackets. Attributes or a weight may follow.
std::optional<std::pair<std::string_view, std::string_view>> SplitTupleEnds(std::string_view line) {
  std::string_view ends[2];
  for (std::string_view& end : ends) {
    if (!line.starts_with('(')) return std::nullopt;
    end = line.substr(0, FindOutside(line, " \t,"));
    if (!end.ends_with(')') || end.find(',') == end.npos) return std::nullopt;
    line = Trim(line.substr(std::min(end.size() + 1, line.size())));
  }
  if (line.starts_with('(')) return std::nullopt;
  return std::pair(ends[0], ends[1]);
}

bool AllJoinTuples(std::span<const std::string_view> lines) {
  return !lines.empty() &&
         std::ranges::all_of(lines, [](auto line) { return SplitTupleEnds(line).has_value(); });
}

}  // namespace

bool IsMarkdown(const TextFile& file) {
  if (file.options.delimiter) return false;
  const std::vector<std::string_view>& lines = file.lines;
  const auto is_framed = [](std::string_view line) {
    return line.starts_with('|') && line.ends_with('|') && std::ranges::count(line, '|') > 2;
  };
  return FindRuledHeader(file.sample.text) ||
         (!lines.empty() && std::ranges::all_of(lines, is_framed));
}

Status ReadMarkdown(const TextFile& file, Collector* collector) {
  const std::optional<std::string_view> ruled = FindRuledHeader(file.sample.text);
  const std::string first_row(ruled.value_or(""));
  std::optional<bool> header;
  if (ruled) header = first_row.find_first_not_of("| \t") != first_row.npos;

  // `count` is of the rows so far, and `after_gap` the number of the first behind an empty line.
  const auto convert = [&first_row, count = uint64_t{0}, in_text = false, after_gap = uint64_t{0}](
                           std::string_view line, std::string* rows) mutable -> std::string {
    if (count == 0 && (!HasCells(line) || (!first_row.empty() && line != first_row))) return {};
    if (line.empty()) after_gap = count + 1;
    if (IsRule(line) && count > 1 && count == after_gap && !line.starts_with('+')) {
      return "a second table starts here; keep one to a file";
    }
    if (line.empty() || IsRule(line)) return {};
    in_text |= !HasCells(line);
    if (!HasCells(line)) return {};
    if (in_text) return "this row follows text that is no row; keep one table to a file";
    AppendCells(line, rows);
    ++count;
    return {};
  };
  return ReadConvertedRows(file, "Markdown", header, convert, collector);
}

bool HasTuples(const TextFile& file) {
  if (file.options.delimiter) return false;
  std::vector<std::string_view> lines = file.lines;
  std::erase_if(lines, [](std::string_view line) { return line == "[" || line == "]"; });
  const auto holds_tuples = [](std::string_view line) {
    const auto tuples = SplitTuples(line);
    const auto is_row = [](std::string_view tuple) { return TupleItems(tuple).size() > 1; };
    return tuples && !tuples->empty() && is_row(tuples->front());
  };
  return AllJoinTuples(lines) || MostAre(lines, holds_tuples);
}

Status ReadTuples(const TextFile& file, Collector* collector) {
  const bool joins_tuples = AllJoinTuples(file.lines);
  const auto convert = [&, has_started = false](std::string_view line,
                                                std::string* rows) mutable -> std::string {
    if (IsComment(line, file.options)) return {};
    has_started |= !IsLetter(line[0]) || std::ranges::any_of(line, OpensBracket);
    if (!has_started) {
      collector->Remark("skipped a title");
      return {};
    }
    if (joins_tuples) {
      const auto ends = SplitTupleEnds(line);
      if (!ends) return "expected two tuples, such as (0, 0) (0, 1), but found " + Excerpt(line);
      AppendField(ends->first, true, rows);
      AppendField(ends->second, true, rows);
      return {};
    }
    const auto tuples = SplitTuples(line);
    if (!tuples) return "expected a row such as (1, 2), but found " + Excerpt(line);
    for (const std::string_view tuple : *tuples) {
      if (!rows->empty()) rows->back() = '\n';
      for (const std::string_view item : TupleItems(tuple)) {
        const bool is_tuple = item.starts_with('(');  // A name that may keep its brackets.
        AppendField(Unquote(item), is_tuple, rows);
      }
    }
    return {};
  };
  return ReadConvertedRows(file, "tuples", std::nullopt, convert, collector);
}

}  // namespace tilegraph::tools
