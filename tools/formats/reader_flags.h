// The flags of every verb that reads graph files.

#pragma once

#include "tools/cli/verb.h"
#include "tools/formats/reader.h"

namespace tilegraph::tools {

// --undirected, --directed, --ids, --format, --columns and so on.
void DeclareReaderFlags(Syntax* syntax, ReaderOptions* options);

// --properties and --edge-key.
void DeclarePropertyFlags(Syntax* syntax, PropertySelection* selection);

// "NAME" or "NAME:TYPE". A suffix that is not a type is part of the name.
PropertyRequest ParsePropertyRequest(std::string_view text);

// A comma-separated list of those and "all".
Status ParsePropertyList(std::string_view text, PropertySelection* selection);

}  // namespace tilegraph::tools
