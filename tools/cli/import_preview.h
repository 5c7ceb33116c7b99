// import --dry-run.

#pragma once

#include <string>
#include <vector>

#include "tools/cli/database.h"
#include "tools/formats/reader.h"

namespace tilegraph::tools {

// Reads the files as import would, and prints how. The database is only looked at, if it is there.
Status PreviewImport(const DatabaseFlags& database, const std::vector<std::string>& paths,
                     ReaderOptions reader, bool out_only, Output* out);

}  // namespace tilegraph::tools
