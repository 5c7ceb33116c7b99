#include "tools/formats/properties/value_text.h"

#include <bit>
#include <charconv>
#include <chrono>
#include <cmath>
#include <iterator>

#include <boost/algorithm/hex.hpp>
#include <fmt/format.h>

#include "tools/formats/input/lines.h"

namespace tilegraph::tools {
namespace {

constexpr int64_t kMicrosPerSecond = 1'000'000;
constexpr int64_t kMicrosPerDay = 86'400 * kMicrosPerSecond;
constexpr uint64_t kSignBit = uint64_t{1} << 63;
constexpr uint64_t kMantissaMask = (uint64_t{1} << 52) - 1;
constexpr uint64_t kQuietNanMantissa = uint64_t{1} << 51;

// std::chrono::year has 16 bits, so dates are reduced by the period of the Gregorian calendar.
constexpr int64_t kYearsPerEra = 400;
constexpr int64_t kDaysPerEra = 146'097;

template <typename Number, typename... Base>
std::optional<Number> ParseNumber(std::string_view text, Base... base) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, base...);
  return error == std::errc() && end == text.end() ? std::optional(value) : std::nullopt;
}

// from_chars() discards the payload of a NaN, which is written as "NaN(0x1)".
std::optional<double> ParseFloat(std::string_view text) {
  const std::optional<double> value = ParseNumber<double>(text);
  if (!value || !std::isnan(*value)) return value;
  std::optional<uint64_t> mantissa = kQuietNanMantissa;
  if (const size_t start = text.find("(0x"); start != text.npos) {
    mantissa = ParseNumber<uint64_t>(text.substr(start + 3, text.size() - start - 4), 16);
  }
  if (!mantissa || *mantissa == 0 || *mantissa > kMantissaMask) return std::nullopt;
  return std::bit_cast<double>((text[0] == '-' ? kSignBit : 0) | (~kSignBit & ~kMantissaMask) |
                               *mantissa);
}

// Consumes the parts of a timestamp. A mismatch clears `is_valid`.
struct TimestampScanner {
  bool TakeOneOf(std::string_view characters) {
    const bool found = !text.empty() && characters.find(text[0]) != characters.npos;
    text.remove_prefix(found ? 1 : 0);
    return found;
  }

  int64_t TakeDigits(size_t min_count, size_t max_count, int64_t max_value = INT64_MAX) {
    int64_t value = 0;
    size_t count = 0;
    for (; count < std::min(max_count, text.size()) && IsDigit(text[count]); ++count) {
      value = 10 * value + (text[count] - '0');
    }
    text.remove_prefix(count);
    is_valid &= count >= min_count && value <= max_value;
    return value;
  }

  // In microseconds. Further digits must be zeros.
  int64_t TakeFraction() {
    if (!TakeOneOf(".,")) return 0;
    const size_t size = text.size();
    int64_t micros = TakeDigits(1, 6);
    for (size_t count = size - text.size(); count < 6; ++count) micros *= 10;
    TakeDigits(0, 12, 0);
    return micros;
  }

  // The time of day in microseconds, minus the zone offset.
  int64_t TakeTime() {
    int64_t seconds = 3600 * TakeDigits(2, 2, 23);
    is_valid &= TakeOneOf(":");
    seconds += 60 * TakeDigits(2, 2, 59);
    if (TakeOneOf(":")) seconds += TakeDigits(2, 2, 59);
    const int64_t micros = TakeFraction();
    TakeOneOf(" ");
    if (text == "UTC") text = {};
    const int64_t sign = text.starts_with('-') ? -1 : 1;
    if (!TakeOneOf("Zz") && TakeOneOf("+-")) {
      seconds -= sign * 3600 * TakeDigits(2, 2, 23);
      if (TakeOneOf(":") || !text.empty()) seconds -= sign * 60 * TakeDigits(2, 2, 59);
    }
    return seconds * kMicrosPerSecond + micros;
  }

  std::string_view text;
  bool is_valid = true;
};

