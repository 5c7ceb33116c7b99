// docs/format.md, "Keys" and "Reading a graph": whole graphs from the contents of a column family.
//
// Start here. This folder is a second decoder of the database format and of compressed blocks. It
// follows the format pages section by section, shares no code with the product, and is written to
// be read and not to be fast. It checks the rules that the pages state, so it also holds the
// product's writers to them. For blocks, start at block.h.

#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tests/reference/decoder/descriptor.h"
#include "tests/reference/decoder/numbering.h"
#include "tests/reference/decoder/tiles.h"

namespace tilegraph::reference {

// Each key with its value and merge operands.
using ColumnFamily = std::map<std::string, Values>;

struct Graph {
  Descriptor descriptor;
  std::optional<Numbering> numbering;
  std::array<std::set<Arc>, 2> arcs;  // The out-arcs and the in-arcs, between the host's ids.
  std::array<Records, 2> records;     // Of those arcs, if the graph has a schema.
  std::vector<std::string> names;     // By id. An erased one is empty.

  std::optional<std::string> edge_key_format;
  std::map<std::string, std::string> host_keys;
};

// The graphs by name, without those that are dropped.
std::map<std::string, Graph> DecodeGraphs(const ColumnFamily& family);

}  // namespace tilegraph::reference
