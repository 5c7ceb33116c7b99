#include "codec/block/description.h"

#include <charconv>

#include <fmt/core.h>

#include "codec/block/id_table.h"

namespace tilegraph::codec::block {
namespace {

constexpr size_t kLongestShownConstant = 32;

bool TakePrefix(std::string_view* text, std::string_view prefix) {
  if (!text->starts_with(prefix)) return false;
  text->remove_prefix(prefix.size());
  return true;
}

std::vector<std::string_view> SplitAt(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    parts.push_back(text.substr(0, end));
  }
  return parts;
}

template <typename Integer>
bool ParseWhole(std::string_view text, int base, Integer* number) {
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, *number, base);
  return error == std::errc() && stop == end;
}

// Sets `cut` to the field's end, as seen from its start. That of "-rest" is left at its start.
bool ParseDescribedField(std::string_view word, Field* field, Cut* cut, std::string* constants) {
  if (TakePrefix(&word, "x")) {
    field->kind = FieldKind::kConstant;
    for (uint8_t byte = 0; word.size() >= 2 && ParseWhole(word.substr(0, 2), 16, &byte);
         word.remove_prefix(2)) {
      constants->push_back(static_cast<char>(byte));
      cut->offset = static_cast<int32_t>(++field->width);
    }
    return word.empty() && field->width > 0 && constants->size() <= kMaxConstantBytes / 2;
  }
  field->little_endian = TakePrefix(&word, "le");
  if (field->little_endian || TakePrefix(&word, "be")) {
    field->kind = FieldKind::kNumber;
  } else if (TakePrefix(&word, "id")) {
    field->kind = FieldKind::kId;
  } else if (!TakePrefix(&word, "bytes")) {
    return false;
  }
  if (field->kind != FieldKind::kNumber) {
    if (word == "-rest") return true;
    if (word == "-sized") return cut->rule = Cut::kAfterLength, cut->byte = 0xff, true;
    if (word == "-varint") return cut->rule = Cut::kAfterVarint, true;
    if (TakePrefix(&word, "-until-")) {
      cut->rule = Cut::kAtSeparator;
      return word.size() == 2 && ParseWhole(word, 16, &cut->byte);
    }
  }
  if (!ParseWhole(word, 10, &field->width)) return false;
  cut->offset = static_cast<int32_t>(field->width);
  return field->width > 0 && field->width <= (field->kind == FieldKind::kNumber ? 8 : kMaxIdBytes);
}

Result ParseKey(std::string_view text, Layout* key) {
  const auto refuse = [&](std::string_view why) {
    return Result::InvalidArgument(fmt::format("in the key description \"{}\": {}", text, why));
  };
  const std::vector<std::string_view> words = SplitAt(text, ',');
  if (words.size() > kMaxKeyFields) return refuse(fmt::format("over {} fields", kMaxKeyFields));
  Cut* rest = nullptr;
  key->splitter.cuts.reserve(words.size());
  for (const std::string_view word : words) {
    Field& field = key->fields.emplace_back();
    Cut cut{.from = key->splitter.ends.empty() ? uint8_t{kKeyStart} : key->splitter.ends.back()};
    if (!ParseDescribedField(word, &field, &cut, &key->constants)) {
      return refuse(
          fmt::format("\"{}\" is no field such as x01, be8, le4, id16, bytes20, id-rest, "
                      "id-until-2f, id-sized or id-varint",
                      word));
    }
    key->splitter.ends.push_back(key->splitter.Add(cut));
    if (rest != nullptr) {
      if (field.width == 0) return refuse("each field after \"-rest\" needs a width");
      rest->offset -= cut.offset;
    } else if (word.ends_with("-rest")) {
      rest = &key->splitter.cuts.back();
      rest->from = kKeyEnd;
    }
  }
  return {};
}

void AppendWord(const Field& field, std::string_view constant, std::string* out) {
  if (field.kind == FieldKind::kConstant) {
    out->push_back('x');
    for (const char byte : constant.substr(0, kLongestShownConstant)) {
      out->append(fmt::format("{:02x}", static_cast<uint8_t>(byte)));
    }
    if (constant.size() > kLongestShownConstant) out->append("...");
    return;
  }
  out->append(field.kind == FieldKind::kId      ? "id"
              : field.kind == FieldKind::kBytes ? "bytes"
              : field.little_endian             ? "le"
                                                : "be");
  out->append(field.width == 0 ? "*" : std::to_string(field.width));
}

}  // namespace

Result ParseDescription(std::string_view text, std::vector<Layout>* keys) {
  keys->clear();
  if (text.empty()) return {};
  for (const std::string_view key : SplitAt(text, '/')) {
    if (keys->size() == kMaxDescribedKeys) {
      return Result::InvalidArgument(
          fmt::format("a description has at most {} keys", kMaxDescribedKeys));
    }
    TILEGRAPH_RETURN_IF_ERROR(ParseKey(key, &keys->emplace_back()));
  }
  return {};
}

std::string DescribeShape(const Shape& shape) {
  // The key's fields from `trailer` on hold RocksDB's trailer.
  size_t trailer = shape.key_fields;
  for (size_t bytes = 0; trailer > 0 && bytes < kTrailerBytes;)
    bytes += shape.fields[--trailer].width;

  std::string key, value;
  std::string_view constants = shape.constants;
  for (size_t place = 0; place < shape.fields.size(); ++place) {
    const Field& field = shape.fields[place];
    const std::string_view constant =
        constants.substr(0, field.kind == FieldKind::kConstant ? field.width : 0);
    constants.remove_prefix(constant.size());
    if (place >= trailer && place < shape.key_fields) continue;
    std::string& part = place < trailer ? key : value;
    if (!part.empty()) part.push_back(',');
    AppendWord(field, constant, &part);
  }
  return fmt::format("key {}; value {}", key.empty() ? "empty" : key,
                     value.empty() ? "empty" : value);
}

}  // namespace tilegraph::codec::block