std::optional<Timestamp> ParseIso8601(std::string_view text) {
  using namespace std::chrono;
  TimestampScanner scanner = {text};
  const size_t max_year_digits = scanner.TakeOneOf("+-") ? 6 : 4;
  const int64_t full_year =
      (text.starts_with('-') ? -1 : 1) * scanner.TakeDigits(4, max_year_digits);
  const auto take_part = [&] {
    scanner.is_valid &= scanner.TakeOneOf("-");
    return static_cast<unsigned>(scanner.TakeDigits(2, 2));
  };
  const year_month_day date{year(static_cast<int>(full_year % kYearsPerEra)), month(take_part()),
                            day(take_part())};
  const int64_t time = scanner.TakeOneOf("Tt ") ? scanner.TakeTime() : 0;
  if (!scanner.is_valid || !scanner.text.empty() || !date.ok()) return std::nullopt;
  const int64_t day_count =
      sys_days(date).time_since_epoch().count() + full_year / kYearsPerEra * kDaysPerEra;
  __extension__ const __int128 micros = static_cast<__int128>(day_count) * kMicrosPerDay + time;
  if (micros < INT64_MIN || micros > INT64_MAX) return std::nullopt;
  return Timestamp{static_cast<int64_t>(micros)};
}

// The limit of 11 digits rejects milliseconds since 1973.
std::optional<Timestamp> ParseUnixSeconds(std::string_view text) {
  TimestampScanner scanner = {text};
  const int64_t sign = scanner.TakeOneOf("-") ? -1 : 1;
  const int64_t seconds = scanner.TakeDigits(1, 11);
  const int64_t micros = seconds * kMicrosPerSecond + scanner.TakeFraction();
  if (!scanner.is_valid || !scanner.text.empty()) return std::nullopt;
  return Timestamp{sign * micros};
}

void AppendIso8601(Timestamp timestamp, std::string* text) {
  using namespace std::chrono;
  const int64_t remainder = timestamp.microseconds % kMicrosPerDay;
  const int64_t day_count = timestamp.microseconds / kMicrosPerDay - (remainder < 0 ? 1 : 0);
  const int64_t micros = remainder + (remainder < 0 ? kMicrosPerDay : 0);
  const year_month_day date{sys_days(days(day_count % kDaysPerEra))};
  const int64_t full_year = int{date.year()} + day_count / kDaysPerEra * kYearsPerEra;
  const int64_t second = micros / kMicrosPerSecond;
  const auto out = std::back_inserter(*text);
  if (full_year < 0 || full_year > 9999) *text += full_year < 0 ? '-' : '+';
  fmt::format_to(out, "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}", std::abs(full_year),
                 unsigned{date.month()}, unsigned{date.day()}, second / 3600, second / 60 % 60,
                 second % 60);
  if (micros % kMicrosPerSecond != 0) fmt::format_to(out, ".{:06}", micros % kMicrosPerSecond);
  *text += 'Z';
}

void AppendFloat(double value, std::string* text) {
  if (std::isfinite(value)) {
    const size_t start = text->size();
    fmt::format_to(std::back_inserter(*text), "{}", value);
    if (text->find_first_of(".e", start) == text->npos) *text += ".0";
    return;
  }
  *text += std::signbit(value) ? "-" : "";
  *text += std::isnan(value) ? "NaN" : "Infinity";
  const uint64_t mantissa = std::bit_cast<uint64_t>(value) & kMantissaMask;
  if (mantissa != 0 && mantissa != kQuietNanMantissa) *text += fmt::format("({:#x})", mantissa);
}

std::optional<bool> ParseBool(std::string_view text) {
  const std::string lower = ToLower(text.substr(0, 6));
  if (lower == "true" || lower == "1") return true;
  return lower == "false" || lower == "0" ? std::optional(false) : std::nullopt;
}

}  // namespace

bool DecodeHex(std::string_view text, std::string* bytes) {
  if (!text.starts_with(kHexPrefix) || text.size() % 2 != 0 ||
      text.find_first_not_of("0123456789abcdefABCDEF", 2) != text.npos)
    return false;
  bytes->clear();
  boost::algorithm::unhex(text.substr(2), std::back_inserter(*bytes));
  return true;
}

std::optional<PropertyValue> ParseValue(std::string_view text, PropertyType type,
                                        std::string* buffer) {
  switch (type) {
    case PropertyType::kBool:
      return ParseBool(text);
    case PropertyType::kInt64:
      // pandas writes integers as 5.0 if their column has a null.
      return ParseNumber<int64_t>(text.substr(0, text.size() - (text.ends_with(".0") ? 2 : 0)));
    case PropertyType::kFloat64:
      return ParseFloat(text);
    case PropertyType::kTimestamp:
      if (const std::optional<Timestamp> timestamp = ParseIso8601(text)) return timestamp;
      return ParseUnixSeconds(text);
    case PropertyType::kString:
      return text;
    case PropertyType::kBytes:
      return Bytes{DecodeHex(text, buffer) ? *buffer : text};
  }
  return std::nullopt;
}

