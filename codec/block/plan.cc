#include "codec/block/plan.h"

namespace tilegraph::codec::block {

Pattern Pattern::ForAnything() {
  Pattern pattern;
  pattern.shape.fields = {
      {.kind = FieldKind::kBytes, .shares_prefix = true},
      {.kind = FieldKind::kNumber, .width = 1},
      {.kind = FieldKind::kNumber, .width = kTrailerBytes - 1, .little_endian = true},
      {.kind = FieldKind::kBytes},
  };
  pattern.shape.key_fields = 3;
  const uint8_t after_type =
      pattern.splitter.Add({.from = kKeyEnd, .limit = kValueStart, .offset = 1});
  pattern.splitter.ends = {kKeyEnd, after_type, kValueStart, kValueEnd};
  return pattern;
}

bool Pattern::FindConstants(const char* bytes, const Record& record, std::string* constants) const {
  std::array<uint32_t, kMaxFields + 1> bounds;
  if (!splitter.Split(shape, bytes, record, bounds.data())) return false;
  constants->clear();
  for (size_t field = 0; field < shape.fields.size(); ++field) {
    if (shape.fields[field].kind != FieldKind::kConstant) continue;
    constants->append(bytes + record.offset + bounds[field], shape.fields[field].width);
  }
  return true;
}

}  // namespace tilegraph::codec::block
