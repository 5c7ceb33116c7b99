// import --split-relations.

#pragma once

#include <string>
#include <vector>

#include "tools/cli/database.h"
#include "tools/formats/reader.h"

namespace tilegraph::tools {

// The graph of a relation: its own name, or PREFIX/NAME.
std::string RelationGraphName(const std::string& prefix, std::string_view relation);

// Reads all files to their end, and then loads a graph for each relation. `report` gets a line for
// each and the summary. A failure takes back the graphs that were new.
Status ImportRelations(const std::vector<std::string>& paths, const ReaderOptions& reader,
                       const LoadOptions& load, bool out_only, const std::string& prefix,
                       Workspace* workspace, std::string* report);

}  // namespace tilegraph::tools
