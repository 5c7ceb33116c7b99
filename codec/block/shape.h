// A shape is one kind of record, as a list of fields. A block codes the records of a shape by
// columns, in *rows*: runs of records that agree in all fields before the *leaf*. In a graph, the
// leaf is the neighbour.
//
//   shape := byte fields;  byte of which the key and its trailer have;  byte the leaf's place
//            field*
//   field := byte kind;  varint width
//            constant: its bytes
//            number:   byte flags;  steps
//            id:       byte flags;  byte table;  steps
//            bytes:    byte flags
//   steps := byte gap rule;  byte guess;  byte the field guessed from;  varint start

#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tilegraph::codec::block {

inline constexpr size_t kMaxFields = 32;
inline constexpr size_t kMaxShapes = 32;
inline constexpr size_t kMaxTables = 64;
inline constexpr size_t kMaxConstantBytes = 1024;  // Of one shape.

enum class FieldKind : uint8_t {
  kConstant,
  kNumber,  // Of 1 to 8 bytes.
  kId,      // Coded by its rank in a table, or else spelled out.
  kBytes,   // Spelled out.
};

// How a number or rank follows from the one before, in the first field in which two records differ.
enum class GapRule : uint8_t { kUp, kDown, kEither };

// What a number or rank is coded against, where an earlier field has changed.
enum class Guess : uint8_t { kNothing, kPrevious, kOtherField };

struct Field {
  bool has_steps() const { return kind == FieldKind::kNumber || kind == FieldKind::kId; }

  FieldKind kind = FieldKind::kBytes;
  uint32_t width = 0;  // 0 if it varies.

  bool little_endian = false;
  bool compressible = true;    // What is spelled out goes through zstd.
  bool shares_prefix = false;  // Bytes leave out the start that they share with those before.

  uint8_t table = 0;
  GapRule gap_rule = GapRule::kUp;
  Guess guess = Guess::kNothing;
  uint8_t other_field = 0;  // An earlier one that has steps.
  uint64_t start = 0;       // The number or rank before a block's first.
};

// What a field says at one row or record. Decoders test the two bits without branching.
enum Change : uint8_t { kSame = 0, kGap = 1, kFresh = 2 };

// The columns of numbers, each of which has a code in the dictionary: those of the file, then for
// each shape its own, followed by those of each field.
enum FileColumn { kRunSections, kRunLengths, kFileColumns };
enum ShapeColumn { kLevels, kRowLengths, kScales, kShapeColumns };
enum FieldColumn { kGaps, kFreshes, kSizes, kFieldColumns, kShared = kGaps };

struct Shape {
  void Put(std::string* out) const;
  [[nodiscard]] bool Parse(std::string_view* input);

  size_t columns() const { return kShapeColumns + kFieldColumns * fields.size(); }
  size_t Column(ShapeColumn column) const { return first_column + column; }
  size_t Column(size_t field, FieldColumn column) const {
    return first_column + kShapeColumns + kFieldColumns * field + column;
  }

  // Without one, a block's records of this shape are all one row.
  bool HasRows() const;

  std::vector<Field> fields;
  std::string constants;  // Those of all constant fields, in their order.
  size_t key_fields = 0;
  size_t leaf = 0;
  size_t first_column = 0;  // Not stored.
};

}  // namespace tilegraph::codec::block
