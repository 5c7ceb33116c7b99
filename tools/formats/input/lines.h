// Splits text into lines, which end in LF, CRLF or CR, and lines into words.

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "tools/formats/input/input.h"

namespace tilegraph::tools {

inline constexpr size_t kMaxLineBytes = size_t{64} << 20;

inline bool IsLineEnd(char c) { return c == '\n' || c == '\r'; }
inline bool IsDigit(char c) { return c >= '0' && c <= '9'; }

// Any byte outside ASCII passes for one.
inline bool IsLetter(char c) { return (c & 0x80) != 0 || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

inline bool IsOneOf(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

// Drops white space at both ends, no-break spaces and stray byte-order marks too.
std::string_view Trim(std::string_view text);

std::string ToLower(std::string_view text);

// These remove what they return from `text`. TakeLine() drops the line's end, and TakeWord() gives
// an empty word if there is no more.
std::string_view TakeLine(std::string_view* text);
std::string_view TakeWord(std::string_view* text);

// The first few words, enough for any header.
std::vector<std::string_view> LeadingWords(std::string_view line);

// The whole lines at the start of a file, from which its format is recognised.
struct Sample {
  std::string_view text;
  bool is_whole_file = false;
  std::string_view start = {};  // The same, with a part of the next line, which may be very long.
};

// Consumes nothing. The sample is valid until the input is read.
Sample TakeSample(Input* input);

class LineReader {
 public:
  explicit LineReader(Input* input) : input_(input) {}

  // False at the end, and after an error. The line is valid until the next call of any kind.
  bool Next(std::string_view* line);

  // The next line that is not empty and starts with none of `comments`, trimmed.
  bool NextData(std::string_view comments, std::string_view* line);

  // Of the last line, from 1.
  uint64_t number() const { return number_; }

  Status status() const { return status_.ok() ? input_->status() : status_; }
  const Input& input() const { return *input_; }

  // "<file>, line <number>: <problem>".
  Status Error(std::string_view problem) const;

  // For a record that spans lines: the text from the start of the last line, at least `bytes` of it
  // if there are so many.
  std::string_view FromLineStart(size_t bytes) { return input_->Peek(bytes); }

  // For parsing in place: the bytes at hand behind the last line, and moving past whole lines.
  std::string_view Unread() { return input_->Peek(0).substr(line_bytes_); }
  void SkipLines(uint64_t lines, size_t bytes);

 private:
  Input* input_;
  size_t line_bytes_ = 0;  // Of the last line and its end, which the input still holds.
  uint64_t number_ = 0;
  Status status_;
};

}  // namespace tilegraph::tools
