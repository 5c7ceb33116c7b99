// Reads a graph file with its properties into memory.

#pragma once

#include "tools/bench/arena.h"
#include "tools/formats/reader.h"

namespace tilegraph::bench {

// Sets the records and the schema of `options`.
Status ReadRecordFile(const std::string& path, const tools::ReaderOptions& reader,
                      BenchOptions* options);

}  // namespace tilegraph::bench
