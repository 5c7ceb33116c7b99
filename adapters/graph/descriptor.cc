//   descriptor := byte     version, 1 to 3
//                 varint   flags; those from 8 on need version 2, and those from 128 on version 3
//                 byte     GraphKind
//                 byte     IdKind
//                 byte     the bucket bits; in version 2 the shift of the live tiles, and in
//                          version 1 that of the grid
//                 varint   epoch
//                 varint   creation epoch
//                 fixed64  XXH3-64 of the bounds, under kFlagBounds
//                 varint   first declared vertex, then their count, under kFlagDeclared
//                 byte     the shift of a format-1 base's grid, under kFlagFormat1
//                 byte     the shift of the format-2 live tiles, under kFlagFormat2
//                 varint*  the numbers of BaseMetadata in their order, under kFlagMetadata
//                 schema   under kFlagSchema
//                 fixed32  the low half of XXH3-64 of all bytes before
//   schema     := varint   the records of the base
//                 varint   the index of the edge key plus 1, or 0
//                 varint   the number of properties
//                 for each: byte PropertyType;  sized name

#include "adapters/graph/descriptor.h"

#include <array>

#include <fmt/core.h>

#include "adapters/graph/records/schema.h"
#include "codec/bytes.h"
#include "codec/checksum.h"
#include "plugin/keys.h"

