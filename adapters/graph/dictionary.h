// The keys and values of a dictionary outside its base. See docs/format-names.md.

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plugin/keys.h"
#include "tilegraph/names.h"

namespace tilegraph {

std::string NameByIdKey(std::string_view graph, VertexId vertex);

// The MANIFEST records the first and last key of each table file, so a key has only a name's hash.
std::string NameBucketKey(std::string_view graph, std::string_view name);

// What formats 1 and 2 have instead of a bucket. Its value is an EncodeId().
std::string LegacyIdByNameKey(std::string_view graph, std::string_view name);

// Exists from the erasure of a name until a base without the name has replaced all of its keys.
std::string NameTombstoneKey(std::string_view graph, VertexId vertex);
KeyRange GetNameTombstoneRange(std::string_view graph);

// Exists while a file may hold an erased name. Its value is the EncodeId() of the last one erased.
std::string PurgeMarkerKey(std::string_view graph);

std::string EncodeId(VertexId vertex);
[[nodiscard]] bool DecodeId(std::string_view bytes, VertexId* vertex);

// The plain names that have one hash.
struct NameBucket {
  struct Entry {
    VertexId id = 0;
    std::string name;
  };

  std::string Encode() const;
  [[nodiscard]] bool DecodeFrom(std::string_view bytes);

  std::vector<Entry> entries;
};

// InvalidArgument if the name is empty or too long.
rocksdb::Status CheckName(std::string_view name);

// The error for using names on a graph whose ids are numbers.
rocksdb::Status HasNoNames(std::string_view graph);

// The name in quotes for a message: shortened, and with control characters escaped. The errors of a
// fold must not use it, because they go to the LOG, from which no name can be erased.
std::string DescribeName(std::string_view name);

// For messages: graph "g", dictionary.
std::string DescribeDictionary(std::string_view graph);

// Corruption that gives `key` in hexadecimal.
rocksdb::Status MakeMalformedEntryError(std::string_view graph, std::string_view key);

}  // namespace tilegraph
