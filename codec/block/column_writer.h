#pragma once

#include <array>
#include <vector>

#include "codec/block/rows.h"
#include "codec/block/sections.h"
#include "codec/block/streams.h"

namespace tilegraph::codec::block {

// Turns a block into the columns of columns.h. It keeps its working memory between blocks.
class ColumnWriter {
 public:
  // Does not use the plan's codes.
  void Write(const Plan& plan, const PlainBlock& block, ColumnSink* sink);

 private:
  void WriteStyle(const BlockStyle& style);
  void WriteSections();
  void WriteSection(const Section& section);
  void FindRows(const Section& section);
  void GatherTexts(const Section& section, size_t place);
  void FindNumbers(const Section& section, size_t place);
  void WriteRows(const Shape& shape);
  uint64_t ScaleOf(const Shape& shape, size_t row) const;
  void WriteSteps(const Section& section, size_t place);
  void WriteBytes(const Section& section, size_t place);
  void WriteTexts(const Shape& shape, size_t place);

  const Plan* plan_ = nullptr;
  ColumnSink* sink_ = nullptr;
  Sections sections_;
  Rows rows_;

  // By row.
  std::vector<uint8_t> levels_, contexts_;
  std::vector<uint32_t> firsts_, lengths_;

  // By field and item. A spelled id has the rank of the one before it.
  std::array<std::vector<uint64_t>, kMaxFields> numbers_;
  std::array<std::vector<uint8_t>, kMaxFields> is_spelled_;

  std::vector<std::string_view> texts_;
  std::vector<uint64_t> gaps_, freshes_, column_;
  Scratch<uint64_t> guesses_;
  Scratch<char> joined_;
};

}  // namespace tilegraph::codec::block