unsigned GetInferableTypes(std::string_view text) {
  using enum PropertyType;
  constexpr unsigned kStringBit = GetTypeBit(kString);
  const std::string_view digits =
      text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
  if (digits.size() > 1 && digits[0] == '0' && IsDigit(digits[1]) && !ParseIso8601(text)) {
    return kStringBit;
  }
  if (std::ranges::all_of(digits, IsDigit)) {
    const std::optional<int64_t> integer = ParseNumber<int64_t>(text);
    if (!integer) return kStringBit;
    const bool is_exact = static_cast<long double>(static_cast<double>(*integer)) == *integer;
    return kStringBit | GetTypeBit(kInt64) | (is_exact ? GetTypeBit(kFloat64) : 0);
  }
  if (ParseFloat(text)) return kStringBit | GetTypeBit(kFloat64);
  if (ParseIso8601(text)) return kStringBit | GetTypeBit(kTimestamp);
  if (ParseBool(text)) return kStringBit | GetTypeBit(kBool);
  std::string bytes;
  return kStringBit | (DecodeHex(text, &bytes) ? GetTypeBit(kBytes) : 0);
}

bool IsNullMarker(std::string_view text) {
  return IsOneOf(text, {"", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "None", "\\N"});
}

void AppendValueText(const PropertyValue& value, std::string* text) {
  if (const auto* flag = std::get_if<bool>(&value)) *text += *flag ? "true" : "false";
  if (const auto* integer = std::get_if<int64_t>(&value))
    *text += fmt::format_int(*integer).c_str();
  if (const auto* real = std::get_if<double>(&value)) AppendFloat(*real, text);
  if (const auto* timestamp = std::get_if<Timestamp>(&value)) AppendIso8601(*timestamp, text);
  if (const auto* string = std::get_if<std::string_view>(&value)) *text += *string;
  if (const auto* bytes = std::get_if<Bytes>(&value)) {
    boost::algorithm::hex_lower(bytes->data, std::back_inserter(*text += kHexPrefix));
  }
}

std::string DescribeSchema(const Schema& schema) {
  std::string text;
  for (const auto& [name, type] : schema.properties) {
    text += fmt::format("{}{}:{}{}", text.empty() ? "" : ", ", OneLine(name),
                        GetPropertyTypeName(type), name == schema.edge_key ? " (edge key)" : "");
  }
  return text;
}

Status FindPropertyType(const Schema& schema, std::string_view name, PropertyType* type) {
  const std::optional<size_t> index = schema.FindProperty(name);
  if (!index) {
    return Status::InvalidArgument(
        fmt::format("the graph has no property {}; it has {}", Excerpt(name),
                    schema.properties.empty() ? "none" : DescribeSchema(schema)));
  }
  if (type != nullptr) *type = schema.properties[*index].type;
  return Status::OK();
}

Status ParsePropertyValue(const Schema& schema, std::string_view name, std::string_view text,
                          std::string* buffer, PropertyValue* value) {
  PropertyType type = {};
  RETURN_IF_FAILED(FindPropertyType(schema, name, &type));
  const std::optional<PropertyValue> parsed = ParseValue(text, type, buffer);
  if (!parsed) return Status::InvalidArgument(DescribeTypeMismatch(name, type, text));
  *value = *parsed;
  return Status::OK();
}

Status ParseEdgeKey(const Schema& schema, std::string_view text, int64_t* key) {
  if (schema.edge_key.empty())
    return Status::InvalidArgument("the graph has no edge key, so --key cannot apply");
  PropertyValue value;
  RETURN_IF_FAILED(ParsePropertyValue(schema, schema.edge_key, text, nullptr, &value));
  const auto* timestamp = std::get_if<Timestamp>(&value);
  *key = timestamp != nullptr ? timestamp->microseconds : std::get<int64_t>(value);
  return Status::OK();
}

std::string DescribeTypeMismatch(std::string_view name, PropertyType type, std::string_view text) {
  return fmt::format(
      "the value {} of property {} is not of type {}{}", Excerpt(text), Excerpt(name),
      GetPropertyTypeName(type),
      type == PropertyType::kTimestamp ? " (ISO 8601 or Unix seconds, to the microsecond)" : "");
}

}  // namespace tilegraph::tools
