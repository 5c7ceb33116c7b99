#include "tests/reference/decoder/tiles.h"

#include "tests/reference/decoder/body.h"
#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

// The first byte of a value.
enum Tag : uint8_t {
  kTile = 0x10,
  kDelta = 0x11,
  kAddOne = 0x12,
  kRemoveOne = 0x13,
  kBundle = 0x14,
  kLive = 0x20,
  kListedAdd = 0x21,
  kListedRemove = 0x22,
  kListedWideAdd = 0x23,
  kListedWideRemove = 0x24,
  kListedRemoveArc = 0x25,
  kListedRemoveKey = 0x26,
  kListedPut = 0x27,
  kLiveRecords = 0x28,
};

uint8_t TagOf(std::string_view value) { return ByteReader(value).U8(); }

// The fields between a value's tag and its end.
ByteReader FieldsOf(std::string_view value) {
  const uint8_t tag = TagOf(value);
  const bool has_checksum = tag == kTile || tag == kDelta || tag == kLive || tag == kLiveRecords;
  ByteReader input(has_checksum ? WithoutChecksum(value) : value);
  input.U8();
  return input;
}

Values WithoutBundles(const Values& values) {
  Values flat;
  for (const std::string& value : values) {
    if (!Mode("tile: is a bundle", TagOf(value) == kBundle)) {
      flat.push_back(value);
      continue;
    }
    ByteReader input = FieldsOf(value);
    do {
      flat.emplace_back(input.Sized());
    } while (!input.AtEnd());
  }
  return flat;
}

void ReadOneChange(bool is_add, ByteReader* input, Changes* changes) {
  const Arc arc{input->Varint(), input->Varint()};
  (*changes)[arc] = is_add;
}

void ReadAddsAndRemoves(ByteReader* input, Changes* changes) {
  Changes read;
  for (const Arc& arc : ReadBody(input)) read[arc] = true;
  for (const Arc& arc : ReadBody(input)) {
    Check(!read.contains(arc), "an arc is both added and removed");
    read[arc] = false;
  }
  for (const auto& [arc, is_add] : read) (*changes)[arc] = is_add;
}

RecordChange ToRecordChange(Arc arc, bool is_add) {
  return {is_add ? RecordChange::kAddArc : RecordChange::kRemoveArc, arc};
}

RecordChange ReadListedChange(ByteReader* input) {
  const uint8_t tag = input->U8();
  Check(tag >= kListedAdd && tag <= kListedPut, "a live tile has an unknown tag");
  const bool is_wide = tag == kListedWideAdd || tag == kListedWideRemove;
  const Arc arc = is_wide ? Arc{input->U64(), input->U64()} : Arc{input->Varint(), input->Varint()};
  if (tag < kListedRemoveArc) {
    Mode("tile: tag in a list", tag - kListedAdd, 4);
    return ToRecordChange(arc, tag == kListedAdd || tag == kListedWideAdd);
  }
  Mode("records: tag in a list", tag - kListedRemoveArc, 3);
  if (tag == kListedRemoveArc) return {RecordChange::kRemoveArc, arc};
  const auto key = static_cast<int64_t>(FromZigzag(input->Varint()));
  if (tag == kListedRemoveKey) return {RecordChange::kRemoveKey, arc, key};
  return {RecordChange::kPut, arc, key, std::string(input->Sized())};
}

void ReadList(std::string_view list, std::vector<RecordChange>* changes) {
  ByteReader input(list);
  do {
    changes->push_back(ReadListedChange(&input));
  } while (Mode("tile: list continues", !input.AtEnd()));
}

void ReadLayers(std::string_view live, uint64_t epoch, std::vector<RecordChange>* changes) {
  ByteReader input = FieldsOf(live);
  input.Varint();  // The cut, which only concerns merges.
  while (!input.AtEnd()) {
    if (Mode("records: layer has a record body", TagOf(live) == kLiveRecords)) {
      AppendRecordBody(input.Sized(), changes);
    } else {
      Changes layer;
      ReadAddsAndRemoves(&input, &layer);
      for (const auto& [arc, is_add] : layer) changes->push_back(ToRecordChange(arc, is_add));
    }
    const uint64_t mark = input.Varint();
    if (Mode("tile: layer has a mark", mark != 0) && Mode("tile: mark is folded", mark <= epoch)) {
      changes->clear();
    }
  }
}

}  // namespace

void Apply(const Changes& changes, std::set<Arc>* arcs) {
  for (const auto& [arc, is_add] : changes) {
    if (is_add) {
      arcs->insert(arc);
    } else {
      arcs->erase(arc);
    }
  }
}

std::set<Arc> DecodeBaseTile(const Values& values) {
  std::set<Arc> arcs;
  Changes changes;
  bool is_oldest = true;
  for (const std::string& value : WithoutBundles(values)) {
    ByteReader input = FieldsOf(value);
    Mode("tile: tag in a base", TagOf(value) - kTile, 4);
    switch (TagOf(value)) {
      case kTile:
        Check(is_oldest, "a whole tile stands among the operands");
        for (const Arc& arc : ReadBody(&input)) arcs.insert(arc);
        ReadAddsAndRemoves(&input, &changes);
        Mode("tile: has a tail", !changes.empty());
        input.Varint();  // How often the tile was recoded.
        break;
      case kDelta:
        ReadAddsAndRemoves(&input, &changes);
        break;
      case kAddOne:
      case kRemoveOne:
        ReadOneChange(TagOf(value) == kAddOne, &input, &changes);
        break;
      default:
        throw Malformed("a tile of a base has an unknown tag");
    }
    input.CheckEnd();
    is_oldest = false;
  }
  Apply(changes, &arcs);
  return arcs;
}

uint64_t GetLiveTileNumber(uint64_t row, unsigned bucket_bits) {
  const uint64_t x = (row ^ (row >> 30)) * 0xbf58476d1ce4e5b9;
  const uint64_t y = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  const uint64_t z = y ^ (y >> 31);
  return PowerOfTwo(bucket_bits) + (z >> (64 - bucket_bits));
}

std::vector<RecordChange> DecodeLiveRecords(const Values& values, uint64_t epoch) {
  std::vector<RecordChange> changes;
  for (const std::string& value : WithoutBundles(values)) {
    if (Mode("tile: is a list", TagOf(value) != kLive && TagOf(value) != kLiveRecords)) {
      ReadList(value, &changes);
    } else {
      ReadLayers(value, epoch, &changes);
    }
  }
  return changes;
}

Changes DecodeLiveTile(const Values& values, uint64_t epoch) {
  Changes changes;
  for (const RecordChange& change : DecodeLiveRecords(values, epoch)) {
    Check(change.operation <= RecordChange::kAddArc, "a graph without a schema has a record");
    changes[change.arc] = change.operation == RecordChange::kAddArc;
  }
  return changes;
}

}  // namespace tilegraph::reference
