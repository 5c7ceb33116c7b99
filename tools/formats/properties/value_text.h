// The text form of property values. Parsing what AppendValueText() writes gives the same bits.

#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "tilegraph/properties.h"
#include "tools/cli/errors.h"

namespace tilegraph::tools {

// Bytes are written in PostgreSQL's hex format: \x00ff.
inline constexpr std::string_view kHexPrefix = "\\x";
bool DecodeHex(std::string_view text, std::string* bytes);

// Unset if `text` is not a value of `type`. Bytes are decoded into `buffer`.
std::optional<PropertyValue> ParseValue(std::string_view text, PropertyType type,
                                        std::string* buffer);

// The types that `text` may be inferred as, a bit for each. It is stricter than ParseValue(), so
// that nothing is lost: 007 is not an int64, and 2^53 + 1 is not a float64.
unsigned GetInferableTypes(std::string_view text);

constexpr unsigned GetTypeBit(PropertyType type) { return 1U << static_cast<unsigned>(type); }

// Empty, or one of the markers that R, SQL and spreadsheets write for a missing value.
bool IsNullMarker(std::string_view text);

// Appends nothing for null.
void AppendValueText(const PropertyValue& value, std::string* text);

// Such as "weight:float64, time:int64 (edge key)".
std::string DescribeSchema(const Schema& schema);

// Fails with the schema's properties if it has none called `name`. `type` may be null.
Status FindPropertyType(const Schema& schema, std::string_view name, PropertyType* type);

// Parses the value of a flag as the schema's property `name`.
Status ParsePropertyValue(const Schema& schema, std::string_view name, std::string_view text,
                          std::string* buffer, PropertyValue* value);

// The same for the edge key.
Status ParseEdgeKey(const Schema& schema, std::string_view text, int64_t* key);

std::string DescribeTypeMismatch(std::string_view name, PropertyType type, std::string_view text);

}  // namespace tilegraph::tools
