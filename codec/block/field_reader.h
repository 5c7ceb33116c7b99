// Decodes the fields of one section, each into an array with an element for each item, and then
// writes them into the records a field at a time. Going by columns keeps each loop short and free
// of branches, and lets the cache misses of many ids overlap.

#pragma once

#include <array>

#include "codec/block/dictionary.h"
#include "codec/block/rows.h"
#include "codec/block/streams.h"

namespace tilegraph::codec::block {

class FieldReader {
 public:
  // Reads all fields. The arguments stay valid while the methods below are used.
  [[nodiscard]] bool Read(const Dictionary& dictionary, const Shape& shape, const char* constants,
                          Rows* rows, StreamReader* streams);

  // Adds the bytes of the fields [first, last) to the size of each item.
  void AddSizes(size_t first, size_t last, std::span<uint32_t> sizes) const;

  // Writes those fields of item i at `bytes + places[i]`, and up to kChunk bytes after them.
  // Changes `places`.
  void Write(size_t first, size_t last, char* bytes, std::span<uint32_t> places) const;

 private:
  // Some bytes that are followed by kSlack readable ones.
  struct Text {
    const char* data;
    uint32_t size;
    uint32_t item;  // Only of a spelled id.
  };

  // One field's items.
  struct Cells {
    const char* constant = nullptr;
    uint64_t* numbers = nullptr;  // Or ranks.
    Text* texts = nullptr;        // For ids of one width, only those that are spelled out.
    size_t text_count = 0;
  };

  bool ReadSteps(size_t place, const Items& items);
  bool ReadSpelledIds(size_t place, const Items& items, size_t spelled);
  bool ReadBytes(size_t place, const Items& items);
  bool JoinPrefixes(size_t place, const uint64_t* shared, std::span<Text> texts);
  bool ReadTexts(size_t place, const uint64_t* shared, std::span<Text> texts);
  const uint64_t* Guesses(size_t place);
  const NumberCode& Code(size_t place, FieldColumn column) const {
    return dictionary_->codes[shape_->Column(place, column)];
  }

  const Dictionary* dictionary_ = nullptr;
  const Shape* shape_ = nullptr;
  Rows* rows_ = nullptr;
  StreamReader* streams_ = nullptr;

  std::array<Cells, kMaxFields> cells_;
  Scratch<uint64_t> numbers_, steps_, guesses_, sizes_;
  Scratch<Text> texts_, spelled_;
  Scratch<uint8_t> is_spelled_;
  std::array<Scratch<char>, kMaxFields> joined_;
  size_t joined_bytes_ = 0;
};

}  // namespace tilegraph::codec::block
