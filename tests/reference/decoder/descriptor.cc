#include "tests/reference/decoder/descriptor.h"

#include <set>

#include <boost/locale/utf.hpp>

#include "tests/reference/decoder/bytes.h"
#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

enum DescriptorFlag : uint16_t {
  kDropped = 1,
  kHasBounds = 2,
  kHasDeclared = 4,
  kHasGrid = 8,
  kHasMetadata = 16,
  kHasNumbering = 32,
  kFoldsReorder = 64,
  kHasShift = 128,
  kHasSchema = 256,
};

// The smallest reserved flag in the versions 1, 2 and 3.
constexpr uint64_t kFirstReservedFlag[] = {8, 128, 512};

constexpr unsigned kBucketBitsOfEarlierFormats = 12;

bool IsValidPropertyName(std::string_view name) {
  for (const char *next = name.data(), *end = next + name.size(); next != end;) {
    const auto code_point = boost::locale::utf::utf_traits<char>::decode(next, end);
    if (code_point == 0 || !boost::locale::utf::is_valid_codepoint(code_point)) return false;
  }
  return !name.empty() && name.size() <= 255 && name != "source" && name != "target";
}

Schema ReadSchema(ByteReader* input) {
  Schema schema;
  schema.base_record_count = input->Varint();
  const uint64_t key_number = input->Varint();
  const uint64_t count = input->Varint();
  Check(count >= 1 && count <= 1024 && key_number <= count, "a schema has invalid counts");
  std::set<std::string_view> names;
  while (schema.properties.size() < count) {
    const uint8_t type = input->U8();
    const std::string_view name = input->Sized();
    Check(type <= Property::kBytes, "a property has an unknown type");
    Check(IsValidPropertyName(name) && names.insert(name).second, "a property's name is invalid");
    schema.properties.push_back({static_cast<Property::Type>(type), std::string(name)});
  }
  if (Mode("schema: has an edge key", key_number > 0)) {
    schema.edge_key = key_number - 1;
    const Property::Type type = schema.properties[key_number - 1].type;
    Check(type == Property::kInt64 || type == Property::kTimestamp,
          "an edge key's type is invalid");
  }
  return schema;
}

}  // namespace

Descriptor DecodeDescriptor(std::string_view value) {
  ByteReader input(WithoutChecksum(value));
  Descriptor descriptor;
  descriptor.version = input.U8();
  Check(descriptor.version >= 1 && descriptor.version <= 3, "a descriptor has an unknown version");
  Mode("graph: version less 1", descriptor.version - 1, 3);
  const uint64_t flags = input.Varint();
  Check(flags < kFirstReservedFlag[descriptor.version - 1], "a descriptor has an unknown flag");
  const auto has = [flags](DescriptorFlag flag) { return (flags & flag) != 0; };
  descriptor.is_dropped = Mode("graph: is dropped", has(kDropped));
  descriptor.has_numbering = Mode("graph: has a numbering", has(kHasNumbering));
  descriptor.folds_reorder = Mode("graph: reorders", has(kFoldsReorder));

  const uint8_t kind = input.U8();
  const uint8_t ids = input.U8();
  Check(kind <= Descriptor::kUndirected && ids <= 1, "a graph is of an unknown kind");
  descriptor.kind = static_cast<Descriptor::Kind>(Mode("graph: kind", kind, 3));
  descriptor.has_names = Mode("graph: has names", ids == 1);
  descriptor.bucket_bits = kBucketBitsOfEarlierFormats;
  if (descriptor.version == 1) descriptor.grid = input.U8();
  if (descriptor.version == 2) descriptor.shift = input.U8();
  if (descriptor.version == 3) descriptor.bucket_bits = input.U8();
  descriptor.epoch = input.Varint();
  descriptor.creation_epoch = input.Varint();

  if (Mode("graph: has bounds", has(kHasBounds))) descriptor.bounds_hash = input.U64();
  if (Mode("graph: declares vertices", has(kHasDeclared))) {
    descriptor.declared = Descriptor::Declared{input.Varint(), input.Varint()};
  }
  if (Mode("graph: has a grid", has(kHasGrid))) descriptor.grid = input.U8();
  if (Mode("graph: has a shift", has(kHasShift))) descriptor.shift = input.U8();
  if (Mode("graph: has metadata", has(kHasMetadata))) {
    descriptor.metadata = {.arcs = input.Varint(),
                           .bytes = input.Varint(),
                           .names = input.Varint(),
                           .folds = input.Varint(),
                           .changes = input.Varint(),
                           .tile_arcs = input.Varint(),
                           .hub_tile_arcs = input.Varint(),
                           .memory_bytes = input.Varint()};
  }
  if (Mode("schema: is present", has(kHasSchema))) descriptor.schema = ReadSchema(&input);
  input.CheckEnd();
  Check(descriptor.bucket_bits >= 1 && descriptor.bucket_bits <= 20,
        "bucket_bits is not from 1 to 20");
  Check(!descriptor.has_numbering ||
            (descriptor.bounds_hash.has_value() && !descriptor.grid.has_value()),
        "a base with a numbering has a grid, or no bounds");
  Check(descriptor.shift.value_or(0) < 64 && descriptor.grid.value_or(0) < 64,
        "a tile has too many rows");
  return descriptor;
}

}  // namespace tilegraph::reference
