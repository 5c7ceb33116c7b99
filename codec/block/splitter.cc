#include "codec/block/splitter.h"

#include <cassert>

namespace tilegraph::codec::block {

uint32_t Cut::Apply(const char* record, const uint32_t* places) const {
  const int64_t end = places[limit];
  int64_t at = std::clamp<int64_t>(int64_t{places[from]} + offset, 0, end);
  if (rule == kThere || at == end) return static_cast<uint32_t>(at);
  const auto* const bytes = reinterpret_cast<const uint8_t*>(record);
  if (rule == kAtSeparator) {
    while (at < end && bytes[at] != byte) ++at;
  } else if (rule == kAfterLength) {
    at += 1 + std::max(((bytes[at] & byte) >> std::countr_zero(byte)) - bias, 0);
  } else if (rule == kAfterOnes) {
    at += 1 + std::countl_one(bytes[at]);
  } else {
    while (at < end && bytes[at++] >= 128) continue;
  }
  return static_cast<uint32_t>(std::min(at, end));
}

uint8_t Splitter::Add(const Cut& cut) {
  assert(cuts.size() < kMaxCuts);
  cuts.push_back(cut);
  return static_cast<uint8_t>(kLandmarks + cuts.size() - 1);
}

bool Splitter::Split(const Shape& shape, const char* bytes, const Record& record,
                     uint32_t* bounds) const {
  Places places;
  SetLandmarks(record, places.data());
  for (size_t i = 0; i < cuts.size(); ++i) {
    places[kLandmarks + i] = cuts[i].Apply(bytes + record.offset, places.data());
  }
  bounds[0] = 0;
  for (size_t field = 0; field < ends.size(); ++field) {
    const uint32_t end = bounds[field + 1] = places[ends[field]];
    const uint32_t width = shape.fields[field].width;
    if (end < bounds[field] || (width > 0 && end - bounds[field] != width)) return false;
  }
  return bounds[shape.key_fields] == record.key_size && bounds[ends.size()] == record.size;
}

}  // namespace tilegraph::codec::block
