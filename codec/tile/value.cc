// A value starts with one byte: the format version in the high four bits, its type in the low.
//
//   tile      := 0x10 body adds:body removes:body seals:varint checksum
//   delta     := 0x11 adds:body removes:body checksum
//   add one   := 0x12 source:varint target:varint
//   remove one:= 0x13 source:varint target:varint
//   bundle    := 0x14 (size:varint value)*
//
// The checksum is a fixed32: the low half of XXH3-64 of all bytes of the value before it.

#include "codec/tile/value.h"

#include <algorithm>
#include <cassert>
#include <iterator>

#include <fmt/core.h>

#include "codec/bytes.h"
#include "codec/checksum.h"

namespace tilegraph::codec {
namespace {

constexpr unsigned kValueVersion = 1;

constexpr char ValueTag(ValueType type) {
  return static_cast<char>(kValueVersion << 4 | static_cast<unsigned>(type));
}

Result MakeTail(const Body& body, std::span<const EdgeChange> changes,
                std::vector<EdgeChange>* tail) {
  std::vector<EdgeChange> blind;
  std::vector<EdgeChange> exact;
  while (!changes.empty()) {
    size_t count = 1;
    while (count < changes.size() && changes[count].edge.source == changes[0].edge.source) ++count;
    std::vector<EdgeChange>& kind = count > kMaxBlindChanges || body.empty() ? exact : blind;
    kind.insert(kind.end(), changes.data(), changes.data() + count);
    changes = changes.subspan(count);
  }
  TILEGRAPH_RETURN_IF_ERROR(body.DropIdleChanges(&exact));
  std::ranges::merge(blind, exact, std::back_inserter(*tail), {}, &EdgeChange::edge,
                     &EdgeChange::edge);
  return {};
}

Result RefuseTag(uint8_t tag) {
  if (tag <= static_cast<uint8_t>(ValueTag(ValueType::kBundle))) {
    return Result::Corrupt("malformed tile value");
  }
  return UnknownTag(tag);
}

}  // namespace

Result UnknownTag(uint8_t tag) {
  return Result::Unsupported(fmt::format(
      "unknown tile format (version {}, type {}); use the newer tilegraph that wrote it", tag >> 4,
      tag & 15));
}

void PutAddsAndRemoves(std::span<const EdgeChange> changes, Codec codec, std::string* out) {
  std::vector<Edge> arcs;
  arcs.reserve(changes.size());
  for (const ChangeType type : {ChangeType::kAdd, ChangeType::kRemove}) {
    arcs.clear();
    for (const EdgeChange& change : changes) {
      if (change.type == type) arcs.push_back(change.edge);
    }
    Body::Encode(arcs, codec, out);
  }
}

bool ParseSingleChange(std::string_view bytes, EdgeChange* change) {
  char tag = 0;
  if (!GetFixed(&bytes, &tag)) return false;
  if (tag != ValueTag(ValueType::kAddOne) && tag != ValueTag(ValueType::kRemoveOne)) return false;
  change->type = tag == ValueTag(ValueType::kAddOne) ? ChangeType::kAdd : ChangeType::kRemove;
  return GetVarint(&bytes, &change->edge.source) && GetVarint(&bytes, &change->edge.target) &&
         bytes.empty();
}

Result Value::Parse(std::string_view bytes) {
  std::string_view input = bytes;
  char tag = 0;
  if (!GetFixed(&input, &tag)) return Result::Corrupt("empty tile value");
  type = static_cast<ValueType>(tag & 15);
  const bool is_tile = tag == ValueTag(ValueType::kTile);
  if (!is_tile && tag != ValueTag(ValueType::kDelta)) {
    return ParseSingleChange(bytes, &single) ? Result() : RefuseTag(static_cast<uint8_t>(tag));
  }
  if (is_tile) TILEGRAPH_RETURN_IF_ERROR(body.Parse(&input));
  TILEGRAPH_RETURN_IF_ERROR(adds.Parse(&input));
  TILEGRAPH_RETURN_IF_ERROR(removes.Parse(&input));
  uint64_t seals = 0;  // A counter of releases 1.0 and 2.0, which nothing uses.
  if ((is_tile && !GetVarint(&input, &seals)) || input.size() != sizeof(uint32_t)) {
    return Result::Corrupt("tile value has the wrong size");
  }
  return {};
}

Result ParseBaseTile(std::string_view bytes, bool verify_checksum, Body* body) {
  if (verify_checksum) TILEGRAPH_RETURN_IF_ERROR(VerifyChecksum(bytes));
  Value tile;
  TILEGRAPH_RETURN_IF_ERROR(tile.Parse(bytes));
  if (tile.type != ValueType::kTile || !tile.adds.empty() || !tile.removes.empty()) {
    return Result::Corrupt("a tile of a base holds changes");
  }
  *body = tile.body;
  return {};
}

Result Value::AppendChanges(std::vector<EdgeChange>* changes) const {
  if (is_single()) {
    changes->push_back(single);
    return {};
  }
  std::vector<Edge> arcs;
  TILEGRAPH_RETURN_IF_ERROR(adds.Decode(&arcs));
  TILEGRAPH_RETURN_IF_ERROR(removes.Decode(&arcs));
  for (size_t i = 0; i < arcs.size(); ++i) {
    changes->push_back({arcs[i], i < adds.arcs() ? ChangeType::kAdd : ChangeType::kRemove});
  }
  return {};
}

Result VerifyChecksum(std::string_view bytes) {
  if (!bytes.starts_with(ValueTag(ValueType::kTile)) &&
      !bytes.starts_with(ValueTag(ValueType::kDelta))) {
    return {};
  }
  return StripShortChecksum(&bytes) ? Result() : Result::Corrupt("tile checksum mismatch");
}

void EncodeTile(std::span<const Edge> arcs, Codec codec, std::string* out) {
  const size_t start = out->size();
  out->push_back(ValueTag(ValueType::kTile));
  Body::Encode(arcs, codec, out);
  PutAddsAndRemoves({}, codec, out);
  PutVarint(/*seals*/ 0, out);
  PutShortChecksum(start, out);
}

Result EncodeTileWithTail(const Value& tile, std::span<const EdgeChange> changes, Codec tail_codec,
                          std::string* out) {
  std::vector<EdgeChange> tail;
  TILEGRAPH_RETURN_IF_ERROR(MakeTail(tile.body, changes, &tail));
  const size_t start = out->size();
  out->push_back(ValueTag(ValueType::kTile));
  tile.body.CopyTo(out);
  PutAddsAndRemoves(tail, tail_codec, out);
  PutVarint(/*seals*/ 0, out);
  PutShortChecksum(start, out);
  return {};
}

void EncodeDelta(std::span<const EdgeChange> changes, Codec codec, std::string* out) {
  if (changes.size() == 1) {
    const bool add = changes[0].type == ChangeType::kAdd;
    out->push_back(ValueTag(add ? ValueType::kAddOne : ValueType::kRemoveOne));
    PutVarint(changes[0].edge.source, out);
    PutVarint(changes[0].edge.target, out);
    return;
  }
  const size_t start = out->size();
  out->push_back(ValueTag(ValueType::kDelta));
  PutAddsAndRemoves(changes, codec, out);
  PutShortChecksum(start, out);
}

bool IsBundle(std::string_view bytes) { return bytes.starts_with(ValueTag(ValueType::kBundle)); }

void EncodeBundle(std::span<const std::string_view> values, std::string* out) {
  std::vector<std::string_view> held;
  if (!values.empty() && IsBundle(values[0]) && ParseBundle(values[0], &held).ok()) {
    out->append(values[0]);
    values = values.subspan(1);
  } else {
    out->push_back(ValueTag(ValueType::kBundle));
  }
  for (const std::string_view value : values) PutSized(value, out);
}

Result ParseBundle(std::string_view bytes, std::vector<std::string_view>* values) {
  assert(IsBundle(bytes));
  bytes.remove_prefix(1);
  do {
    if (!GetSized(&bytes, &values->emplace_back())) return Result::Corrupt("truncated bundle");
  } while (!bytes.empty());
  return {};
}

Result Unbundle(std::span<const std::string_view>* values, std::vector<std::string_view>* room,
                bool* verify_checksums) {
  if (values->empty() || !IsBundle(values->front())) return {};
  room->clear();
  TILEGRAPH_RETURN_IF_ERROR(ParseBundle(values->front(), room));
  room->insert(room->end(), values->begin() + 1, values->end());
  *values = *room;
  *verify_checksums = true;
  return {};
}

}  // namespace tilegraph::codec
