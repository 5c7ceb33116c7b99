// The schema of a graph's edge properties, their values, and tables of edges that have them. See
// docs/properties.md.

#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "tilegraph/export.h"
#include "tilegraph/types.h"

namespace tilegraph {

inline constexpr size_t kMaxPropertyCount = 1024;
inline constexpr size_t kMaxPropertyNameBytes = 255;
inline constexpr size_t kMaxPropertyValueBytes = size_t{1} << 20;

// The numbers are stored in databases and never change.
enum class PropertyType : uint8_t {
  kBool = 0,
  kInt64 = 1,
  kFloat64 = 2,
  kTimestamp = 3,
  kString = 4,  // UTF-8.
  kBytes = 5,
};

// "bool", "int64", "float64", "timestamp", "string" or "bytes".
TILEGRAPH_API std::string_view GetPropertyTypeName(PropertyType type);
TILEGRAPH_API std::optional<PropertyType> ParsePropertyType(std::string_view name);

constexpr bool HasVariableSize(PropertyType type) { return type >= PropertyType::kString; }

struct Property {
  std::string name;  // UTF-8 without a zero byte, and neither "source" nor "target".
  PropertyType type = PropertyType::kInt64;

  friend bool operator==(const Property&, const Property&) = default;
};

struct TILEGRAPH_API Schema {
  // The index of the property with that name.
  std::optional<size_t> FindProperty(std::string_view name) const;

  friend bool operator==(const Schema&, const Schema&) = default;

  std::vector<Property> properties = {};

  // Empty, or the name of the int64 or timestamp property that distinguishes parallel edges. Only
  // that property cannot be null.
  std::string edge_key = {};
};

struct Timestamp {
  int64_t microseconds = 0;  // Since 1970-01-01T00:00:00Z.

  friend bool operator==(const Timestamp&, const Timestamp&) = default;
};

struct Bytes {
  std::string_view data;

  friend bool operator==(const Bytes&, const Bytes&) = default;
};

// Null, or a value of one PropertyType, in that order. It does not own a string or bytes.
using PropertyValue =
    std::variant<std::monostate, bool, int64_t, double, Timestamp, std::string_view, Bytes>;

struct NamedValue {
  std::string_view name;
  PropertyValue value;
};

// The values of one property, in the buffers of an Arrow array of the type boolean, int64, float64,
// timestamp[us], large_utf8 or large_binary.
class TILEGRAPH_API PropertyColumn {
 public:
  PropertyColumn() = default;
  explicit PropertyColumn(const Property& property) { Reset(property); }

  // Empties the column, and keeps its capacity.
  void Reset(const Property& property);

  const Property& property() const { return property_; }
  size_t size() const { return size_; }
  size_t null_count() const { return null_count_; }

  bool IsNull(size_t index) const { return null_count_ != 0 && !GetBit(validity_, index); }

  // A string or bytes is valid until the column changes.
  PropertyValue GetValue(size_t index) const;

  // Returns false, and appends nothing, if `value` is neither null nor of the column's type.
  [[nodiscard]] bool Append(const PropertyValue& value);
  void AppendNull();

  // For a fixed-size type: a *word* is 0 or 1 for a bool, and else the value's 64 bits.
  uint64_t GetWord(size_t index) const {
    return property_.type == PropertyType::kBool ? GetBit(words_, index) : words_[index];
  }
  void AppendWords(std::span<const uint64_t> words);
  void AppendWord(uint64_t word) { AppendWords({&word, 1}); }

  // For a string or bytes.
  std::string_view GetBytes(size_t index) const {
    return {bytes_.data() + words_[index], words_[index + 1] - words_[index]};
  }
  void AppendBytes(std::string_view bytes);

  // Appends the values of `source` from `begin` up to `end`. It has the same type.
  void AppendRange(const PropertyColumn& source, size_t begin, size_t end);

  // Arrow's buffers. The first is null if no value is null. The second holds the values, or the
  // offsets into the third.
  const void* validity_buffer() const { return null_count_ == 0 ? nullptr : validity_.data(); }
  const uint64_t* word_buffer() const { return words_.data(); }
  std::string_view byte_buffer() const { return {bytes_.data(), bytes_.size()}; }

  size_t GetMemoryBytes() const;

 private:
  static bool GetBit(const std::vector<uint64_t>& bits, size_t index) {
    return (bits[index / 64] >> index % 64 & 1) != 0;
  }
  void AddValidValues(size_t count);

  Property property_;
  size_t size_ = 0;
  size_t null_count_ = 0;
  std::vector<uint64_t> validity_;
  std::vector<uint64_t> words_;
  std::vector<char> bytes_;
};

// Edges with some of their properties. All vectors and columns have the same size.
struct TILEGRAPH_API EdgeTable {
  size_t size() const { return sources.size(); }

  // Null if the table has no such column.
  const PropertyColumn* FindColumn(std::string_view name) const;

  // Empties the table, gives it a column for each of `properties`, and keeps its capacity.
  void Reset(std::span<const Property> properties);

  std::vector<VertexId> sources;
  std::vector<VertexId> targets;
  std::vector<PropertyColumn> columns;
};

// Selects the edges whose value in `column` lies from `min` to `max`, both included. A null bound
// is no bound. A null or NaN in the column never matches.
struct RangeFilter {
  std::string column;
  PropertyValue min = {};
  PropertyValue max = {};
};

// Selects among the edges of one vertex. Without `order_by`, they ascend by neighbour and then by
// edge key, which is also the order among equal values.
struct EdgeQuery {
  Direction direction = Direction::kOut;

  // If set, only the edges to this neighbour, and only those with this edge key.
  std::optional<VertexId> neighbor = {};
  std::optional<int64_t> key = {};

  // The properties to return, in this order. Unset means all.
  std::optional<std::vector<std::string>> columns = {};

  std::optional<RangeFilter> filter = {};

  // A property's name, or empty. Nulls and NaN come last in both orders.
  std::string order_by = {};
  bool descending = false;

  size_t limit = SIZE_MAX;

  // Empty, or the `next_page_token` that the same query has returned.
  std::string page_token = {};
};

}  // namespace tilegraph
