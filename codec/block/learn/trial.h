// Codes some blocks into columns, to see what each costs and to learn its code.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/block/column_writer.h"

namespace tilegraph::codec::block {

class Trial final : public ColumnSink {
 public:
  // Numbers the plan's columns.
  Trial(Plan* plan, std::span<const PlainBlock> blocks);

  LearnedCode Code(size_t column) const {
    return LearnedCode::From(columns_[column].numbers, columns_[column].contexts);
  }
  std::vector<LearnedCode> Codes() const;

  // Of what a field spells out, and of its sizes. Sets whether zstd should get it.
  double SpelledBits(size_t column, bool* compressible) const;

 private:
  struct Column {
    std::vector<uint64_t> numbers;
    std::vector<uint8_t> contexts;
    std::string spelled;
  };

  void Numbers(size_t column, std::span<const uint64_t> numbers,
               std::span<const uint8_t> contexts) override;
  void Spelled(size_t column, bool /*compressible*/, std::string_view bytes) override {
    columns_[column].spelled.append(bytes);
  }
  void FreeNumber(uint64_t /*number*/) override {}

  std::vector<Column> columns_;
};

// Tries the gap rules, guesses and ways of spelling of all fields, and gives each its best. Returns
// the bits that each field of each pattern then takes.
std::vector<std::vector<double>> ChooseFieldRules(Plan* plan, std::span<const PlainBlock> blocks);

}  // namespace tilegraph::codec::block
