// Keeps a Database inside the folder that it was given. An OPTIONS file names the folders of the
// host that wrote it, even in a copy, and leaves out those that hold the host's table files.

#pragma once

#include <string>

#include "adapters/database/database_options.h"

namespace tilegraph {

// Chooses the folder of the WAL. For writing, refuses a plan that would change files outside
// `path` unasked, or put table files where the host does not look for them. Changes no file.
rocksdb::Status ConfinePlan(const DatabaseOptions& options, const std::string& path,
                            OpenPlan* plan);

// Starts the info log in `path`, if the plan has it elsewhere.
rocksdb::Status KeepLogInside(const std::string& path, OpenPlan* plan);

// Adds the likely cause to an error about a missing table file.
rocksdb::Status ExplainMissingTable(const rocksdb::Status& status);

}  // namespace tilegraph
