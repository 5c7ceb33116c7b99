// The values that stand under the key of a base's tile: the tile itself and, in format 1, the
// deltas merged onto it.

#pragma once

#include "codec/tile/body.h"

namespace tilegraph::codec {

enum class ValueType : uint8_t {
  kTile = 0,
  kDelta = 1,
  kAddOne = 2,
  kRemoveOne = 3,
  // Several values kept side by side: for a reader, or because one is damaged and may not be lost.
  kBundle = 4,
};

// So few changes to a row are cheaper to look up for each degree than at each compaction.
inline constexpr uint64_t kMaxBlindChanges = 4;

// A parsed value other than a bundle. It points into its bytes.
struct Value {
  Result Parse(std::string_view bytes);

  // Appends the adds and removes.
  Result AppendChanges(std::vector<EdgeChange>* changes) const;

  bool is_single() const { return type == ValueType::kAddOne || type == ValueType::kRemoveOne; }

  ValueType type = ValueType::kTile;
  EdgeChange single{};
  Body body;
  // Never share an arc. In a tile they are its tail. For a row with more than kMaxBlindChanges
  // the tail is exact: the body holds every arc of `removes` and none of `adds`.
  Body adds;
  Body removes;
};

// The body of a tile from format 2 on, which has neither a tail nor deltas.
Result ParseBaseTile(std::string_view bytes, bool verify_checksum, Body* body);

// The way round Value for the most common operand. False if `bytes` are anything else.
bool ParseSingleChange(std::string_view bytes, EdgeChange* change);

// Values that have no checksum pass.
Result VerifyChecksum(std::string_view bytes);

// The error for a value whose first byte comes from a newer release.
Result UnknownTag(uint8_t tag);

// These append to `out`. Arcs and changes are ascending and distinct.
void PutAddsAndRemoves(std::span<const EdgeChange> changes, Codec codec, std::string* out);
void EncodeTile(std::span<const Edge> arcs, Codec codec, std::string* out);
Result EncodeTileWithTail(const Value& tile, std::span<const EdgeChange> changes, Codec tail_codec,
                          std::string* out);
void EncodeDelta(std::span<const EdgeChange> changes, Codec codec, std::string* out);

// `values` are oldest first. If the first is a bundle, it is extended.
void EncodeBundle(std::span<const std::string_view> values, std::string* out);
bool IsBundle(std::string_view bytes);
Result ParseBundle(std::string_view bytes, std::vector<std::string_view>* values);

// If the first value is a bundle, makes `values` list its parts instead, in `room`, and sets
// `verify_checksums`: a stored bundle is known to hold damage.
Result Unbundle(std::span<const std::string_view>* values, std::vector<std::string_view>* room,
                bool* verify_checksums);

}  // namespace tilegraph::codec
