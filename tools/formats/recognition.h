// The one place that decides which format a text has.

#pragma once

#include <string>
#include <utility>
#include <vector>

#include "tools/formats/format.h"

namespace tilegraph::tools {

// The values of --format.
std::vector<std::pair<std::string, std::optional<FileFormat>>> FormatChoices();

// Fills in the sample, the lines and the extension.
Status SampleFile(TextFile* file);

// Samples `file`, determines its format and reads it.
Status ReadText(TextFile file, Collector* collector);

}  // namespace tilegraph::tools
