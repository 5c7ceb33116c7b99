#pragma once

#include <memory>

#include "tools/cli/verb.h"

namespace tilegraph::bench {

// All of tilegraph-bench: its flags, and the running of the workloads that they choose.
std::unique_ptr<tools::Verb> NewBenchCommand();

}  // namespace tilegraph::bench
