// How the tools make, pass on and word their errors.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <rocksdb/status.h>

#define RETURN_IF_FAILED(expression)                                             \
  do {                                                                           \
    if (::rocksdb::Status failure = (expression); !failure.ok()) return failure; \
  } while (false)

namespace tilegraph::tools {

using rocksdb::Status;

// A mistake in the command line itself, which ends the program with status 2 and not 1.
Status UsageError(std::string_view message);
bool IsUsageError(const Status& status);

// "<action>: <what errno says>".
Status SystemError(std::string_view action);

// The status as a message for a person.
std::string Describe(const Status& status);

// Text from the input in quotes, shortened and with control characters escaped.
std::string Excerpt(std::string_view text);

// Another library's message as one line. It may end with a line break, or quote the input as it is.
std::string OneLine(std::string_view message);

// "1 edge", "2 edges".
std::string Counted(uint64_t count, std::string_view thing);

// Writes a line to standard error.
void Notice(std::string_view line);

}  // namespace tilegraph::tools
