#include "tools/formats/table/table_sample.h"

#include <map>

#include <fmt/core.h>

#include "tools/formats/brackets.h"
#include "tools/formats/name_quoting.h"
#include "tools/formats/numbers.h"

namespace tilegraph::tools {
namespace {

constexpr size_t kDelimiterSampleLines = 200;

struct DelimiterScore {
  char delimiter = ' ';
  size_t split_count = 0;    // Lines with at least two fields.
  size_t numeric_count = 0;  // Lines whose first two fields are numbers.
  size_t regular_count = 0;  // Lines with the most common number of fields.
};

DelimiterScore ScoreDelimiter(std::span<const std::string_view> lines, char delimiter) {
  DelimiterScore score = {delimiter};
  std::map<size_t, size_t> width_counts;
  Row row;
  for (std::string_view line : lines) {
    // The commas of NetworkX's attributes are no delimiters.
    if (line.ends_with('}')) line = line.substr(0, line.find(" {'"));
    const bool may_continue = std::ranges::count(line, '"') % 2 == 1;
    const bool is_valid = row.Split(&line, {delimiter}, false).empty();
    if (is_valid ? row.width() < 2 : !may_continue || row.fields.empty()) continue;
    ++score.split_count;
    score.numeric_count +=
        LooksNumeric(row[0]) && ParseId(row[0]).form != IdForm::kFraction && LooksNumeric(row[1])
            ? 1U
            : 0U;
    score.regular_count = std::max(score.regular_count, ++width_counts[row.fields.size()]);
  }
  return score;
}

// A delimiter is eligible if it splits over half as many lines as the best one. Among those, one
// that gives numeric ids wins. Tabs are seldom part of a field, and spaces often.
Status ChooseDelimiter(const TextFile& file, char* delimiter) {
  const auto lines =
      std::span(file.lines).first(std::min(file.lines.size(), kDelimiterSampleLines));
  std::vector<DelimiterScore> scores;
  size_t max_count = 0;
  for (const char candidate : {'\t', '|', ';', ',', ' '}) {
    const auto has_candidate = [&](std::string_view line) {
      return line.find(candidate) != line.npos;
    };
    if (std::ranges::none_of(lines, has_candidate)) continue;
    scores.push_back(ScoreDelimiter(lines, candidate));
    max_count = std::max(max_count, scores.back().split_count);
  }
  const auto get_rank = [&](const DelimiterScore& score) {
    const bool is_eligible = 2 * score.split_count > max_count;
    return std::tuple(is_eligible, 2 * score.numeric_count > max_count, score.delimiter == '\t',
                      score.delimiter != ' ', score.split_count, score.regular_count);
  };
  std::ranges::stable_sort(scores, std::greater(), get_rank);
  if (max_count == 0) return Status::OK();
  *delimiter = scores[0].delimiter;
  if (scores.size() < 2 || get_rank(scores[0]) != get_rank(scores[1])) return Status::OK();
  // 1,0;2,0 has decimal commas.
  if (std::get<1>(get_rank(scores[0]))) return Status::OK();
  return file.Refuse(fmt::format(
      "the delimiter may be '{0}' or '{1}'; pass --delimiter '{0}' or --delimiter '{1}'",
      scores[0].delimiter, scores[1].delimiter));
}

Status ChooseDialect(const TextFile& file, Dialect* dialect) {
  std::string_view text = file.sample.text;
  const std::string_view first_line = TakeLine(&text);
  const ReaderOptions& options = file.options;
  if (options.delimiter) {
    dialect->delimiter = *options.delimiter;
  } else if (HasExportComment(file)) {
    return Status::OK();
  } else if (HasExportHeader(file)) {
    dialect->delimiter = first_line[6];
  } else if (options.format == FileFormat::kTsv) {
    dialect->delimiter = '\t';
  } else if (first_line.size() == 5 && first_line.starts_with("sep=")) {
    dialect->delimiter = first_line[4];
  } else {
    RETURN_IF_FAILED(ChooseDelimiter(file, &dialect->delimiter));
    if (options.format == FileFormat::kCsv && IsOneOf({&dialect->delimiter, 1}, {" ", "\t"})) {
      dialect->delimiter = ',';
    }
  }
  Row row;
  const auto has_single_quotes = [&](std::string_view line) {
    return line.find('\'') != line.npos && row.Split(&line, {dialect->delimiter, '\''}).empty() &&
           std::ranges::any_of(row.fields, &Field::quoted);
  };
  if (!HasExportHeader(file) && MostAre(file.lines, has_single_quotes)) dialect->quote = '\'';
  return Status::OK();
}

}  // namespace

Status SampleTable(const TextFile& file, TableSample* sample) {
  RETURN_IF_FAILED(ChooseDialect(file, &sample->dialect));
  const char delimiter = sample->dialect.delimiter;
  std::string_view text = file.sample.text;
  for (uint64_t line_number = 1; !text.empty() && sample->rows.size() < kSampleRows;
       ++line_number) {
    std::string_view rest = text;
    std::string_view line = Trim(TakeLine(&rest));
    SampleRow row;
    const bool is_hashtag_row = !sample->rows.empty() && delimiter != ' ' &&
                                line.find(delimiter) != line.npos &&
                                MayBeHashtagRow(line, file.options);
    if (IsComment(line, file.options) && !is_hashtag_row) {
      text = rest;
      if (line.empty() || !sample->rows.empty()) continue;
      sample->top_comments.push_back(line);
      line.remove_prefix(1);
      row.line_number = line_number;
      row.Split(&line, sample->dialect);
      sample->comment_row = std::move(row);
      continue;
    }
    // The reader reports a malformed row.
    if (!row.Split(&text, sample->dialect, false).empty()) row.fields = {{line}};
    row.line_number = line_number += row.inner_line_ends;
    if (row.width() > 0) sample->rows.push_back(std::move(row));
  }
  sample->is_complete = text.empty() && file.sample.is_whole_file;
  return Status::OK();
}

bool MayBeHashtagRow(std::string_view line, const ReaderOptions& options) {
  return !options.comments && line.size() > 1 && (line[0] == '#' || line[0] == '%') &&
         (IsLetter(line[1]) || IsDigit(line[1]));
}

std::vector<std::string> SplitListField(std::string_view text) {
  if (text == "set()") return {};
  const bool has_brackets = IsInBrackets(text) && text[0] != '<';
  if (has_brackets) text = text.substr(1, text.size() - 2);
  std::vector<std::string> items;
  const bool has_separator = FindOutside(text, ",;|") != text.npos;
  for (const std::string_view item : SplitItems(text, has_separator ? ",;|" : " \t")) {
    if (!item.empty()) items.push_back(Unquote(item));
  }
  return items;
}

}  // namespace tilegraph::tools
