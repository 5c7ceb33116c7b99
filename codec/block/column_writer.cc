#include "codec/block/column_writer.h"

#include <cassert>

namespace tilegraph::codec::block {
namespace {

uint64_t ApplyRule(GapRule rule, uint64_t difference) {
  return rule == GapRule::kUp     ? difference
         : rule == GapRule::kDown ? 0 - difference
                                  : Zigzag(difference);
}

// The first field before the leaf in which a record differs from the one before, or the leaf.
size_t LevelOf(const Section& section, size_t record) {
  const uint32_t* const bounds = section.Bounds(record);
  const uint32_t* const before = section.Bounds(record - 1);
  const size_t leaf = section.shape().leaf;
  const size_t shared = SharedBytes(section.Start(record), section.Start(record - 1),
                                    std::min(bounds[leaf], before[leaf]));
  size_t level = 0;
  while (level < leaf && bounds[level + 1] <= shared && bounds[level + 1] == before[level + 1]) {
    ++level;
  }
  return level;
}

}  // namespace

void ColumnWriter::Write(const Plan& plan, const PlainBlock& block, ColumnSink* sink) {
  plan_ = &plan;
  sink_ = sink;
  sections_.Sort(plan.patterns, block);
  WriteStyle(block.style());
  WriteSections();
  for (const Section& section : sections_.sections()) WriteSection(section);
}

void ColumnWriter::WriteStyle(const BlockStyle& style) {
  const bool own_interval = style.restart_interval != BlockStyle().restart_interval;
  sink_->FreeNumber(style.values_apart * kValuesApart | !style.shares_prefixes * kWholeKeys |
                    own_interval * kOwnRestartInterval | (style.hash_buckets > 0) * kHashIndex |
                    (style.common_prefix_size > 0) * kCommonPrefix);
  if (own_interval) sink_->FreeNumber(style.restart_interval);
  if (style.hash_buckets > 0) sink_->FreeNumber(style.hash_buckets);
  if (style.common_prefix_size > 0) sink_->FreeNumber(style.common_prefix_size);
}

void ColumnWriter::WriteSections() {
  const std::span<const Section> sections = sections_.sections();
  sink_->FreeNumber(sections.size() - 1);
  for (const Section& section : sections) {
    sink_->FreeNumber(section.pattern_index());
    column_.clear();
    for (size_t i = 0; i < section.constants().size(); ++i) {
      if (section.constants()[i] == section.shape().constants[i]) continue;
      column_.insert(column_.end(), {i, static_cast<uint8_t>(section.constants()[i])});
    }
    sink_->FreeNumber(column_.size() / 2);
    for (const uint64_t number : column_) sink_->FreeNumber(number);
  }
  if (sections.size() == 1) return sink_->FreeNumber(sections[0].size() - 1);
  sink_->FreeNumber(sections_.run_sections().size() - 1);
  sink_->Numbers(kRunSections, sections_.run_sections(), {});
  sink_->Numbers(kRunLengths, sections_.run_lengths(), {});
}

void ColumnWriter::WriteSection(const Section& section) {
  const std::vector<Field>& fields = section.shape().fields;
  FindRows(section);
  for (size_t place = 0; place < fields.size(); ++place) {
    if (fields[place].has_steps()) FindNumbers(section, place);
  }
  WriteRows(section.shape());
  rows_.Set(section.shape().leaf, levels_, lengths_.data(), contexts_.data(), section.size());
  for (size_t place = 0; place < fields.size(); ++place) {
    if (fields[place].has_steps()) WriteSteps(section, place);
    if (fields[place].kind == FieldKind::kBytes) WriteBytes(section, place);
  }
}

void ColumnWriter::FindRows(const Section& section) {
  assert(section.size() > 0);
  const size_t leaf = section.shape().leaf;
  levels_.assign(1, static_cast<uint8_t>(leaf));
  firsts_.assign(1, 0);
  lengths_.clear();
  for (uint32_t record = 1; record < section.size(); ++record) {
    const size_t level = LevelOf(section, record);
    if (level == leaf) continue;
    lengths_.push_back(record - firsts_.back());
    levels_.push_back(static_cast<uint8_t>(level));
    firsts_.push_back(record);
  }
  lengths_.push_back(static_cast<uint32_t>(section.size()) - firsts_.back());
}

// Sets `texts_` to the bytes of each item.
void ColumnWriter::GatherTexts(const Section& section, size_t place) {
  const bool by_row = place < section.shape().leaf;
  texts_.resize(by_row ? firsts_.size() : section.size());
  for (size_t i = 0; i < texts_.size(); ++i) {
    texts_[i] = section.FieldOf(by_row ? firsts_[i] : i, place);
  }
}

void ColumnWriter::FindNumbers(const Section& section, size_t place) {
  const Field& field = section.shape().fields[place];
  GatherTexts(section, place);
  std::vector<uint64_t>& numbers = numbers_[place];
  numbers.resize(texts_.size());
  is_spelled_[place].assign(texts_.size(), 0);
  if (field.kind == FieldKind::kNumber) {
    for (size_t i = 0; i < numbers.size(); ++i) {
      numbers[i] = LoadNumber(texts_[i].data(), field.width, field.little_endian);
    }
    return;
  }
  plan_->tables[field.table].Find(texts_, numbers.data());
  uint64_t rank = field.start;
  for (size_t i = 0; i < numbers.size(); ++i) {
    is_spelled_[place][i] = numbers[i] == IdSet::kAbsent;
    numbers[i] = rank = Select(numbers[i] == IdSet::kAbsent, rank, numbers[i]);
  }
}

// The mean width of a row's gaps.
uint64_t ColumnWriter::ScaleOf(const Shape& shape, size_t row) const {
  const Field& leaf = shape.fields[shape.leaf];
  if (!leaf.has_steps()) return 0;
  const uint64_t* const numbers = &numbers_[shape.leaf][firsts_[row]];
  uint64_t widths = 0, gaps = 0;
  for (size_t i = 1; i < lengths_[row]; ++i) {
    widths += BitWidth(ApplyRule(leaf.gap_rule, numbers[i] - numbers[i - 1]));
    gaps += numbers[i] != numbers[i - 1];
  }
  const uint64_t mean = (widths + gaps / 2) / std::max<uint64_t>(gaps, 1);
  return std::min(mean <= 16 ? mean : 12 + mean / 4, kMaxScale);
}

void ColumnWriter::WriteRows(const Shape& shape) {
  if (shape.HasRows()) {
    sink_->FreeNumber(levels_.size() - 1);
    column_.assign(levels_.begin() + 1, levels_.end());
    sink_->Numbers(shape.Column(kLevels), column_, {});
    column_.clear();
    for (const uint32_t length : lengths_) column_.push_back(length - 1);
    sink_->Numbers(shape.Column(kRowLengths), column_, levels_);
  }
  column_.clear();
  contexts_.clear();
  for (size_t row = 0; row < lengths_.size(); ++row) {
    if (lengths_[row] < kShortestScaledRow) continue;
    column_.push_back(ScaleOf(shape, row));
    contexts_.push_back(static_cast<uint8_t>(RowContext(lengths_[row])));
  }
  sink_->Numbers(shape.Column(kScales), column_, contexts_);
  contexts_.clear();
  for (size_t scale = 0; const uint32_t length : lengths_) {
    contexts_.push_back(length < kShortestScaledRow ? static_cast<uint8_t>(length)
                                                    : ContextOfScale(column_[scale++]));
  }
}

void ColumnWriter::WriteSteps(const Section& section, size_t place) {
  const Shape& shape = section.shape();
  const Field& field = shape.fields[place];
  const Items items = rows_.ItemsOf(place);
  const std::vector<uint64_t>& numbers = numbers_[place];
  const uint64_t* guesses = numbers_[field.other_field].data();
  assert(numbers.size() == items.size());
  assert(field.guess != Guess::kOtherField || field.other_field < place);
  if (field.guess == Guess::kOtherField && place >= shape.leaf && field.other_field < shape.leaf) {
    guesses = rows_.Spread(guesses, &guesses_);
  }

  gaps_.clear();
  freshes_.clear();
  texts_.clear();
  const bool is_id = field.kind == FieldKind::kId;
  uint64_t previous = field.start;
  for (size_t i = 0; i < items.size(); previous = numbers[i++]) {
    if (items.changes[i] == kSame) continue;
    const bool is_gap = items.changes[i] == kGap;
    const bool from_previous = is_gap || field.guess == Guess::kPrevious;
    uint64_t step = numbers[i] - (from_previous                    ? previous
                                  : field.guess == Guess::kNothing ? 0
                                                                   : guesses[i]);
    if (is_id) step = static_cast<uint64_t>(static_cast<int32_t>(step));
    step = ApplyRule(is_gap ? field.gap_rule : FreshRule(field), step);
    if (is_id) step = (step & kRankMask) + 1;
    if (is_spelled_[place][i] != 0) {
      step = kSpelledId;
      texts_.push_back(section.FieldOf(place < shape.leaf ? firsts_[i] : i, place));
    }
    (is_gap ? gaps_ : freshes_).push_back(step);
  }
  sink_->Numbers(shape.Column(place, kGaps), gaps_, items.gap_contexts);
  sink_->Numbers(shape.Column(place, kFreshes), freshes_, items.fresh_contexts);
  if (!texts_.empty()) WriteTexts(shape, place);
}

void ColumnWriter::WriteBytes(const Section& section, size_t place) {
  const Shape& shape = section.shape();
  const Items items = rows_.ItemsOf(place);
  GatherTexts(section, place);
  column_.clear();
  size_t kept = 0;
  std::string_view previous = texts_[0].substr(0, 0);
  for (size_t i = 0; i < items.size(); ++i) {
    if (items.changes[i] == kSame) continue;
    std::string_view text = texts_[i];
    if (shape.fields[place].shares_prefix) {
      column_.push_back(
          SharedBytes(text.data(), previous.data(), std::min(text.size(), previous.size())));
      previous = text;
      text.remove_prefix(column_.back());
    }
    texts_[kept++] = text;
  }
  texts_.resize(kept);
  sink_->Numbers(shape.Column(place, kShared), column_, {});
  WriteTexts(shape, place);
}

// Spells out `texts_`.
void ColumnWriter::WriteTexts(const Shape& shape, size_t place) {
  const Field& field = shape.fields[place];
  column_.clear();
  size_t size = 0;
  for (const std::string_view text : texts_) {
    CopyWide(joined_.Reserve(size + text.size()) + size, text.data(), text.size());
    size += text.size();
    if (field.width == 0) column_.push_back(text.size());
  }
  sink_->Numbers(shape.Column(place, kSizes), column_, {});
  sink_->Spelled(shape.Column(place, kSizes), field.compressible, {joined_.data(), size});
}

}  // namespace tilegraph::codec::block
