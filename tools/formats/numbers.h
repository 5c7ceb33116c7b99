// Reads a vertex id as people and programs write numbers.

#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "tilegraph/types.h"

namespace tilegraph::tools {

enum class IdForm {
  kExact,   // 12, +12, 12.0, 1.20e1, 1e+05
  kPadded,  // 007, which has a value but may be meant as a name.
  kNegative,
  kTooLarge,
  kFraction,
  kRounded,  // 1.23457E+15
  kGrouped,  // 1,234,567
  kWord,     // Not written as a number at all.
};

struct ParsedId {
  IdForm form = IdForm::kWord;
  VertexId value = 0;

  bool has_value() const { return form == IdForm::kExact || form == IdForm::kPadded; }
};

ParsedId ParseId(std::string_view text);

// True even for numbers that are no ids.
inline bool LooksNumeric(std::string_view text) { return ParseId(text).form != IdForm::kWord; }

// As in 1.23457E+15, which is a damaged id even among names.
inline bool LooksRoundedBySpreadsheet(std::string_view text) {
  return text.find("E+") != text.npos && ParseId(text).form == IdForm::kRounded;
}

// Whether a cell of a matrix is an edge: a number that is not zero, or "true". Empty cells and
// missing values, such as NA, are none. Unset if the text is no cell.
std::optional<bool> ParseCell(std::string_view text);

// Says why `text` is no id, or may not be meant as one.
std::string IdProblem(std::string_view text);

// Digits alone, as in the counts of a header.
std::optional<uint64_t> ParseCount(std::string_view text);

}  // namespace tilegraph::tools