namespace tilegraph {
namespace {

constexpr uint8_t kFlagDropped = 1;
constexpr uint8_t kFlagBounds = 2;
constexpr uint8_t kFlagDeclared = 4;
constexpr uint8_t kFlagFormat1 = 8;
constexpr uint8_t kFlagMetadata = 16;
constexpr uint8_t kFlagNumbered = 32;
constexpr uint8_t kFlagReorder = 64;
constexpr uint8_t kFlagFormat2 = 128;
constexpr uint16_t kFlagSchema = 256;

constexpr std::array kBaseNumbers = {&BaseMetadata::arcs,
                                     &BaseMetadata::bytes,
                                     &BaseMetadata::names,
                                     &BaseMetadata::folds,
                                     &BaseMetadata::changes_since_bisection,
                                     &BaseMetadata::tile_arcs,
                                     &BaseMetadata::hub_tile_arcs,
                                     &BaseMetadata::memory_bytes};

codec::Result NewerGraph(std::string_view what, uint64_t value) {
  return codec::Result::Unsupported(
      fmt::format("unknown {} {}; use the newer tilegraph that wrote it", what, value));
}

void EncodeSchema(const Descriptor& descriptor, std::string* out) {
  const std::optional<size_t> key_index = FindEdgeKey(descriptor.schema);
  codec::PutVarint(descriptor.base.records, out);
  codec::PutVarint(key_index ? *key_index + 1 : 0, out);
  codec::PutVarint(descriptor.schema.properties.size(), out);
  for (const Property& property : descriptor.schema.properties) {
    codec::PutFixed(property.type, out);
    codec::PutSized(property.name, out);
  }
}

bool DecodeSchema(std::string_view* bytes, Descriptor* descriptor) {
  uint64_t key_number = 0;
  uint64_t count = 0;
  if (!codec::GetVarint(bytes, &descriptor->base.records) ||
      !codec::GetVarint(bytes, &key_number) || !codec::GetVarint(bytes, &count) || count == 0 ||
      count > kMaxPropertyCount || key_number > count) {
    return false;
  }
  Schema& schema = descriptor->schema;
  schema.properties.resize(count);
  for (Property& property : schema.properties) {
    std::string_view name;
    if (!codec::GetFixed(bytes, &property.type) || !codec::GetSized(bytes, &name)) return false;
    property.name = name;
  }
  if (key_number > 0) schema.edge_key = schema.properties[key_number - 1].name;
  return true;
}

bool DecodeOptionalParts(uint64_t flags, std::string_view* bytes, Descriptor* descriptor) {
  bool intact = true;
  if ((flags & kFlagBounds) != 0) {
    intact = codec::GetFixed(bytes, &descriptor->bounds_checksum.emplace());
  }
  if ((flags & kFlagDeclared) != 0) {
    DeclaredVertices& vertices = descriptor->declared.emplace();
    intact = intact && codec::GetVarint(bytes, &vertices.first) &&
             codec::GetVarint(bytes, &vertices.count);
  }
  if ((flags & kFlagFormat1) != 0) {
    intact = intact && codec::GetFixed(bytes, &descriptor->format1_grid.emplace());
  }
  if ((flags & kFlagFormat2) != 0) {
    intact = intact && codec::GetFixed(bytes, &descriptor->format2_shift.emplace());
  }
  if ((flags & kFlagMetadata) != 0) {
    for (const auto number : kBaseNumbers) {
      intact = intact && codec::GetVarint(bytes, &(descriptor->base.*number));
    }
  }
  if ((flags & kFlagSchema) != 0) intact = intact && DecodeSchema(bytes, descriptor);
  descriptor->dropped = (flags & kFlagDropped) != 0;
  descriptor->base.numbered = (flags & kFlagNumbered) != 0;
  descriptor->base.reorder = (flags & kFlagReorder) != 0;
  return intact;
}

}  // namespace

void Descriptor::EncodeTo(std::string* out) const {
  const size_t start = out->size();
  const bool has_metadata = base != BaseMetadata();
  const int flags = (dropped ? kFlagDropped : 0) | (bounds_checksum ? kFlagBounds : 0) |
                    (declared ? kFlagDeclared : 0) | (format1_grid ? kFlagFormat1 : 0) |
                    (has_metadata ? kFlagMetadata : 0) | (base.numbered ? kFlagNumbered : 0) |
                    (base.reorder ? kFlagReorder : 0) | (format2_shift ? kFlagFormat2 : 0) |
                    (schema.properties.empty() ? 0 : kFlagSchema);
  codec::PutFixed(kVersion, out);
  codec::PutVarint(static_cast<uint64_t>(flags), out);
  codec::PutFixed(kind, out);
  codec::PutFixed(ids, out);
  codec::PutFixed(bucket_bits, out);
  codec::PutVarint(epoch, out);
  codec::PutVarint(creation_epoch, out);
  if (bounds_checksum) codec::PutFixed(*bounds_checksum, out);
  if (declared) {
    codec::PutVarint(declared->first, out);
    codec::PutVarint(declared->count, out);
  }
  if (format1_grid) codec::PutFixed(*format1_grid, out);
  if (format2_shift) codec::PutFixed(*format2_shift, out);
  if (has_metadata) {
    for (const auto number : kBaseNumbers) codec::PutVarint(base.*number, out);
  }
  if (!schema.properties.empty()) EncodeSchema(*this, out);
  codec::PutShortChecksum(start, out);
}

codec::Result Descriptor::DecodeFrom(std::string_view bytes) {
  *this = {};
  if (!bytes.empty() && static_cast<uint8_t>(bytes[0]) > kVersion) {
    return NewerGraph("format version", static_cast<uint8_t>(bytes[0]));
  }
  if (!codec::StripShortChecksum(&bytes)) {
    return codec::Result::Corrupt("descriptor checksum mismatch");
  }
  uint64_t flags = 0;
  uint8_t shift = 0;
  bool intact = codec::GetFixed(&bytes, &version) && codec::GetVarint(&bytes, &flags) &&
                codec::GetFixed(&bytes, &kind) && codec::GetFixed(&bytes, &ids) &&
                codec::GetFixed(&bytes, &shift) && codec::GetVarint(&bytes, &epoch) &&
                codec::GetVarint(&bytes, &creation_epoch);
  const uint64_t end_flag = version == 1   ? kFlagFormat1
                            : version == 2 ? kFlagFormat2
                                           : 2 * kFlagSchema;
  if (flags >= end_flag) return NewerGraph("flags", flags);
  if (kind > GraphKind::kUndirected) return NewerGraph("graph kind", static_cast<unsigned>(kind));
  if (ids > IdKind::kName) return NewerGraph("id kind", static_cast<unsigned>(ids));
  intact = intact && DecodeOptionalParts(flags, &bytes, this);
  for (const Property& property : schema.properties) {
    if (property.type <= PropertyType::kBytes) continue;
    return NewerGraph("property type", static_cast<unsigned>(property.type));
  }
  intact = intact && CheckSchema(schema).ok();
  if (version == 1) format1_grid = shift;
  if (version == 2 && !dropped) format2_shift = shift;
  if (version == 3) bucket_bits = shift;
  if (!intact || !bytes.empty() || version == 0 || bucket_bits == 0 ||
      bucket_bits > kMaxBucketBits || format2_shift >= 64 || format1_grid >= 64 ||
      (base.numbered && (format1_grid || !bounds_checksum))) {
    return codec::Result::Corrupt("malformed descriptor");
  }
  return {};
}

rocksdb::Status Descriptor::AddToBatch(const Store& store, std::string_view graph,
                                       rocksdb::WriteBatchBase* batch) const {
  std::string bytes;
  EncodeTo(&bytes);
  return batch->Put(store.column_family, SectionPrefix(graph, Section::kDescriptor), bytes);
}

std::string DescribeGraph(std::string_view graph) { return fmt::format("graph \"{}\"", graph); }

std::string DescribeArc(Edge arc) { return fmt::format("edge {} {}", arc.source, arc.target); }

}  // namespace tilegraph
