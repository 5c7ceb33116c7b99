#include "tests/support/corpus.h"

#include <cstdlib>
#include <filesystem>
#include <sstream>
#include <stdexcept>

#include "tests/support/files.h"

namespace tilegraph::test {

std::string SharedPath(const std::string& name) {
  return TILEGRAPH_SOURCE_DIR "/../shared/" + name;
}

bool HasSharedData() { return std::filesystem::exists(SharedPath("graphs/reference.tsv")); }

std::vector<TableRow> ReadSharedTable(const std::string& name) {
  std::istringstream lines(ReadFile(SharedPath(name)));
  std::string header;
  std::getline(lines, header);
  std::vector<TableRow> rows;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream columns(header);
    std::istringstream cells(line);
    TableRow& row = rows.emplace_back();
    for (std::string column; std::getline(columns, column, '\t');) {
      std::getline(cells, row[column], '\t');
    }
  }
  return rows;
}

std::vector<Edge> ReadCorpusGraph(const std::string& graph) {
  const CommandResult text = RunCommand("xz -dc '" + SharedPath("graphs/" + graph) + ".txt.xz'");
  if (text.exit_status != 0) throw std::runtime_error(text.err);
  std::vector<Edge> edges;
  for (const char* line = text.out.c_str(); *line != '\0';) {
    char* end = nullptr;
    const VertexId source = std::strtoull(line, &end, 10);
    edges.push_back({source, std::strtoull(end, &end, 10)});
    line = *end == '\n' ? end + 1 : end;
  }
  return edges;
}

}  // namespace tilegraph::test
