// Builds and reads a host's plain edge keys.

#pragma once

#include <map>
#include <memory>
#include <string>

#include "tests/support/checks.h"
#include "tilegraph/edge_keys.h"

namespace tilegraph::test {

using KeyValues = std::map<std::string, std::string>;

inline EdgeKeyFormat FormatOf(std::string_view text) {
  EdgeKeyFormat format;
  EXPECT_OK(ParseEdgeKeyFormat(text, &format));
  return format;
}

// Lays the key out byte by byte, and so owes nothing to KeyCoder.
inline std::string EdgeKey(Edge edge, const EdgeKeyFormat& format = {}) {
  std::string key = format.pattern;
  const auto put = [&key](const EdgeKeyField& field, VertexId id) {
    for (size_t i = 0; i < field.width; ++i, id >>= 8) {
      const size_t place = field.order == ByteOrder::kLittleEndian ? i : field.width - 1 - i;
      key[field.offset + place] = static_cast<char>(id);
    }
  };
  put(format.source, edge.source);
  put(format.target, edge.target);
  return key;
}

inline KeyValues ContentsOf(const EdgeKeyFamily& family) {
  KeyValues contents;
  const std::unique_ptr<rocksdb::Iterator> keys(family.db->NewIterator({}, family.column_family));
  for (keys->SeekToFirst(); keys->Valid(); keys->Next()) {
    contents.emplace_hint(contents.end(), keys->key().ToString(), keys->value().ToString());
  }
  EXPECT_OK(keys->status());
  return contents;
}

}  // namespace tilegraph::test
