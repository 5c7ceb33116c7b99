// docs/format-properties.md, "The records of a base": the directory, and how its groups map to
// arcs.

#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "tests/reference/decoder/numbering.h"
#include "tests/reference/decoder/record_page.h"

namespace tilegraph::reference {

// By arc and key. A record has a value for each property of the schema.
using Records = std::map<std::pair<Arc, int64_t>, std::vector<PropertyValue>>;

// The records of one side of a base, whose `arcs` are between the host's ids. `pages` is indexed by
// column and then by page number.
Records DecodeBaseRecords(const Schema& schema, const std::optional<Numbering>& numbering,
                          const std::set<Arc>& arcs, std::string_view directory,
                          const std::vector<std::vector<std::string>>& pages);

}  // namespace tilegraph::reference
