#include "tools/formats/numbers.h"

#include <algorithm>
#include <charconv>

#include "tools/cli/errors.h"
#include "tools/formats/input/lines.h"

namespace tilegraph::tools {
namespace {

std::string_view TakeDigits(std::string_view* text) {
  const std::string_view digits(text->begin(),
                                std::find_if_not(text->begin(), text->end(), IsDigit));
  text->remove_prefix(digits.size());
  return digits;
}

bool TakeOneOf(std::string_view characters, std::string_view* text) {
  if (text->empty() || characters.find(text->front()) == characters.npos) return false;
  text->remove_prefix(1);
  return true;
}

// What spreadsheets and printed tuples put around a number: '12' and ="12".
std::string_view Undress(std::string_view text) {
  text = Trim(text);
  const size_t opening = text.starts_with("=\"") ? 2 : text.starts_with('\'') ? 1 : 0;
  const bool dressed = opening > 0 && text.size() > opening && text.back() == text[opening - 1];
  return dressed ? text.substr(opening, text.size() - opening - 1) : text;
}

// 1,234 and 1 234 567,00, but not 1.234, which may be a fraction, or the address 192.168.100.200.
bool HasDigitGroups(std::string_view text) {
  const size_t leading = TakeDigits(&text).size();
  if (leading < 1 || leading > 3) return false;
  const char first_separator = text.empty() ? '\0' : text[0];
  int groups = 0;
  bool may_be_address = true;
  for (std::string_view rest = text;; text = rest, ++groups) {
    if (rest.starts_with("\xe2\x80\xaf")) rest.remove_prefix(2);
    if (rest.starts_with("\xc2\xa0")) rest.remove_prefix(1);
    if (!TakeOneOf(",. '\xa0\xaf", &rest) || TakeDigits(&rest).size() != 3) break;
    const std::string_view group(rest.data() - 3, 3);
    may_be_address &= group >= "100" && group <= "255";
  }
  if (first_separator == '.') return groups > 1 && !(groups == 3 && may_be_address) && text.empty();
  if (TakeOneOf(".,", &text)) TakeDigits(&text);
  return groups > 0 && text.empty();
}

// The number whole.fraction times 10^exponent.
ParsedId Evaluate(std::string_view whole, std::string_view fraction, uint64_t exponent) {
  // Digits that stop before the units were lost on the way.
  if (exponent > fraction.size()) return {IdForm::kRounded};
  if (fraction.find_first_not_of('0', exponent) != fraction.npos) return {IdForm::kFraction};
  const std::optional<uint64_t> value =
      ParseCount(std::string(whole.empty() ? "0" : whole).append(fraction.substr(0, exponent)));
  if (!value) return {IdForm::kTooLarge};
  constexpr uint64_t kExactInDouble = uint64_t{1} << 53;
  if (!fraction.empty() && *value >= kExactInDouble) return {IdForm::kRounded};
  return {whole.size() > 1 && whole[0] == '0' ? IdForm::kPadded : IdForm::kExact, *value};
}

}  // namespace

std::optional<uint64_t> ParseCount(std::string_view text) {
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

ParsedId ParseId(std::string_view text) {
  if (const std::optional<uint64_t> value = ParseCount(text)) {
    return {text.size() > 1 && text[0] == '0' ? IdForm::kPadded : IdForm::kExact, *value};
  }
  text = Undress(text);
  const std::string_view written = text;
  const bool negative = text.starts_with('-');
  TakeOneOf("+-", &text);
  if (HasDigitGroups(text)) return {IdForm::kGrouped};
  const std::string_view whole = TakeDigits(&text);
  const std::string_view fraction = TakeOneOf(".,", &text) ? TakeDigits(&text) : "";
  if (whole.empty() && fraction.empty()) return {};
  std::optional<uint64_t> exponent = 0;
  bool tiny = false;
  if (TakeOneOf("eE", &text)) {
    tiny = text.starts_with('-');
    TakeOneOf("+-", &text);
    exponent = ParseCount(TakeDigits(&text));
  }
  if (!exponent || !text.empty()) return {};
  if (negative) return {IdForm::kNegative};
  if (tiny) return {IdForm::kFraction};
  // R writes 100000 as 1e+05, since that is shorter. Programs that round keep more digits.
  const bool as_r_writes = written.find("e+") != written.npos && written.size() <= *exponent &&
                           *exponent < 15 && whole.size() == 1 && fraction.size() < 3;
  if (!as_r_writes) return Evaluate(whole, fraction, *exponent);
  return Evaluate(whole, std::string(fraction).append(*exponent - fraction.size(), '0'), *exponent);
}

std::optional<bool> ParseCell(std::string_view text) {
  if (LooksNumeric(text)) {
    return text.substr(0, text.find_first_of("eE")).find_first_of("123456789") != text.npos;
  }
  const std::string lower = ToLower(text);
  if (lower == "true") return true;
  if (IsOneOf(lower, {"", "false", "na", "n/a", "nan", "-", "."})) return false;
  return std::nullopt;
}

std::string IdProblem(std::string_view text) {
  if (text.empty()) return "an id is missing";
  const std::string id = "the id " + Excerpt(text);
  switch (ParseId(text).form) {
    case IdForm::kPadded:
      return id + " has leading zeros";
    case IdForm::kNegative:
      return id + " is negative";
    case IdForm::kTooLarge:
      return id + " is too large: the largest is 18446744073709551615";
    case IdForm::kFraction:
      return id + " is not a whole number";
    case IdForm::kRounded:
      return id + " may have been rounded, as spreadsheets do; save ids with all their digits";
    case IdForm::kGrouped:
      return id + " has a thousands separator or a decimal comma";
    default:
      return id + " is not a number";
  }
}

}  // namespace tilegraph::tools
