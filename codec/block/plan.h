// What a writer knows of a table file: the contents of its dictionary, and how to apply them.

#pragma once

#include <vector>

#include "codec/block/id_set.h"
#include "codec/block/number_code.h"
#include "codec/block/splitter.h"

namespace tilegraph::codec::block {

// A shape, and how to find its fields in a record.
struct Pattern {
  // The pattern that every record fits.
  static Pattern ForAnything();

  // Sets `constants` to the bytes that the record has in their place. False if it cannot be cut
  // into the fields.
  bool FindConstants(const char* bytes, const Record& record, std::string* constants) const;

  bool Fits(const char* bytes, const Record& record) const {
    std::string constants;
    return FindConstants(bytes, record, &constants) && constants == shape.constants;
  }

  Shape shape;
  Splitter splitter;

  // Records that belong to earlier patterns do not fit this one, so those need not be tried.
  bool is_exclusive = false;
};

struct Plan {
  std::vector<Pattern> patterns;  // The most particular first, and ForAnything() last.
  std::vector<IdSet> tables;
  std::vector<LearnedCode> codes;  // By column.
};

}  // namespace tilegraph::codec::block
