#include "codec/block/shape.h"

#include <algorithm>
#include <array>

#include "codec/block/plain_block.h"

namespace tilegraph::codec::block {
namespace {

enum FieldFlag : uint8_t { kLittleEndian = 1, kCompressible = 2, kSharesPrefix = 4 };

template <typename Enum>
bool GetEnum(std::string_view* input, Enum last, Enum* value) {
  return GetFixed(input, value) && *value <= last;
}

bool ParseSteps(std::string_view* input, const std::vector<Field>& earlier, Field* field) {
  return GetEnum(input, GapRule::kEither, &field->gap_rule) &&
         GetEnum(input, Guess::kOtherField, &field->guess) &&
         GetFixed(input, &field->other_field) && GetVarint(input, &field->start) &&
         (field->guess != Guess::kOtherField ||
          (field->other_field < earlier.size() && earlier[field->other_field].has_steps()));
}

bool ParseField(std::string_view* input, Shape* shape) {
  Field field;
  uint64_t width = 0;
  if (!GetEnum(input, FieldKind::kBytes, &field.kind) || !GetVarint(input, &width) ||
      width > kMaxBlockBytes) {
    return false;
  }
  field.width = static_cast<uint32_t>(width);
  if (field.kind == FieldKind::kConstant) {
    std::string_view bytes;
    if (width == 0 || !GetBytes(input, width, &bytes)) return false;
    if (shape->constants.size() + width > kMaxConstantBytes) return false;
    shape->constants.append(bytes);
  } else {
    uint8_t flags = 0;
    if (!GetFixed(input, &flags) || flags >= 2 * kSharesPrefix) return false;
    field.little_endian = (flags & kLittleEndian) != 0;
    field.compressible = (flags & kCompressible) != 0;
    field.shares_prefix = (flags & kSharesPrefix) != 0;
  }
  if (field.kind == FieldKind::kNumber && (width == 0 || width > 8)) return false;
  if (field.kind == FieldKind::kId && !GetFixed(input, &field.table)) return false;
  if (field.has_steps() && !ParseSteps(input, shape->fields, &field)) return false;
  shape->fields.push_back(field);
  return true;
}

}  // namespace

void Shape::Put(std::string* out) const {
  for (const size_t count : {fields.size(), key_fields, leaf}) {
    PutFixed(static_cast<uint8_t>(count), out);
  }
  size_t constant = 0;
  for (const Field& field : fields) {
    PutFixed(field.kind, out);
    PutVarint(field.width, out);
    if (field.kind == FieldKind::kConstant) {
      out->append(constants, constant, field.width);
      constant += field.width;
      continue;
    }
    out->push_back(static_cast<char>(field.little_endian * kLittleEndian |
                                     field.compressible * kCompressible |
                                     field.shares_prefix * kSharesPrefix));
    if (field.kind == FieldKind::kId) PutFixed(field.table, out);
    if (!field.has_steps()) continue;
    PutFixed(field.gap_rule, out);
    PutFixed(field.guess, out);
    PutFixed(field.other_field, out);
    PutVarint(field.start, out);
  }
}

bool Shape::Parse(std::string_view* input) {
  std::array<uint8_t, 3> counts{};
  if (!GetFixed(input, &counts)) return false;
  key_fields = counts[1];
  leaf = counts[2];
  if (counts[0] > kMaxFields || key_fields > counts[0] || leaf >= key_fields) return false;
  while (fields.size() < counts[0]) {
    if (!ParseField(input, this)) return false;
  }
  return true;
}

bool Shape::HasRows() const {
  return std::any_of(fields.data(), fields.data() + leaf,
                     [](const Field& field) { return field.kind != FieldKind::kConstant; });
}

}  // namespace tilegraph::codec::block
