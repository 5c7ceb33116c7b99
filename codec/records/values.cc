//   values := (mask:u8 value*)*   a mask for every 8 properties, with a bit for each that is not
//                                 null; the masks after the last value are left out
//   value  := u64                 for a float64
//           | sized               for a string or bytes
//           | varint              the zigzag code of any other

#include "codec/records/values.h"

#include <bit>

#include <fmt/core.h>

#include "codec/bytes.h"

namespace tilegraph::codec {

Cell ToCell(const PropertyValue& value) {
  struct Visitor {
    Cell operator()(std::monostate /*null*/) const { return {}; }
    Cell operator()(bool flag) const { return {false, flag ? 1U : 0U}; }
    Cell operator()(int64_t number) const { return {false, static_cast<uint64_t>(number)}; }
    Cell operator()(double number) const { return {false, std::bit_cast<uint64_t>(number)}; }
    Cell operator()(Timestamp time) const { return (*this)(time.microseconds); }
    Cell operator()(std::string_view text) const { return {false, 0, text}; }
    Cell operator()(Bytes bytes) const { return {false, 0, bytes.data}; }
  };
  return std::visit(Visitor(), value);
}

PropertyValue ToPropertyValue(PropertyType type, const Cell& cell) {
  if (cell.is_null) return {};
  switch (type) {
    case PropertyType::kBool:
      return cell.word != 0;
    case PropertyType::kInt64:
      return static_cast<int64_t>(cell.word);
    case PropertyType::kFloat64:
      return std::bit_cast<double>(cell.word);
    case PropertyType::kTimestamp:
      return Timestamp{static_cast<int64_t>(cell.word)};
    case PropertyType::kString:
      return cell.bytes;
    case PropertyType::kBytes:
      return Bytes{cell.bytes};
  }
  return {};
}

uint64_t GetPrefixSortKey(std::string_view bytes) {
  char prefix[sizeof(uint64_t)] = {};
  bytes.copy(prefix, sizeof prefix);
  return __builtin_bswap64(LoadFixed<uint64_t>(prefix));
}

void EncodeValues(std::span<const Property> properties, std::span<const Cell> cells,
                  std::string* out) {
  size_t mask_count = 0;
  size_t mask_offset = 0;
  for (size_t i = 0; i < cells.size(); ++i) {
    if (cells[i].is_null) continue;
    for (; mask_count <= i / 8; ++mask_count) {
      mask_offset = out->size();
      out->push_back(0);
    }
    (*out)[mask_offset] = static_cast<char>((*out)[mask_offset] | 1 << i % 8);
    if (HasVariableSize(properties[i].type)) {
      PutSized(cells[i].bytes, out);
    } else if (properties[i].type == PropertyType::kFloat64) {
      PutFixed(cells[i].word, out);
    } else {
      PutVarint(Zigzag(cells[i].word), out);
    }
  }
}

Result DecodeValues(std::span<const Property> properties, std::string_view values,
                    std::span<Cell> cells) {
  uint8_t mask = 0;
  for (size_t i = 0; i < cells.size(); ++i, mask >>= 1) {
    if (i % 8 == 0 && !GetFixed(&values, &mask)) mask = 0;
    Cell& cell = cells[i] = {.is_null = (mask & 1) == 0};
    if (cell.is_null) continue;
    bool intact = false;
    if (HasVariableSize(properties[i].type)) {
      intact = GetSized(&values, &cell.bytes);
    } else if (properties[i].type == PropertyType::kFloat64) {
      intact = GetFixed(&values, &cell.word);
    } else {
      intact = GetVarint(&values, &cell.word);
      cell.word = Unzigzag(cell.word);
    }
    if (!intact) {
      return Result::Corrupt(
          fmt::format("a live record has a malformed value of \"{}\"", properties[i].name));
    }
  }
  if (cells.size() == properties.size() && (mask != 0 || !values.empty())) {
    return Result::Corrupt(fmt::format(
        "a live record has more values than the schema's {} properties", properties.size()));
  }
  return {};
}

}  // namespace tilegraph::codec
