#include "codec/block/learn/trial.h"

#include <cmath>
#include <utility>

namespace tilegraph::codec::block {
namespace {

// A field's columns depend little on the rules of others, so each round tries one choice for all.
constexpr size_t kRounds = 4;

// The first choice is the fastest to decode, so a later one must save a little.
constexpr double kWorthChanging = 0.985;

// The fields before `place` that it might be guessed from, the nearest first.
std::vector<uint8_t> Relatives(const Shape& shape, size_t place) {
  const Field& field = shape.fields[place];
  std::vector<uint8_t> relatives;
  for (size_t earlier = place; earlier-- > 0;) {
    const Field& other = shape.fields[earlier];
    if (other.kind != field.kind) continue;
    if (field.kind == FieldKind::kId ? other.table == field.table
                                     : other.width + 1 >= field.width) {
      relatives.push_back(static_cast<uint8_t>(earlier));
    }
  }
  return relatives;
}

// Sets the choices of a round, and returns which of the field's columns are then worth a look.
std::pair<bool, bool> SetRound(size_t round, size_t place, Shape* shape) {
  Field& field = shape->fields[place];
  if (field.kind == FieldKind::kConstant) return {false, false};
  if (field.kind == FieldKind::kBytes) {
    field.shares_prefix = round == 1;
    return {round < 2, false};
  }
  field.gap_rule = std::array{GapRule::kUp, GapRule::kEither, GapRule::kDown, GapRule::kUp}[round];
  field.guess = round == 1 ? Guess::kPrevious : Guess::kNothing;
  const std::vector<uint8_t> relatives = Relatives(*shape, place);
  if (round >= 2 && round - 2 < relatives.size()) {
    field.guess = Guess::kOtherField;
    field.other_field = relatives[round - 2];
  }
  return {round < 3, round == 0 || field.guess != Guess::kNothing};
}

struct Choice {
  Field field;
  double gap_bits = HUGE_VAL;  // Of bytes: all their bits.
  double fresh_bits = HUGE_VAL;
};

void Judge(const Trial& trial, const Shape& shape, size_t place, std::pair<bool, bool> looks,
           Choice* best) {
  const Field& field = shape.fields[place];
  if (looks.first) {
    bool compressible = true;
    const double bits = trial.Code(shape.Column(place, kGaps)).bits +
                        trial.SpelledBits(shape.Column(place, kSizes), &compressible);
    if (bits < kWorthChanging * best->gap_bits) {
      best->gap_bits = bits;
      best->field.gap_rule = field.gap_rule;
      best->field.shares_prefix = field.shares_prefix;
      if (field.kind == FieldKind::kBytes) best->field.compressible = compressible;
    }
  }
  if (looks.second) {
    const double bits = trial.Code(shape.Column(place, kFreshes)).bits;
    if (bits < kWorthChanging * best->fresh_bits) {
      best->fresh_bits = bits;
      best->field.guess = field.guess;
      best->field.other_field = field.other_field;
    }
  }
}

}  // namespace

Trial::Trial(Plan* plan, std::span<const PlainBlock> blocks) {
  size_t columns = kFileColumns;
  for (Pattern& pattern : plan->patterns) {
    pattern.shape.first_column = std::exchange(columns, columns + pattern.shape.columns());
  }
  columns_.resize(columns);
  ColumnWriter writer;
  for (const PlainBlock& block : blocks) writer.Write(*plan, block, this);
}

void Trial::Numbers(size_t column, std::span<const uint64_t> numbers,
                    std::span<const uint8_t> contexts) {
  Column& seen = columns_[column];
  seen.numbers.insert(seen.numbers.end(), numbers.begin(), numbers.end());
  seen.contexts.insert(seen.contexts.end(), contexts.begin(), contexts.end());
}

std::vector<LearnedCode> Trial::Codes() const {
  std::vector<LearnedCode> codes;
  for (size_t column = 0; column < columns_.size(); ++column) codes.push_back(Code(column));
  return codes;
}

double Trial::SpelledBits(size_t column, bool* compressible) const {
  const std::string& spelled = columns_[column].spelled;
  if (spelled.empty()) return 0;
  std::string frame;
  ZstdEncoder::Context context;
  ZstdEncoder({}, 3).Compress(spelled, false, &context, &frame);
  *compressible = spelled.size() < 256 || frame.size() < spelled.size() - spelled.size() / 100;
  return 8 * static_cast<double>(std::min(frame.size(), spelled.size())) + Code(column).bits;
}

std::vector<std::vector<double>> ChooseFieldRules(Plan* plan, std::span<const PlainBlock> blocks) {
  std::vector<std::vector<Choice>> best;
  for (const Pattern& pattern : plan->patterns) {
    best.emplace_back();
    for (const Field& field : pattern.shape.fields) best.back().push_back({field});
  }
  for (size_t round = 0; round < kRounds; ++round) {
    std::vector<std::pair<bool, bool>> looks;
    for (Pattern& pattern : plan->patterns) {
      for (size_t place = 0; place < pattern.shape.fields.size(); ++place) {
        looks.push_back(SetRound(round, place, &pattern.shape));
      }
    }
    if (std::ranges::count(looks, std::pair(false, false)) == std::ssize(looks)) continue;
    const Trial trial(plan, blocks);
    auto look = looks.begin();
    for (size_t i = 0; i < best.size(); ++i) {
      for (size_t place = 0; place < best[i].size(); ++place) {
        Judge(trial, plan->patterns[i].shape, place, *look++, &best[i][place]);
      }
    }
  }

  std::vector<std::vector<double>> bits(best.size());
  for (size_t i = 0; i < best.size(); ++i) {
    for (size_t place = 0; place < best[i].size(); ++place) {
      const Choice& choice = best[i][place];
      Field& field = plan->patterns[i].shape.fields[place] = choice.field;
      // What was not met may still come, and keys then share their starts.
      if (choice.gap_bits == 0 && place == 0) field.shares_prefix = field.kind == FieldKind::kBytes;
      bits[i].push_back(field.has_steps() ? choice.gap_bits + choice.fresh_bits : choice.gap_bits);
    }
  }
  return bits;
}

}  // namespace tilegraph::codec::block
