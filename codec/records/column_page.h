// A page of one property's values.

#pragma once

#include "codec/records/predictors.h"
#include "codec/records/record_index.h"
#include "tilegraph/properties.h"

namespace tilegraph::codec {

// How a page turns its values into integers, and codes those.
struct ColumnModel {
  void EncodeTo(std::string* out) const;
  [[nodiscard]] bool DecodeFrom(std::string_view bytes);

  Predictor predictor = Predictor::kNone;
  bool has_kinds = false;     // Some values are null or exceptions.
  bool has_key_gaps = false;  // The predictor codes only the first value of each arc.

  // A float64 is an integer over 10^decimal_places, or else its bits.
  std::optional<uint8_t> decimal_places;

  // A number is offset + factor * integer.
  uint64_t offset = 0;
  uint64_t factor = 1;

  // If not 0, the page has a last group with this many values, and the predictor codes indexes.
  uint64_t dictionary_size = 0;
};

enum ValueKind : uint8_t { kCodedValue = 0, kNullValue = 1, kExceptionValue = 2 };

inline constexpr uint8_t kMaxDecimalPlaces = 18;

// The bits of the float64 `integer` / 10^decimal_places.
uint64_t ScaleDecimal(uint64_t integer, uint8_t decimal_places);

// The rows of the values that the predictor codes. `kinds` is empty if it codes all.
RowLengths GetPredictedRows(const RecordIndex& index, std::span<const uint8_t> kinds,
                            bool has_key_gaps);

// Appends the page. `values` has those of all `groups`. An edge key ascends within each arc.
void EncodeColumnPage(const PropertyColumn& values, std::span<const RecordIndex> groups,
                      bool is_edge_key, std::string* out);

// Points into the bytes that it was parsed from.
class ColumnPage {
 public:
  Result Parse(std::string_view page, PropertyType type);

  // Appends the group's values to `values`.
  Result DecodeGroup(size_t group, const RecordIndex& index, PropertyColumn* values) const;

  size_t GetMemoryBytes() const { return page_.GetMemoryBytes() + dictionary_.GetMemoryBytes(); }

 private:
  bool ReadDictionary(PropertyType type);
  bool ReadNumbers(const RecordIndex& index, block::StreamReader* reader,
                   std::span<uint64_t> integers) const;

  PageReader page_;
  ColumnModel model_;
  PropertyColumn dictionary_;  // Of a fixed-size type, it holds integers.
};

}  // namespace tilegraph::codec
