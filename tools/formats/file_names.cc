#include "tools/formats/file_names.h"

#include "tools/formats/input/lines.h"

namespace tilegraph::tools {

FileName ParseFileName(std::string_view path) {
  if (path.ends_with('"')) path.remove_suffix(1);
  std::string base_name = ToLower(path.substr(path.rfind('/') + 1));
  const auto take_extension = [&base_name] {
    const size_t dot = base_name.rfind('.');
    if (dot == base_name.npos) return std::string();
    std::string extension = base_name.substr(dot + 1);
    base_name.resize(dot);
    return extension;
  };
  FileName name = {take_extension(), ""};
  if (IsOneOf(name.extension, {"gz", "bz2", "xz", "zst"})) {
    name.compression = std::exchange(name.extension, take_extension());
  }
  return name;
}

}  // namespace tilegraph::tools
