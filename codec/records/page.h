// What all pages of records share. A page holds a few *groups*, each of which decodes alone, and
// the codes of their streams of numbers. The coding is that of block compression.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/block/streams.h"
#include "codec/result.h"

namespace tilegraph::codec {

inline constexpr size_t kMaxGroupRecords = 512;
inline constexpr size_t kMaxPageGroups = 16;

// Collects the groups of a page, since their codes depend on all of them.
class PageWriter {
 public:
  explicit PageWriter(size_t stream_count) : streams_(stream_count) {}

  // `context` is below block::kContexts. The numbers up to EndNumbers() are read by one call.
  void AddNumber(size_t stream, uint64_t number, unsigned context = 0) {
    streams_[stream].numbers.push_back(number);
    streams_[stream].contexts.push_back(static_cast<uint8_t>(context));
  }
  void EndNumbers(size_t stream);

  void AddFreeNumber(uint64_t number) { items_.push_back({Kind::kFreeNumber, 0, number}); }
  void AddBits(uint64_t bits, unsigned count) { items_.push_back({Kind::kBits, count, bits}); }
  void AddText(std::string_view text);
  void EndGroup() { items_.push_back({Kind::kGroupEnd, 0, 0}); }

  // A cheap estimate for what has been added, without text and codes.
  double EstimateBits() const;

  // Appends the page. `header` is for the caller's own use.
  void Finish(std::string_view header, std::string* out) const;

 private:
  enum class Kind : uint8_t { kNumbers, kFreeNumber, kBits, kText, kGroupEnd };

  struct Item {
    Kind kind;
    uint32_t argument;  // A stream or a bit count.
    uint64_t value;     // Or the end of numbers or text.
  };

  struct Stream {
    std::vector<uint64_t> numbers;
    std::vector<uint8_t> contexts;
  };

  std::vector<Stream> streams_;
  std::vector<Item> items_;
  std::string text_;
};

// Points into the bytes that it was parsed from.
class PageReader {
 public:
  Result Parse(std::string_view page, size_t stream_count);

  std::string_view header() const { return header_; }
  size_t group_count() const { return groups_.size(); }
  const block::NumberCode& code(size_t stream) const { return codes_[stream]; }

  // Null if the group is malformed. The result is valid until this thread's next call.
  block::StreamReader* OpenGroup(size_t group) const;

  size_t GetMemoryBytes() const;

 private:
  std::string_view header_;
  std::vector<block::NumberCode> codes_;
  std::vector<std::string_view> groups_;
};

// The context that stands for the length of a row or an arc, which is at least 1.
inline unsigned GetLengthContext(size_t length) {
  return static_cast<unsigned>(length < 4 ? length - 1 : BitWidth(length));
}

}  // namespace tilegraph::codec
