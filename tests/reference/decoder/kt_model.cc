#include "tests/reference/decoder/kt_model.h"

#include <algorithm>

#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

constexpr unsigned kEmptyStripsContext = 1;
constexpr unsigned kLeftCountContexts = 2;
constexpr unsigned kRightCountContexts = 10;
constexpr unsigned kPieceSizeContext = 17;
constexpr unsigned kNibbleContexts = 18;
constexpr unsigned kContextsPerNibble = 20;

// The marks that may stand in the place of a strip's first count.
constexpr unsigned kRestIsEmpty = 0;
constexpr unsigned kStripMarks = 2;

// The hint that a nibble is likely to be that of the submatrix before.
constexpr unsigned kRepeatHint = 4;

constexpr uint64_t kMostChunkArcs = 65536;

unsigned HintAfterRun(unsigned run_symbol) {
  if (run_symbol == 0) return kRepeatHint;
  if (run_symbol <= 2) return 1;
  return run_symbol <= 5 ? 2 : 3;
}

unsigned HintAfterNibble(unsigned nibble) {
  if (nibble == 0) return 0;
  if (nibble <= 7) return 2;
  return nibble <= 14 ? 1 : 3;
}

// The empty columns that a side has left. Contexts see this one step late, so that a fast decoder
// can look up the next step's tables while it still works out this step's runs.
class EmptyColumns {
 public:
  explicit EmptyColumns(uint64_t count) : left_(count), before_previous_step_(count) {}

  uint64_t before_previous_step() const { return before_previous_step_; }

  void TakeStep(const std::vector<uint64_t>& runs) {
    before_previous_step_ = left_;
    for (const uint64_t run : runs) {
      Check(run <= left_, "the runs of a side pass its bound");
      left_ -= run;
    }
  }

 private:
  uint64_t left_;
  uint64_t before_previous_step_;
};

}  // namespace

Frame Frame::Read(ByteReader* input) {
  constexpr Frame kShapes[kShapeCount] = {
      {0, 1, 1, 0}, {1, 2, 2, 1}, {2, 4, 1, 1}, {3, 8, 1, 2}, {4, 4, 4, 4}};
  const uint8_t shape = input->U8();
  Check(shape < kShapeCount, "a chunk has an unknown shape");
  Frame frame = kShapes[shape];
  frame.top = input->Varint();
  frame.last_strip = input->Varint();
  frame.left = input->Varint();
  frame.last_column = input->Varint();
  const auto fits = [](uint64_t first, uint64_t more, unsigned cells) {
    return first <= UINT64_MAX / cells && more <= UINT64_MAX / cells - first;
  };
  Check(fits(frame.top, frame.last_strip, frame.rows) &&
            fits(frame.left, frame.last_column, frame.columns),
        "a frame reaches past the last id");
  return frame;
}

uint64_t Frame::Diagonal(uint64_t strip) const {
  return std::clamp((top + strip) * rows / columns, left, left + last_column) - left;
}

unsigned Frame::NibbleContext(unsigned nibble, unsigned h) const {
  return kNibbleContexts + kContextsPerNibble * nibble + h;
}

unsigned Frame::FirstRunContext() const { return kNibbleContexts + kContextsPerNibble * nibbles; }

unsigned Frame::OtherRunContext(uint64_t empty_columns, uint64_t submatrices) const {
  const unsigned sparseness =
      std::max(Width(empty_columns), Width(submatrices)) - Width(submatrices);
  return FirstRunContext() + 1 + sparseness;
}

unsigned Frame::Contexts() const {
  return FirstRunContext() + 1 + std::max(Width(last_column), 1U);
}

