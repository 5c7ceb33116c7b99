#include "tools/formats/reader_flags.h"

#include "tools/formats/input/encoding.h"
#include "tools/formats/input/lines.h"
#include "tools/formats/recognition.h"
#include "tools/formats/table/row.h"

namespace tilegraph::tools {
namespace {

Setter DirectionSetter(bool undirected, ReaderOptions* options) {
  return [=](const std::string&) {
    if (options->undirected == !undirected) {
      return Status::InvalidArgument("--directed and --undirected exclude each other");
    }
    options->undirected = undirected;
    return Status::OK();
  };
}

Status SetDelimiter(const std::string& given, ReaderOptions* options) {
  constexpr std::pair<std::string_view, char> kWords[] = {{"tab", '\t'},      {"\\t", '\t'},
                                                          {"space", ' '},     {"comma", ','},
                                                          {"semicolon", ';'}, {"pipe", '|'}};
  for (const auto& [word, delimiter] : kWords) {
    if (given == word) options->delimiter = delimiter;
  }
  if (given.size() == 1 && given != "\"" && !IsLineEnd(given[0]) && !IsDigit(given[0])) {
    options->delimiter = given[0];
  }
  if (options->delimiter) return Status::OK();
  return Status::InvalidArgument("expected one character, or tab, space, comma, semicolon or pipe");
}

Status SetColumns(std::string_view given, ReaderOptions* options) {
  Row row;
  if (!row.Split(&given, {','}).empty() || row.width() < 2 || row.width() > 3 || row[1].empty() ||
      row[0].empty()) {
    return Status::InvalidArgument(
        "expected two columns, such as from,to or 2,3, and perhaps that of the relation");
  }
  for (size_t i = 0; i < row.width(); ++i) {
    if (row[i] == "0") return Status::InvalidArgument("columns count from 1");
    options->columns.emplace_back(row[i]);
  }
  return Status::OK();
}

Status SetEncoding(const std::string& given, ReaderOptions* options) {
  // Python's spellings are the ones that people know.
  const std::string lower = ToLower(given);
  options->encoding = lower == "latin-1"     ? "latin1"
                      : lower == "utf-8-sig" ? "utf-8"
                      : lower == "utf-16-le" ? "utf-16le"
                      : lower == "utf-16-be" ? "utf-16be"
                                             : lower;
  if (!given.empty() && IsKnownEncoding(options->encoding)) return Status::OK();
  return Status::InvalidArgument("expected \"bytes\" or an encoding that \"iconv -l\" lists");
}

void DeclareTableFlags(Syntax* syntax, ReaderOptions* options) {
  syntax->Option("--columns", "S,T[,R]",
                 "The columns of source, target and relation, by name or by number from 1",
                 [=](const std::string& given) { return SetColumns(given, options); });
  syntax->Option("--delimiter", "D", "A character, or tab, space, comma, semicolon or pipe",
                 [=](const std::string& given) { return SetDelimiter(given, options); });
  syntax->Choice<std::optional<bool>>("--header", "H", "Whether a table starts with a header",
                                      {{"yes", true}, {"no", false}}, &options->header);
  syntax->Option("--comments", "CHARS", "The characters that start a comment line, or none",
                 [=](const std::string& given) {
                   options->comments = given == "none" ? "" : given;
                   return Status::OK();
                 });
}

}  // namespace

void DeclareReaderFlags(Syntax* syntax, ReaderOptions* options) {
  syntax->Option("--undirected", "", "Edges have no direction, whatever the file says",
                 DirectionSetter(true, options));
  syntax->Option("--directed", "", "Edges have a direction; an undirected file gives both",
                 DirectionSetter(false, options));
  syntax->Choice<std::optional<IdKind>>("--ids", "KIND", "What the vertex ids are",
                                        {{"number", IdKind::kNumber}, {"name", IdKind::kName}},
                                        &options->ids);
  syntax->Choice<std::optional<FileFormat>>("--format", "F", "The format, if the guess is wrong",
                                            FormatChoices(), &options->format);
  DeclareTableFlags(syntax, options);
  syntax->Text("--relation", "NAME", "Read only the triples that have this relation",
               &options->relation);
  syntax->Choice<std::optional<bool>>("--labels", "L",
                                      "Whether vertices go by their labels, not their ids",
                                      {{"yes", true}, {"no", false}}, &options->labels);
  syntax->Option("--encoding", "E", "Such as latin1 or shift_jis; bytes keeps names undecoded",
                 [=](const std::string& given) { return SetEncoding(given, options); });
  syntax->Text("--member", "PATTERN", "The files to read from a zip or tar file", &options->member);
  syntax->Switch("--skip-zeros", "Matrix Market entries whose value is zero are not edges",
                 &options->skip_zeros);
  syntax->Switch("--skip-bad-lines", "Count malformed lines and go on", &options->skip_bad_lines);
}

PropertyRequest ParsePropertyRequest(std::string_view text) {
  const size_t colon = text.rfind(':');
  const auto type = colon == text.npos ? std::nullopt : ParsePropertyType(text.substr(colon + 1));
  return {std::string(type ? text.substr(0, colon) : text), type};
}

Status ParsePropertyList(std::string_view text, PropertySelection* selection) {
  Row row;
  if (!row.Split(&text, {','}).empty() || !text.empty() ||
      std::ranges::any_of(row.fields, [](const Field& field) { return field.text.empty(); })) {
    return Status::InvalidArgument("expected all, or a list such as weight,time:timestamp");
  }
  for (const Field& field : row.fields) {
    if (field.text == "all" && !field.quoted) {
      selection->all = true;
    } else {
      selection->listed.push_back(ParsePropertyRequest(field.text));
    }
  }
  return Status::OK();
}

void DeclarePropertyFlags(Syntax* syntax, PropertySelection* selection) {
  selection->has_flag = true;
  syntax->Option("--properties", "LIST",
                 "The columns to keep as edge properties: all, or NAME[:TYPE],...",
                 [=](const std::string& given) { return ParsePropertyList(given, selection); });
  syntax->Text("--edge-key", "NAME",
               "The int64 or timestamp property that identifies parallel edges",
               &selection->edge_key);
}

}  // namespace tilegraph::tools
