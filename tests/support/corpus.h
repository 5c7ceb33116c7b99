// The real graphs in ../shared, which is not part of the project and may be absent.

#pragma once

#include <map>
#include <string>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph::test {

// The path of a file below ../shared.
std::string SharedPath(const std::string& name);
bool HasSharedData();

// The rows of a tab-separated file below ../shared, each by column name.
using TableRow = std::map<std::string, std::string>;
std::vector<TableRow> ReadSharedTable(const std::string& name);

// A graph of graphs/reference.tsv, in ascending order; an undirected edge stands once.
std::vector<Edge> ReadCorpusGraph(const std::string& graph);

}  // namespace tilegraph::test

#define SKIP_WITHOUT_SHARED_DATA() \
  if (!::tilegraph::test::HasSharedData()) GTEST_SKIP() << "../shared is absent"