void KtModel::ReadStrips(uint64_t first, uint64_t last) {
  uint64_t size = 0;  // Of the strip before, in submatrices.
  for (uint64_t strip = first;; ++strip) {
    Count left = ReadCount(kLeftCountContexts + std::min(Width(size), 7U), kStripMarks);
    if (Mode("body: strip starts with a mark", left.mark.has_value())) {
      Check(size != 0, "a mark follows no strip");
      if (Mode("body: mark ends the strips", left.mark == kRestIsEmpty)) return;
      const uint64_t run = ReadStep({kEmptyStripsContext}, 1).runs[0];
      Check(run < last - strip, "a run of empty strips passes the last strip");
      strip += run;
      size = 0;
      continue;
    }
    const Count right = ReadCount(kRightCountContexts + std::min(Width(left.number), 7U), 0);
    size = left.number + right.number;
    Check(size > 0, "a strip has no submatrix");

    const uint64_t diagonal = frame_.Diagonal(strip);
    if (Mode("body: strip has a left side", left.number > 0)) {
      Check(diagonal > 0, "a strip has submatrices left of its frame");
      ReadSide({strip, left.number, diagonal - 1, 0, frame_.FirstRunContext()});
    }
    if (Mode("body: strip has a right side", right.number > 0)) {
      ReadSide({strip, right.number, diagonal, frame_.last_column, frame_.FirstRunContext()});
    }
    if (strip == last) return;
  }
}

uint64_t KtModel::ReadPieceColumn() {
  const unsigned width = Width(frame_.last_column);
  uint64_t column = source_->Bits(std::min(width, 32U));
  if (Mode("body: piece has a wide column", width > 32)) {
    column += source_->Bits(width - 32) * PowerOfTwo(32);
  }
  return column;
}

uint64_t KtModel::ReadPieceSize() { return ReadCount(kPieceSizeContext, 0).number; }

void KtModel::ReadPiece(uint64_t strip, uint64_t size, uint64_t first_column,
                        uint64_t last_column) {
  Check(first_column <= last_column && last_column <= frame_.last_column,
        "the pieces of a strip are out of order");
  ReadSide({strip, size, first_column, last_column, kIdleContext});
}

KtModel::Count KtModel::ReadCount(unsigned context, unsigned marks) {
  const unsigned symbol = source_->Symbols({context})[0];
  if (symbol < marks) return {.mark = symbol, .number = source_->Bits(0)};
  const unsigned k = symbol - marks;
  if (Mode("body: count is small", k <= 3)) return {std::nullopt, k + source_->Bits(0)};
  if (Mode("body: count is middling", k <= 11)) {
    return {std::nullopt, (2 + k % 2) * PowerOfTwo(k / 2 - 1) + source_->Bits(k / 2 - 1)};
  }
  return {std::nullopt, PowerOfTwo(k - 6) + source_->Bits(k - 6)};
}

// A run's symbol is its width. The bits behind its leading one follow raw: the lowest `most_bits`
// together with those of the step's other runs, and any more in a call of their own.
KtModel::Step KtModel::ReadStep(const std::vector<unsigned>& contexts, size_t runs) {
  const uint64_t most_bits = std::min<uint64_t>(29, (56 - 8 * contexts.size()) / runs);
  Step step{.symbols = source_->Symbols(contexts), .runs = {}};
  const auto low_bits_of = [&](size_t lane) -> uint64_t {
    return step.symbols[lane] == 0 ? 0 : std::min<uint64_t>(step.symbols[lane] - 1, most_bits);
  };
  uint64_t bit_count = 0;
  for (size_t lane = 0; lane < runs; ++lane) bit_count += low_bits_of(lane);
  uint64_t bits = source_->Bits(bit_count);

  for (size_t lane = 0; lane < runs; ++lane) {
    uint64_t run = bits % PowerOfTwo(low_bits_of(lane));
    bits /= PowerOfTwo(low_bits_of(lane));
    uint64_t width = step.symbols[lane];
    if (Mode("body: run spells its width out", width == 31)) {
      width = std::min<uint64_t>(31 + source_->Bits(6), 64);
    }
    if (Mode("body: run has high bits", width > most_bits + 1)) {
      run += source_->Bits(width - 1 - most_bits) * PowerOfTwo(most_bits);
    }
    if (width > 0) run += PowerOfTwo(width - 1);
    step.runs.push_back(run);
  }
  return step;
}

