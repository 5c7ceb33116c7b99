// Streams XML through Expat. Nothing is fetched, entities are refused, and nesting is limited.

#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "tools/formats/format.h"

namespace tilegraph::tools {

// The name of the first element, in lower case and without a prefix. Unset if this is no XML.
std::optional<std::string> XmlRoot(std::string_view start);

struct XmlElement {
  std::span<const std::string> path;  // The names from the root to this one, without prefixes.
  const char* const* attributes;      // Names and values in turn, and then null.

  const std::string& name() const { return path.back(); }
  std::string_view parent() const {
    return path.size() > 1 ? path[path.size() - 2] : std::string_view();
  }

  // Empty if it is missing.
  std::string_view operator[](std::string_view attribute) const;
};

// Functions that return a string give what is wrong with the element, or nothing.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  virtual std::string Start(const XmlElement& element) = 0;
  virtual std::string End(std::span<const std::string> path) = 0;
  virtual void Text(std::string_view /*piece*/) {}
};

// The root element must be called `root`.
Status ReadXml(const TextFile& file, std::string_view root, XmlHandler* handler);

}  // namespace tilegraph::tools
