// Single property values, and the form that all values of one record have outside the base.

#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "codec/result.h"
#include "tilegraph/properties.h"

namespace tilegraph::codec {

// A value without its type. It has a word or bytes, as in PropertyColumn.
struct Cell {
  bool is_null = true;
  uint64_t word = 0;
  std::string_view bytes = {};
};

inline bool IsNullOrOfType(const PropertyValue& value, PropertyType type) {
  return value.index() == 0 || value.index() == static_cast<size_t>(type) + 1;
}

Cell ToCell(const PropertyValue& value);
PropertyValue ToPropertyValue(PropertyType type, const Cell& cell);

inline Cell GetCell(const PropertyColumn& column, size_t index) {
  if (column.IsNull(index)) return {};
  if (HasVariableSize(column.property().type)) return {false, 0, column.GetBytes(index)};
  return {false, column.GetWord(index)};
}

inline void AppendCell(const Cell& cell, PropertyColumn* column) {
  if (cell.is_null) return column->AppendNull();
  if (HasVariableSize(column->property().type)) return column->AppendBytes(cell.bytes);
  column->AppendWord(cell.word);
}

uint64_t GetPrefixSortKey(std::string_view bytes);

// A number that sorts as the value does, or nothing for null and NaN. That of a string or bytes
// covers only the first 8 bytes.
inline std::optional<uint64_t> GetSortKey(PropertyType type, const Cell& cell) {
  constexpr uint64_t kSignBit = uint64_t{1} << 63;
  constexpr uint64_t kInfinityBits = uint64_t{0x7ff} << 52;
  if (cell.is_null) return std::nullopt;
  if (HasVariableSize(type)) return GetPrefixSortKey(cell.bytes);
  if (type != PropertyType::kFloat64) return cell.word ^ kSignBit;
  const uint64_t magnitude = cell.word & ~kSignBit;
  if (magnitude > kInfinityBits) return std::nullopt;
  return cell.word == magnitude ? kSignBit + magnitude : kSignBit - magnitude;
}

// Appends the values of one record. `cells` has one for each of `properties`.
void EncodeValues(std::span<const Property> properties, std::span<const Cell> cells,
                  std::string* out);

// Fills `cells` with the first cells.size() values. They point into `values`.
Result DecodeValues(std::span<const Property> properties, std::string_view values,
                    std::span<Cell> cells);

}  // namespace tilegraph::codec
