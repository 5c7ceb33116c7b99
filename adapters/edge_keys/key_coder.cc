#include "adapters/edge_keys/key_coder.h"

#include <cassert>

namespace tilegraph::edge_keys {
namespace {

// The offset in the key of the id's byte `index`, where 0 is the least significant byte.
size_t GetByteOffset(const EdgeKeyField& field, size_t index) {
  return field.offset + (field.order == ByteOrder::kLittleEndian ? index : field.width - 1 - index);
}

bool ContainsOffset(const EdgeKeyField& field, size_t offset) {
  return offset >= field.offset && offset < field.offset + field.width;
}

VertexId GetMaxId(const EdgeKeyField& field) { return UINT64_MAX >> (64 - 8 * field.width); }

VertexId ReadField(const EdgeKeyField& field, std::string_view key) {
  VertexId id = 0;
  for (size_t i = 0; i < field.width; ++i) {
    id |= VertexId{static_cast<uint8_t>(key[GetByteOffset(field, i)])} << (8 * i);
  }
  return id;
}

void WriteField(const EdgeKeyField& field, VertexId id, char* key) {
  for (size_t i = 0; i < field.width; ++i) {
    key[GetByteOffset(field, i)] = static_cast<char>(id >> (8 * i));
  }
}

}  // namespace

std::optional<Edge> KeyCoder::Decode(std::string_view key) const {
  if (key.size() != format_.pattern.size()) return std::nullopt;
  for (size_t i = 0; i < key.size(); ++i) {
    const bool is_fixed = !ContainsOffset(format_.source, i) && !ContainsOffset(format_.target, i);
    if (is_fixed && key[i] != format_.pattern[i]) return std::nullopt;
  }
  return Edge{ReadField(format_.source, key), ReadField(format_.target, key)};
}

bool KeyCoder::CanEncode(Edge edge) const {
  return edge.source <= GetMaxId(format_.source) && edge.target <= GetMaxId(format_.target);
}

void KeyCoder::Encode(Edge edge, std::string* key) const {
  assert(CanEncode(edge));
  *key = format_.pattern;
  WriteField(format_.source, edge.source, key->data());
  WriteField(format_.target, edge.target, key->data());
}

}  // namespace tilegraph::edge_keys
