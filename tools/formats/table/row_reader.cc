#include "tools/formats/table/row_reader.h"

#include "tools/formats/input/encoding.h"
#include "tools/formats/numbers.h"

namespace tilegraph::tools {
namespace {

// The text ends in a line end, so the digits do too.
bool TakePlainId(const char** text, VertexId* id) {
  constexpr ptrdiff_t kDigitsThatAlwaysFit = 19;
  const char* const first = *text;
  const char* next = first;
  VertexId value = 0;
  for (; IsDigit(*next); ++next) value = value * 10 + static_cast<VertexId>(*next - '0');
  *text = next;
  *id = value;
  const ptrdiff_t digits = next - first;
  return digits == 1 || (digits > 1 && digits <= kDigitsThatAlwaysFit && *first != '0');
}

}  // namespace

void RowReader::ReadPlainRows(ColumnSketch* sketch) {
  SkipInnerLines();
  const std::string_view text = lines_.Unread();
  if (text.size() < 2) return;
  const char delimiter = layout_.dialect.delimiter;
  Collector* const collector = collector_;
  // A last byte is left over, to tell CR from CRLF.
  const size_t whole_lines = text.find_last_of("\r\n", text.size() - 2) + 1;
  const char other_delimiter = delimiter == ' ' ? '\t' : delimiter;
  const auto is_delimiter = [=](char c) { return c == delimiter || c == other_delimiter; };
  size_t byte_count = 0;
  uint64_t line_count = 0;
  for (const char* next = text.data(); byte_count < whole_lines; ++line_count) {
    Edge edge = {};
    if (!TakePlainId(&next, &edge.source) || !is_delimiter(*next++)) break;
    if (!TakePlainId(&next, &edge.target)) break;
    if (sketch != nullptr) {
      VertexId third = 0;
      if (!is_delimiter(*next++) || !TakePlainId(&next, &third)) break;
      sketch->AddRow({edge.source, edge.target, third});
    }
    if (is_delimiter(*next)) {
      // A quoted field may hold a line end.
      while (!IsLineEnd(*next) && *next != '"') ++next;
    }
    if (!IsLineEnd(*next)) break;
    next += next[0] == '\r' && next[1] == '\n' ? 2 : 1;
    collector->Add(edge.source, edge.target);
    byte_count = static_cast<size_t>(next - text.data());
  }
  lines_.SkipLines(line_count, byte_count);
  row_count_ += line_count;
}

bool RowReader::Next() {
  SkipInnerLines();
  const Dialect dialect = layout_.dialect;
  const bool has_limit = layout_.kind == RowKind::kEdge;
  for (std::string_view line; status_.ok() && collector_->status().ok() && lines_.Next(&line);
       SkipInnerLines()) {
    if (lines_.number() <= layout_.skipped_lines || IsCommentLine(Trim(line))) continue;
    if (line.find(dialect.quote) != line.npos) {
      const size_t byte_count = line.size() + kMaxQuotedBytes;
      line = lines_.FromLineStart(byte_count).substr(0, byte_count);
    }
    if (line.starts_with(kUtf8Mark)) line.remove_prefix(kUtf8Mark.size());
    std::string_view rest = line;
    std::string_view problem = row_.Split(&rest, dialect, has_limit);
    // Numeric edge lists may mix tabs and spaces.
    if (problem.empty() && row_.width() == 1 && dialect.delimiter == '\t' &&
        collector_->shape().ids == IdKind::kNumber) {
      problem = row_.Split(&line, {}, has_limit);
    }
    if (problem.empty() && (row_.width() == 0 || RepeatsHeader())) continue;
    ++row_count_;
    if (problem.empty()) return true;
    Report(problem);
  }
  return false;
}

void RowReader::Report(std::string_view problem) {
  if (!problem.empty() && status().ok()) status_ = collector_->BadLine(lines_, problem);
}

Status RowReader::status() const {
  RETURN_IF_FAILED(status_);
  RETURN_IF_FAILED(collector_->status());
  return lines_.status();
}

// CSV has no comments except at its top, so a full row that starts with # is an edge there.
bool RowReader::IsCommentLine(std::string_view line) {
  const ReaderOptions& options = collector_->options();
  if (!IsComment(line, options)) return false;
  if (collector_->shape().ids != IdKind::kName || !MayBeHashtagRow(line, options)) return true;
  Row row;
  if (!row.Split(&line, layout_.dialect).empty() || row.fields.size() != layout_.max_width)
    return true;
  const bool is_comment =
      layout_.dialect.delimiter == ' ' || (row_count_ == 0 && layout_.header.empty());
  collector_->Remark(is_comment
                         ? "skipped comments that could be edges (--comments none reads them)"
                         : "read rows that start with # or % (--comments '#%' skips them)");
  return is_comment;
}

// As in concatenated files. Export quotes a vertex called "source".
bool RowReader::RepeatsHeader() const {
  const std::vector<std::string>& header = layout_.header;
  if (header.size() < 2 || row_[1] != header[1] || (layout_.is_export && row_.fields[0].quoted))
    return false;
  return std::ranges::equal(row_.fields, header, {}, &Field::text) && !LooksNumeric(row_[1]);
}

void RowReader::SkipInnerLines() {
  for (std::string_view line; row_.inner_line_ends > 0; --row_.inner_line_ends) lines_.Next(&line);
}

}  // namespace tilegraph::tools
