#include "tests/reference/decoder/block_section.h"

#include <algorithm>
#include <optional>

#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

constexpr uint64_t kLeastScaledRow = 8;
constexpr uint64_t kMostScale = 23;

struct Row {
  unsigned level = 0;
  uint64_t length = 0;
  unsigned gap_context = 0;
};

unsigned LengthContext(uint64_t length) {
  if (length < kLeastScaledRow) return static_cast<unsigned>(length);
  const auto second_highest_bit = static_cast<unsigned>((length >> (Width(length) - 2)) % 2);
  return std::min(2 * Width(length) + second_highest_bit, 31U);
}

std::vector<Row> ReadLevelsAndLengths(const Shape& shape, size_t records, Streams* streams) {
  const auto leaf = static_cast<unsigned>(shape.leaf);
  const bool is_one_row =
      std::all_of(shape.fields.begin(), shape.fields.begin() + leaf,
                  [](const Field& field) { return field.type == Field::kConstant; });
  if (Mode("block: section is one row", is_one_row)) {
    return {{.level = leaf, .length = records}};
  }
  const uint64_t later_rows = streams->FreeNumber();
  Check(later_rows < records, "a section has more rows than records");
  std::vector<unsigned> levels{leaf};
  for (const uint64_t level : streams->Column(shape.levels, later_rows)) {
    Check(level < leaf, "a row's level is not before the leaf");
    levels.push_back(static_cast<unsigned>(level));
  }
  std::vector<Row> rows;
  uint64_t records_left = records;
  for (const uint64_t less_one : streams->Column(shape.row_lengths, levels)) {
    Check(less_one < records_left, "the rows have more records than their section");
    records_left -= less_one + 1;
    rows.push_back({.level = levels[rows.size()], .length = less_one + 1});
  }
  Check(records_left == 0, "the rows have fewer records than their section");
  return rows;
}

std::vector<Row> ReadRows(const Shape& shape, size_t records, Streams* streams) {
  std::vector<Row> rows = ReadLevelsAndLengths(shape, records, streams);
  std::vector<unsigned> contexts;
  for (const Row& row : rows) {
    if (Mode("block: row has a scale", row.length >= kLeastScaledRow)) {
      contexts.push_back(LengthContext(row.length));
    }
  }
  const std::vector<uint64_t> scales = streams->Column(shape.scales, contexts);
  for (const uint64_t scale : scales) Check(scale <= kMostScale, "a row's scale is too large");
  auto scale = scales.begin();
  for (Row& row : rows) {
    row.gap_context = static_cast<unsigned>(
        row.length < kLeastScaledRow ? row.length : kLeastScaledRow + *scale++);
  }
  return rows;
}

// What one field does at one record.
struct Move {
  enum Type { kSame, kGap, kFresh };

  Type type = kSame;
  unsigned context = 0;
};

// The page's table of moves.
Move MoveOf(size_t field, size_t leaf, const Row& row, bool is_first_row, bool starts_row) {
  if (field > leaf) return {Move::kFresh, starts_row ? 1U : 0U};
  if (field == leaf) {
    return starts_row ? Move{Move::kFresh, LengthContext(row.length)}
                      : Move{Move::kGap, row.gap_context};
  }
  if (!starts_row) return {Move::kSame};
  if (is_first_row || field > row.level) return {Move::kFresh, row.level};
  return {field == row.level ? Move::kGap : Move::kSame};
}

std::vector<Move> MovesOf(size_t field, size_t leaf, const std::vector<Row>& rows) {
  std::vector<Move> moves;
  for (size_t row = 0; row < rows.size(); ++row) {
    for (uint64_t i = 0; i < rows[row].length; ++i) {
      moves.push_back(MoveOf(field, leaf, rows[row], row == 0, i == 0));
    }
  }
  return moves;
}

// What one field holds at one record. Only numbers and ids have a value.
struct Cell {
  std::string bytes;
  uint64_t value = 0;
};

// The cells of one field, by record.
using Cells = std::vector<Cell>;

// Reads the cells of one field. `earlier` has those of the fields before it.
class FieldReader {
 public:
  FieldReader(const Field& field, std::vector<Move> moves, const std::vector<Cells>& earlier,
              Streams* streams)
      : field_(field), moves_(std::move(moves)), earlier_(earlier), streams_(streams) {}

  Cells Read(const std::vector<IdTable>& tables) {
    Mode("block: type of a field", field_.type, 4);
    if (field_.type == Field::kNumber) return ReadNumbers();
    if (field_.type == Field::kId) return ReadIds(tables[field_.table]);
    if (field_.type == Field::kBytes) return ReadBytes();
    return Cells(moves_.size(), {.bytes = field_.constant});
  }

