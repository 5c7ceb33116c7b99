// Formats that are recognised only to be refused by name.

#include <fmt/core.h>

#include "tools/formats/documents/xml.h"
#include "tools/formats/format.h"
#include "tools/formats/input/encoding.h"

namespace tilegraph::tools {
namespace {

constexpr std::string_view kSaveAsGraph = "save the graph as an edge list, CSV or GraphML";
constexpr std::string_view kSaveAsTriples = "convert it to N-Triples";

struct ForeignMark {
  std::string_view start;  // Of the first line that is no comment, in lower case.
  std::string_view format;
  std::string_view advice = kSaveAsGraph;
};

constexpr ForeignMark kForeignMarks[] = {
    {"{\"", "JSON"},
    {"{ \"", "JSON"},
    {"[{", "JSON"},
    {"/* created by igraph", "DOT"},
    {"nodedef>", "GDF"},
    {"leda.graph", "LEDA"},
    {"dl n=", "UCINET's DL"},
    {"dl n =", "UCINET's DL"},
    {"*node data", "Netdraw's VNA"},
    {"(tlp ", "Tulip's TLP"},
    {">>graph6<<", "graph6"},
    {">>sparse6<<", "sparse6"},
    {"<number of ", "TNTP", "--comments '<~' reads its table of links"},
    {"@prefix ", "Turtle", kSaveAsTriples},
    {"@base ", "Turtle", kSaveAsTriples},
    {"version https://git-lfs", "a Git LFS pointer", "\"git lfs pull\" fetches the file itself"},
};

std::string DescribeRefusal(std::string_view format, std::string_view advice = kSaveAsGraph) {
  return fmt::format("this looks like {}, which is not read; {}", format, advice);
}

}  // namespace

std::string DescribeBinaryFile(const TextFile& file) {
  const std::string_view start = file.sample.start.substr(0, 1024);
  const bool has_nul = start.find('\0') != start.npos;
  const std::string_view use_python = "load it with the Python package tilegraph";
  if (start.starts_with("%PDF-")) return DescribeRefusal("PDF");
  if (start.starts_with("PAR1\x15") || (start.starts_with("PAR1") && has_nul)) {
    return DescribeRefusal("Parquet",
                           "read it with pyarrow, and load it with the Python package tilegraph");
  }
  if (start.starts_with("ARROW1") && has_nul) return DescribeRefusal("Arrow", use_python);
  if (start.starts_with("\x93NUMPY")) return DescribeRefusal("NumPy's binary data", use_python);
  if (!has_nul || file.options.encoding == kBytesEncoding || IsNTriples(file)) return {};
  return "it has NUL bytes, so it is binary data, or text that needs a flag such as --encoding "
         "utf-16le";
}

std::string DescribeForeignFormat(const TextFile& file) {
  if (file.options.encoding == kBytesEncoding) return {};
  if (const std::optional<std::string> root = XmlRoot(file.sample.start)) {
    if (root == "rdf") return DescribeRefusal("RDF/XML", kSaveAsTriples);
    if (root != "html") return DescribeRefusal("XML with the root " + Excerpt(*root));
    return DescribeRefusal("HTML", "a download may have saved the page about the file");
  }
  if (file.lines.empty()) return {};
  const std::string line = ToLower(file.lines[0].substr(0, 256));
  for (const auto& [start, format, advice] : kForeignMarks) {
    if (line.starts_with(start)) return DescribeRefusal(format, advice);
  }
  if (line == "{" || ((line == "[" || line.starts_with("[[")) && !HasTuples(file))) {
    return DescribeRefusal("JSON");
  }
  if (line == "dl") return DescribeRefusal("UCINET's DL");
  const std::string_view next = file.lines.size() > 1 ? file.lines[1] : "";
  const std::string_view word = std::string_view(line).substr(0, line.find_first_of(" \t{"));
  const bool opens_block = next == "{" || (line.find('{') != line.npos &&
                                           line.find("{'") == line.npos && !line.ends_with("{}"));
  if (IsOneOf(word, {"graph", "strict", "digraph"}) && opens_block) return DescribeRefusal("DOT");
  if (IsOneOf(word, {"graph", "flowchart"}) && next.find("--") != next.npos) {
    return DescribeRefusal("Mermaid");
  }
  const bool is_turtle = IsOneOf(word, {"prefix", "base"}) && line.ends_with('>');
  return is_turtle ? DescribeRefusal("Turtle", kSaveAsTriples) : "";
}

}  // namespace tilegraph::tools
