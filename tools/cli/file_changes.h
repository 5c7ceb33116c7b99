// Applies the edges of graph files as live writes, for add --file and remove --file.

#pragma once

#include <string>
#include <vector>

#include "tools/cli/database.h"
#include "tools/formats/reader.h"

namespace tilegraph::tools {

// The edges that add and remove are given: U V, or --file.
struct EdgeArguments {
  std::string source;
  std::string target;
  std::vector<std::string> files;
  ReaderOptions reader;

  void Declare(Syntax* syntax);

  bool names_one_edge() const { return !target.empty() && files.empty(); }
  bool names_files() const { return source.empty() && !files.empty(); }
};

// Makes `options` read files as edges of the workspace's graph, if it has one, or fails if the
// flags contradict the graph. A blank graph leaves the kind of ids to the edges that are added.
Status FitOptionsToGraph(const Workspace& workspace, bool adds_edges, ReaderOptions* options);

// Reads all files to their end before the first write, so a bad line changes nothing. Creates the
// graph if the workspace has none, closes the workspace, and prints the summary.
Status ChangeEdgesFromFiles(ChangeType type, const std::vector<std::string>& paths,
                            ReaderOptions options, Workspace* workspace);

}  // namespace tilegraph::tools