 private:
  Cells ReadNumbers() {
    Mode("block: number is little-endian", field_.is_little_endian);
    const std::vector<std::optional<uint64_t>> steps = ReadSteps();
    Cells cells;
    Cell cell{.bytes = "", .value = field_.start};
    for (const std::optional<uint64_t>& step : steps) {
      if (step.has_value()) cell.value = NextValue(cell.value, *step, cells.size());
      cell.bytes.clear();
      for (size_t i = 0; i < field_.width; ++i)
        cell.bytes += static_cast<char>(cell.value >> 8 * i);
      if (!field_.is_little_endian) std::ranges::reverse(cell.bytes);
      cells.push_back(cell);
    }
    return cells;
  }

  Cells ReadIds(const IdTable& table) {
    constexpr uint64_t kSpelledOut = 0;
    const std::vector<std::optional<uint64_t>> steps = ReadSteps();
    const auto spelled = static_cast<size_t>(std::count(steps.begin(), steps.end(), kSpelledOut));
    const std::vector<uint64_t> sizes = field_.width == 0
                                            ? streams_->Column(field_.sizes, spelled)
                                            : std::vector<uint64_t>(spelled, field_.width);
    auto size = sizes.begin();
    Cells cells;
    Cell cell{.bytes = "", .value = field_.start};
    for (const std::optional<uint64_t>& step : steps) {
      if (Mode("block: id is spelled out", step == kSpelledOut)) {
        Mode("block: spelled id has a size", field_.width == 0);
        cell.bytes = streams_->Spelling(field_, *size++);
      } else if (step.has_value()) {
        cell.value = NextValue(cell.value, *step - 1, cells.size()) % PowerOfTwo(32);
        Check(cell.value < table.size(), "a rank lies outside its table");
        cell.bytes = table[cell.value];
      }
      cells.push_back(cell);
    }
    return cells;
  }

  Cells ReadBytes() {
    const auto changes = static_cast<size_t>(
        std::ranges::count_if(moves_, [](const Move& move) { return move.type != Move::kSame; }));
    std::vector<uint64_t> shared(changes, 0);
    if (Mode("block: bytes share a start", field_.shares_start)) {
      shared = streams_->Column(field_.gaps, changes);
    }
    std::vector<uint64_t> sizes;
    if (Mode("block: bytes have sizes", field_.width == 0)) {
      sizes = streams_->Column(field_.sizes, changes);
    }

    Cells cells;
    Cell cell;
    size_t change = 0;
    for (const Move& move : moves_) {
      if (move.type != Move::kSame) {
        Check(shared[change] <= cell.bytes.size(), "bytes share more than those before have");
        cell.bytes.resize(shared[change]);
        cell.bytes += streams_->Spelling(
            field_, field_.width == 0 ? sizes[change] : field_.width - shared[change]);
        ++change;
      }
      cells.push_back(cell);
    }
    return cells;
  }

  // The step at each record, or none where the field stays the same.
  std::vector<std::optional<uint64_t>> ReadSteps() {
    std::vector<std::optional<uint64_t>> steps(moves_.size());
    for (const Move::Type type : {Move::kGap, Move::kFresh}) {
      std::vector<unsigned> contexts;
      for (const Move& move : moves_) {
        if (move.type == type) contexts.push_back(move.context);
      }
      const std::vector<uint64_t> column =
          streams_->Column(type == Move::kGap ? field_.gaps : field_.freshes, contexts);
      auto next = column.begin();
      for (size_t record = 0; record < moves_.size(); ++record) {
        if (moves_[record].type == type) steps[record] = *next++;
      }
    }
    return steps;
  }

  uint64_t NextValue(uint64_t before, uint64_t step, size_t record) const {
    if (moves_[record].type == Move::kGap) {
      Mode("block: gap rule", field_.gap_rule, 3);
      if (field_.gap_rule == Field::kRising) return before + step;
      if (field_.gap_rule == Field::kFalling) return before - step;
      return before + FromZigzag(step);
    }
    Mode("block: guess", field_.guess, 3);
    if (field_.guess == Field::kZero) return step;
    if (field_.guess == Field::kValueBefore) return before + FromZigzag(step);
    return earlier_[field_.other_field][record].value + FromZigzag(step);
  }

  const Field& field_;
  const std::vector<Move> moves_;
  const std::vector<Cells>& earlier_;
  Streams* const streams_;
};

}  // namespace

std::vector<Record> ReadSection(const Shape& shape, const std::vector<IdTable>& tables,
                                size_t records, Streams* streams) {
  const std::vector<Row> rows = ReadRows(shape, records, streams);
  std::vector<Cells> fields;
  std::vector<Record> section(records);
  for (size_t field = 0; field < shape.fields.size(); ++field) {
    fields.push_back(
        FieldReader(shape.fields[field], MovesOf(field, shape.leaf, rows), fields, streams)
            .Read(tables));
    for (size_t i = 0; i < records; ++i) {
      (field < shape.key_fields ? section[i].key : section[i].value) += fields[field][i].bytes;
    }
  }
  return section;
}

}  // namespace tilegraph::reference
