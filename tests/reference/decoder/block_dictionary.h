// docs/format-blocks.md, "The dictionary": what all blocks of a table file share.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tests/reference/decoder/ans_decoder.h"
#include "tests/reference/decoder/bytes.h"

namespace tilegraph::reference {

// How the numbers of one column are stored.
struct Code {
  struct Bin {
    uint64_t base;
    unsigned raw_bits;
  };

  std::vector<Bin> bins;  // Those of the symbols from 1 on.
  unsigned usual = 0;
  std::vector<SlotTable> tables;  // One for each context, or one for all.
};

Code ReadCode(ByteReader* input);

struct Field {
  enum Type : uint8_t { kConstant = 0, kNumber = 1, kId = 2, kBytes = 3 };
  enum GapRule : uint8_t { kRising = 0, kFalling = 1, kEitherWay = 2 };
  enum Guess : uint8_t { kZero = 0, kValueBefore = 1, kOtherField = 2 };

  Type type = kConstant;
  uint64_t width = 0;  // 0 if it varies.
  std::string constant;

  bool is_little_endian = false;
  bool is_text = false;
  bool shares_start = false;

  size_t table = 0;
  GapRule gap_rule = kRising;
  Guess guess = kZero;
  size_t other_field = 0;
  uint64_t start = 0;

  Code gaps;
  Code freshes;
  Code sizes;
};

struct Shape {
  std::vector<Field> fields;
  size_t key_fields = 0;
  size_t leaf = 0;

  Code levels;
  Code row_lengths;
  Code scales;
};

// The ids by rank.
using IdTable = std::vector<std::string>;

struct Dictionary {
  std::string_view zstd_dictionary;
  std::vector<IdTable> tables;
  std::vector<Shape> shapes;

  Code run_sections;
  Code run_lengths;
};

// The result points into `bytes`, which are empty for a file without a dictionary.
Dictionary DecodeDictionary(std::string_view bytes);

}  // namespace tilegraph::reference
