#pragma once

#include <span>
#include <vector>

#include "codec/block/field_reader.h"
#include "codec/block/plain_block.h"

namespace tilegraph::codec::block {

// Turns the streams of columns.h into a plain block. It keeps its working memory between blocks.
class ColumnReader {
 public:
  // False unless the streams are well-formed and their block fills `out` exactly.
  [[nodiscard]] bool Read(const Dictionary& dictionary, std::string_view streams,
                          InstructionSet instructions, std::span<char> out);

 private:
  struct Section {
    const Shape* shape;
    size_t constants;  // Where they start in `constants_`.
    size_t records;
    size_t first_record;
  };

  bool ReadStyle(BlockStyle* style);
  bool ReadSections(const Dictionary& dictionary);
  bool ReadRuns(const Dictionary& dictionary, size_t most_records);
  bool ReadRows(const Dictionary& dictionary, const Section& section);
  bool WritePrefixes(const Shape& shape);
  bool WriteRecords(const Shape& shape, Record* records);
  std::span<const Record> Interleave();

  StreamReader streams_;
  Rows rows_;
  FieldReader fields_;

  std::vector<Section> sections_;
  std::string constants_;
  size_t run_count_ = 0, record_count_ = 0;
  Scratch<uint64_t> run_sections_, run_lengths_, numbers_;
  Scratch<uint8_t> levels_, contexts_;
  Scratch<uint32_t> lengths_, places_, sizes_;

  // The fields before the leaf are written once for each row, and copied to its records.
  Scratch<char> prefixes_;
  Scratch<uint32_t> prefix_places_, prefix_sizes_;

  Scratch<char> bytes_;
  size_t used_bytes_ = 0;
  Scratch<Record> by_section_, in_order_;
};

}  // namespace tilegraph::codec::block
