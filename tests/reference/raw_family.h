// Reads a column family of graphs with RocksDB alone, so that no code of the product has a say.

#pragma once

#include <string>

#include "tests/reference/decoder/graph.h"

namespace tilegraph::test {

// Takes the database of a Host that is closed, and changes none of its files. Throws on an error.
reference::ColumnFamily ReadRawFamily(const std::string& path);

}  // namespace tilegraph::test
