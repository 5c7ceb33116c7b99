// Converts between edges and a host's edge keys.

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "tilegraph/edge_keys.h"

namespace tilegraph::edge_keys {

class KeyCoder {
 public:
  // `format` is one that PrintEdgeKeyFormat() accepts.
  explicit KeyCoder(EdgeKeyFormat format) : format_(std::move(format)) {}

  // Unset if `key` does not fit the format.
  std::optional<Edge> Decode(std::string_view key) const;

  // False if an id is too wide for its field.
  bool CanEncode(Edge edge) const;

  // Replaces `key`. Requires CanEncode(edge).
  void Encode(Edge edge, std::string* key) const;

 private:
  EdgeKeyFormat format_;
};

}  // namespace tilegraph::edge_keys
