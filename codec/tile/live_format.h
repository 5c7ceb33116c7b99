// The bytes of a live tile, for live_tile.cc and live_tile_writer.cc.
//
//   live    := 0x20 cut:varint layer* checksum      a cut of 0 is none
//   layer   := adds:body removes:body mark:varint   a mark of 0 is none
//   records := 0x28 cut:varint (body:sized mark:varint)* checksum      with record bodies
//   list    := change+                              in the order of time
//   change  := 0x21 source:varint target:varint     an add
//            | 0x22 source:varint target:varint     a remove
//            | 0x23 source:u64 target:u64           an add
//            | 0x24 source:u64 target:u64           a remove
//            | 0x25 source:varint target:varint     a remove in a graph with properties
//            | 0x26 source:varint target:varint key:varint                the remove of a record
//            | 0x27 source:varint target:varint key:varint values:sized   a record
//
// Values and operands have the same form. The tags differ from those of value.cc because a program
// of format 1 would drop the removes of a delta that has nothing under it. 0x25 makes a merge keep
// the remove beside a later add, so that the old values stay removed.

#pragma once

#include "codec/bytes.h"
#include "codec/tile/live_tile.h"
#include "codec/tile/value.h"

namespace tilegraph::codec {

inline constexpr char kLiveTag = 0x20;
inline constexpr char kLiveAddTag = 0x21;
inline constexpr char kLiveRemoveTag = 0x22;
inline constexpr char kWideAddTag = 0x23;
inline constexpr char kWideRemoveTag = 0x24;
inline constexpr char kRemoveArcTag = 0x25;
inline constexpr char kRemoveKeyTag = 0x26;
inline constexpr char kPutTag = 0x27;
inline constexpr char kLiveRecordsTag = 0x28;

inline constexpr Edge kLastArc{kMaxVertexId, kMaxVertexId};

inline Result MalformedLiveTile() { return Result::Corrupt("malformed live tile"); }

inline bool IsListTag(char tag) { return tag >= kLiveAddTag && tag <= kPutTag; }

inline bool GetListedRecord(char tag, std::string_view* list, RecordChange* change) {
  if (tag == kRemoveArcTag) return true;
  uint64_t key = 0;
  if (!GetVarint(list, &key)) return false;
  change->key = static_cast<int64_t>(Unzigzag(key));
  change->operation = tag == kPutTag ? RecordOperation::kPut : RecordOperation::kRemoveKey;
  return tag != kPutTag || GetSized(list, &change->values);
}

template <typename Visitor>
Result WalkList(std::string_view list, Visitor* visitor) {
  for (char tag = 0; GetFixed(&list, &tag);) {
    Edge arc{};
    const bool intact = tag == kWideAddTag || tag == kWideRemoveTag
                            ? GetFixed(&list, &arc.source) && GetFixed(&list, &arc.target)
                            : GetVarint(&list, &arc.source) && GetVarint(&list, &arc.target);
    if (!intact || !IsListTag(tag)) return MalformedLiveTile();
    if (tag >= kRemoveArcTag) {
      RecordChange change{arc};
      if (!GetListedRecord(tag, &list, &change)) return MalformedLiveTile();
      TILEGRAPH_RETURN_IF_ERROR(visitor->OnRecord(change));
    } else {
      const bool is_add = tag == kLiveAddTag || tag == kWideAddTag;
      visitor->OnChange({arc, is_add ? ChangeType::kAdd : ChangeType::kRemove});
    }
  }
  visitor->OnValueEnd(/*cut=*/0);
  return {};
}

template <typename Visitor>
Result WalkLayerBodies(char tag, std::string_view* value, Visitor* visitor) {
  if (tag == kLiveRecordsTag) {
    std::string_view body;
    return GetSized(value, &body) ? visitor->OnRecordBody(body) : MalformedLiveTile();
  }
  for (const ChangeType type : {ChangeType::kAdd, ChangeType::kRemove}) {
    Body body;
    TILEGRAPH_RETURN_IF_ERROR(body.Parse(value));
    if (!body.empty()) TILEGRAPH_RETURN_IF_ERROR(visitor->OnBody(body, type));
  }
  return {};
}

// Tells the visitor of each part of the values, oldest first.
template <typename Visitor>
Result WalkLiveValues(std::span<const std::string_view> values, Visitor* visitor) {
  for (std::string_view value : values) {
    if (!value.empty() && IsListTag(value[0])) {
      TILEGRAPH_RETURN_IF_ERROR(WalkList(value, visitor));
      continue;
    }
    char tag = 0;
    if (!GetFixed(&value, &tag)) return MalformedLiveTile();
    const auto number = static_cast<uint8_t>(tag);
    if (number > kLiveRecordsTag) return UnknownTag(number);
    uint64_t cut = 0;
    if (tag < kLiveTag || !GetVarint(&value, &cut)) return MalformedLiveTile();
    while (value.size() > sizeof(uint32_t)) {
      TILEGRAPH_RETURN_IF_ERROR(WalkLayerBodies(tag, &value, visitor));
      uint64_t mark = 0;
      if (!GetVarint(&value, &mark)) return MalformedLiveTile();
      if (mark != 0) visitor->OnMark(mark);
    }
    if (value.size() != sizeof(uint32_t)) return MalformedLiveTile();
    visitor->OnValueEnd(cut);
  }
  return {};
}

// Gives the visitor each change of the body from `first` to `last`, as if it were listed.
template <typename Visitor>
Result WalkBody(const Body& body, ChangeType type, VertexId first, VertexId last,
                Visitor* visitor) {
  std::vector<Edge> arcs;
  TILEGRAPH_RETURN_IF_ERROR(body.DecodeRows(first, last, &arcs));
  for (const Edge& arc : arcs) visitor->OnChange({arc, type});
  return {};
}

template <typename Visitor>
Result WalkRecordBody(std::string_view body, Edge first, Edge last, Visitor* visitor) {
  std::vector<RecordChange> changes;
  TILEGRAPH_RETURN_IF_ERROR(DecodeRecordBody(body, first, last, &changes));
  for (const RecordChange& change : changes) TILEGRAPH_RETURN_IF_ERROR(visitor->OnRecord(change));
  return {};
}

}  // namespace tilegraph::codec
