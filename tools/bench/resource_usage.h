// Measures the time, disk space and memory that a piece of work takes.

#pragma once

#include <functional>
#include <string>

#include "tools/bench/report.h"

namespace tilegraph::bench {

// Runs `work` while another thread samples the files under `directory` and the process. Sets the
// times of `row`, and adds the keys that docs/benchmarks.md lists under "Resource usage". A figure
// that /proc does not provide is NaN.
Status MeasureResourceUsage(const std::string& directory, const std::function<Status()>& work,
                            Row* row);

}  // namespace tilegraph::bench
