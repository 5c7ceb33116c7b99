#include "tools/formats/input/lines.h"

#include <algorithm>

#include <fmt/core.h>

#include "tools/formats/input/encoding.h"

namespace tilegraph::tools {
namespace {

// Ctrl-Z ends files that were joined on Windows.
bool IsBlank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\x1a'; }

size_t FindLineEnd(std::string_view text, size_t from) {
  while (from < text.size() && !IsLineEnd(text[from])) ++from;
  return from;
}

size_t BehindLineEnd(std::string_view text, size_t end) {
  return end == text.size() ? end : end + (text.substr(end).starts_with("\r\n") ? 2 : 1);
}

bool HasEnoughData(std::string_view text) {
  constexpr int kEnoughLines = 4;
  int lines = 0;
  while (!text.empty() && lines < kEnoughLines) {
    std::string_view line = TakeLine(&text);
    const std::string_view word = TakeWord(&line);
    if (!word.empty() && word[0] != '#' && word[0] != '%' && word != "c") ++lines;
  }
  return lines == kEnoughLines;
}

}  // namespace

std::string_view Trim(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    while (!text.empty() && IsBlank(text.front())) text.remove_prefix(1);
    while (!text.empty() && IsBlank(text.back())) text.remove_suffix(1);
    if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
    if (text.starts_with(kNoBreakSpace)) text.remove_prefix(kNoBreakSpace.size());
    if (text.ends_with(kNoBreakSpace)) text.remove_suffix(kNoBreakSpace.size());
  }
  return text;
}

std::string ToLower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string_view TakeLine(std::string_view* text) {
  const std::string_view line = text->substr(0, FindLineEnd(*text, 0));
  text->remove_prefix(BehindLineEnd(*text, line.size()));
  return line;
}

std::string_view TakeWord(std::string_view* text) {
  const auto first = std::find_if_not(text->begin(), text->end(), IsBlank);
  const auto last = std::find_if(first, text->end(), IsBlank);
  *text = {last, text->end()};
  return {first, last};
}

std::vector<std::string_view> LeadingWords(std::string_view line) {
  constexpr size_t kMostWords = 8;
  std::vector<std::string_view> words;
  line = Trim(line);
  while (!line.empty() && words.size() < kMostWords) words.push_back(TakeWord(&line));
  return words;
}

Sample TakeSample(Input* input) {
  // Long comments or lines make it grow.
  for (size_t bytes = size_t{256} << 10;; bytes *= 4) {
    const std::string_view start = input->Peek(bytes + 1).substr(0, bytes + 1);
    if (start.size() <= bytes) return {start, true, start};
    const std::string_view text = start.substr(0, start.find_last_of("\r\n") + 1);
    const bool markup = Trim(start).starts_with('<');  // Which may be one line, and is streamed.
    if (markup || HasEnoughData(text) || bytes >= kMaxLineBytes) return {text, false, start};
  }
}

bool LineReader::Next(std::string_view* line) {
  SkipLines(0, 0);
  std::string_view text = input_->Peek(2);
  size_t end = FindLineEnd(text, 0);
  // One byte more tells CR from CRLF.
  for (size_t seen = 0; end + 2 > text.size() && text.size() > seen && end <= kMaxLineBytes;) {
    seen = text.size();
    text = input_->Peek(seen + 1);
    end = FindLineEnd(text, end);
  }
  if (text.empty() || !input_->status().ok() || !status_.ok()) return false;
  ++number_;
  if (end > kMaxLineBytes) {
    status_ = Error(fmt::format("it is longer than the limit of {} MiB", kMaxLineBytes >> 20));
    return false;
  }
  *line = text.substr(0, end);
  line_bytes_ = BehindLineEnd(text, end);
  return true;
}

bool LineReader::NextData(std::string_view comments, std::string_view* line) {
  while (Next(line)) {
    *line = Trim(*line);
    if (!line->empty() && comments.find(line->front()) == comments.npos) return true;
  }
  return false;
}

Status LineReader::Error(std::string_view problem) const {
  return Status::InvalidArgument(fmt::format("{}, line {}", input_->name(), number_), problem);
}

void LineReader::SkipLines(uint64_t lines, size_t bytes) {
  input_->Skip(line_bytes_ + bytes);
  line_bytes_ = 0;
  number_ += lines;
}

}  // namespace tilegraph::tools