void KtModel::ReadSide(const Side& side) {
  const bool rightwards = side.origin <= side.bound;
  const uint64_t distance = rightwards ? side.bound - side.origin : side.origin - side.bound;
  Check(side.size - 1 <= distance, "a side has more submatrices than columns");
  Check(arcs_->size() + side.size <= kMostChunkArcs, "a chunk has too many arcs");
  const uint64_t empty_columns = distance - (side.size - 1);

  uint64_t walked = 0;
  for (const Submatrix& submatrix :
       frame_.nibbles == 0 ? ReadCells(side, empty_columns) : ReadPatterns(side, empty_columns)) {
    walked += submatrix.run;
    AddArcs(side.strip, rightwards ? side.origin + walked : side.origin - walked, submatrix);
    walked += 1;
  }
}

// A submatrix of one cell has no pattern to read, so a step reads the runs of two.
std::vector<KtModel::Submatrix> KtModel::ReadCells(const Side& side, uint64_t empty_columns) {
  std::vector<Submatrix> cells(side.size);
  EmptyColumns empty(empty_columns);
  for (uint64_t placed = 0; placed < side.size; placed += 2) {
    const uint64_t to_place = side.size - placed;
    const unsigned context = frame_.OtherRunContext(empty.before_previous_step(), to_place);
    const Step step = ReadStep(
        {placed == 0 ? side.first_run_context : context, to_place == 1 ? kIdleContext : context},
        2);
    empty.TakeStep(step.runs);
    cells[placed].run = step.runs[0];
    if (to_place > 1) cells[placed + 1].run = step.runs[1];
  }
  return cells;
}

// The lanes are staggered: a submatrix gets its run in one step and a nibble in each of the next,
// so each context depends only on earlier steps.
std::vector<KtModel::Submatrix> KtModel::ReadPatterns(const Side& side, uint64_t empty_columns) {
  std::vector<Submatrix> submatrices(side.size);
  EmptyColumns empty(empty_columns);
  for (uint64_t t = 0; t < side.size + frame_.nibbles; ++t) {
    const auto reads_nibble = [&](unsigned i) { return t >= 1 + i && t - 1 - i < side.size; };

    std::vector<unsigned> contexts(1 + frame_.nibbles, kIdleContext);
    if (t == 0) {
      contexts[0] = side.first_run_context;
    } else if (t < side.size) {
      contexts[0] = frame_.OtherRunContext(empty.before_previous_step(), side.size - t);
    }
    for (unsigned i = 0; i < frame_.nibbles; ++i) {
      if (!reads_nibble(i)) continue;
      const uint64_t owner = t - 1 - i;
      unsigned h = submatrices[owner].hints[i];
      if (h == kRepeatHint) h += submatrices[owner - 1].nibbles[i];
      Mode("body: context of a nibble", h, kContextsPerNibble);
      contexts[1 + i] = frame_.NibbleContext(i, h);
    }

    const Step step = ReadStep(contexts, 1);
    empty.TakeStep(step.runs);
    if (t < side.size) {
      submatrices[t].run = step.runs[0];
      submatrices[t].hints.push_back(t == 0 ? 0 : HintAfterRun(step.symbols[0]));
    }
    for (unsigned i = 0; i < frame_.nibbles; ++i) {
      if (!reads_nibble(i)) continue;
      const uint64_t owner = t - 1 - i;
      const unsigned nibble = step.symbols[1 + i];
      Check(nibble < 16, "a nibble has more than four bits");
      const bool repeats =
          submatrices[owner].hints[i] == kRepeatHint && nibble == submatrices[owner - 1].nibbles[i];
      submatrices[owner].nibbles.push_back(nibble);
      submatrices[owner].hints.push_back(repeats ? kRepeatHint : HintAfterNibble(nibble));
    }
  }
  return submatrices;
}

void KtModel::AddArcs(uint64_t strip, uint64_t column, const Submatrix& submatrix) {
  uint64_t pattern = frame_.nibbles == 0 ? 1 : 0;
  for (unsigned i = 0; i < frame_.nibbles; ++i) pattern += submatrix.nibbles[i] << (4 * i);
  Check(pattern != 0, "a submatrix has no arc");
  for (unsigned r = 0; r < frame_.rows; ++r) {
    for (unsigned c = 0; c < frame_.columns; ++c) {
      if ((pattern >> (r * frame_.columns + c)) % 2 == 0) continue;
      arcs_->push_back(
          {(frame_.top + strip) * frame_.rows + r, (frame_.left + column) * frame_.columns + c});
    }
  }
}

}  // namespace tilegraph::reference
