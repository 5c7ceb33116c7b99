// What the name of a file says about its contents.

#pragma once

#include <string>
#include <string_view>

namespace tilegraph::tools {

// Both are in lower case, without their dot, and empty if missing.
struct FileName {
  std::string extension;    // "csv" in edges.CSV.gz.
  std::string compression;  // "gz".
};

// Also takes the name of an input that is a member of a zip or tar file.
FileName ParseFileName(std::string_view path);

}  // namespace tilegraph::tools
