//   bucket := (id:ordered size:varint name)+

#include "adapters/graph/dictionary.h"

#include <fmt/format.h>

#include "adapters/graph/descriptor.h"
#include "codec/bytes.h"
#include "codec/checksum.h"

namespace tilegraph {

using rocksdb::Status;

std::string LegacyIdByNameKey(std::string_view graph, std::string_view name) {
  return SectionPrefix(graph, Section::kIdByName).append(name);
}

std::string NameByIdKey(std::string_view graph, VertexId vertex) {
  return SectionPrefix(graph, Section::kNameById) + EncodeId(vertex);
}

std::string NameBucketKey(std::string_view graph, std::string_view name) {
  std::string key = SectionPrefix(graph, Section::kNameBuckets);
  codec::PutFixed(codec::Checksum(name), &key);
  return key;
}

std::string NameTombstoneKey(std::string_view graph, VertexId vertex) {
  std::string key = SectionPrefix(graph, Section::kErasedNames);
  PutOrdered(vertex, &key);
  return key;
}

KeyRange GetNameTombstoneRange(std::string_view graph) {
  return {NameTombstoneKey(graph, 0), PrefixRange(SectionPrefix(graph, Section::kErasedNames)).end};
}

std::string PurgeMarkerKey(std::string_view graph) {
  return SectionPrefix(graph, Section::kErasedNames);
}

std::string EncodeId(VertexId vertex) {
  std::string bytes;
  PutOrdered(vertex, &bytes);
  return bytes;
}

bool DecodeId(std::string_view bytes, VertexId* vertex) {
  return GetOrdered(&bytes, vertex) && bytes.empty();
}

std::string NameBucket::Encode() const {
  std::string bytes;
  for (const Entry& entry : entries) {
    PutOrdered(entry.id, &bytes);
    codec::PutSized(entry.name, &bytes);
  }
  return bytes;
}

bool NameBucket::DecodeFrom(std::string_view bytes) {
  entries.clear();
  do {
    VertexId id = 0;
    std::string_view name;
    if (!GetOrdered(&bytes, &id) || !codec::GetSized(&bytes, &name) || name.empty()) return false;
    entries.push_back({id, std::string(name)});
  } while (!bytes.empty());
  return true;
}

Status CheckName(std::string_view name) {
  if (!name.empty() && name.size() <= kMaxNameBytes) return Status::OK();
  return Status::InvalidArgument(fmt::format("a name is 1 to {} bytes, but {} has {}",
                                             kMaxNameBytes, DescribeName(name), name.size()));
}

Status HasNoNames(std::string_view graph) {
  return Status::InvalidArgument(
      fmt::format("the ids of {} are numbers, not names", DescribeGraph(graph)));
}

std::string DescribeName(std::string_view name) {
  constexpr size_t kShownBytes = 60;
  return fmt::format("{:?}{}", name.substr(0, kShownBytes), name.size() > kShownBytes ? "..." : "");
}

std::string DescribeDictionary(std::string_view graph) {
  return DescribeGraph(graph) + ", dictionary";
}

Status MakeMalformedEntryError(std::string_view graph, std::string_view key) {
  return Status::Corruption(
      DescribeDictionary(graph),
      "malformed entry at key 0x" + rocksdb::Slice(key).ToString(/*hex=*/true));
}

}  // namespace tilegraph
