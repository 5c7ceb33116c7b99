#include "codec/block/field_reader.h"

#include "codec/block/plain_block.h"

namespace tilegraph::codec::block {
namespace {

// No difference of two ranks is this large.
constexpr uint64_t kNoStep = uint64_t{1} << 63;

// Turns steps into what is added to the number before, or to the guess, by `rule`.
template <bool kIsId>
size_t UndoRule(GapRule rule, std::span<uint64_t> steps) {
  size_t spelled = 0;
  const auto each = [&](auto undo) {
    for (uint64_t& step : steps) {
      const uint64_t is_spelled = kIsId && step == kSpelledId;
      spelled += is_spelled;
      step = Select(is_spelled, kNoStep, undo(step - kIsId));
    }
  };
  if (rule == GapRule::kEither) {
    each([](uint64_t step) { return Unzigzag(step); });
  } else if (rule == GapRule::kDown) {
    each([](uint64_t step) { return 0 - step; });
  } else if (kIsId) {
    each([](uint64_t step) { return step; });
  }
  return spelled;
}

// `steps` holds the gaps, and from `first_fresh` on the others.
template <Guess kGuess, bool kHasSpelled>
void SumSteps(std::span<const Change> changes, const uint64_t* steps, size_t first_fresh,
              const uint64_t* guesses, uint64_t number, uint64_t* numbers, uint8_t* is_spelled) {
  size_t gap = 0, fresh = first_fresh;
  for (size_t i = 0; i < changes.size(); ++i) {
    const uint64_t is_gap = changes[i] & 1, is_fresh = changes[i] >> 1;
    const uint64_t step = Select(is_fresh, steps[fresh], steps[gap] & (0 - is_gap));
    gap += is_gap;
    fresh += is_fresh;
    const uint64_t skip = kHasSpelled && step == kNoStep;
    if constexpr (kHasSpelled) is_spelled[i] = static_cast<uint8_t>(skip);
    const uint64_t guess = kGuess == Guess::kOtherField ? guesses[i] : 0;
    if constexpr (kGuess != Guess::kPrevious) number = Select(is_fresh & ~skip, guess, number);
    numbers[i] = number += Select(skip, 0, step);
  }
}

template <bool kHasSpelled>
auto SumStepsFor(Guess guess) {
  return guess == Guess::kNothing    ? SumSteps<Guess::kNothing, kHasSpelled>
         : guess == Guess::kPrevious ? SumSteps<Guess::kPrevious, kHasSpelled>
                                     : SumSteps<Guess::kOtherField, kHasSpelled>;
}

}  // namespace

bool FieldReader::Read(const Dictionary& dictionary, const Shape& shape, const char* constants,
                       Rows* rows, StreamReader* streams) {
  dictionary_ = &dictionary;
  shape_ = &shape;
  rows_ = rows;
  streams_ = streams;
  joined_bytes_ = 0;

  const size_t records = rows->records();
  if (records * shape.fields.size() > kMaxCells) return false;
  size_t number_cells = 0, text_cells = 0;
  for (const Field& field : shape.fields) {
    number_cells += field.has_steps() ? records : 0;
    text_cells += field.kind >= FieldKind::kId ? records : 0;
  }
  uint64_t* numbers = numbers_.Reserve(number_cells);
  Text* texts = texts_.Reserve(text_cells);

  for (size_t place = 0; place < shape.fields.size(); ++place) {
    const Field& field = shape.fields[place];
    cells_[place] = {constants, numbers, texts, 0};
    if (field.kind == FieldKind::kConstant) {
      constants += field.width;
      continue;
    }
    const Items items = rows->ItemsOf(place);
    if (!(field.has_steps() ? ReadSteps(place, items) : ReadBytes(place, items))) return false;
    numbers += field.has_steps() ? items.size() : 0;
    texts += cells_[place].text_count;
  }
  return true;
}

// The other field's number at each item of this one.
const uint64_t* FieldReader::Guesses(size_t place) {
  const Field& field = shape_->fields[place];
  if (field.guess != Guess::kOtherField) return nullptr;
  const uint64_t* const numbers = cells_[field.other_field].numbers;
  if (place < shape_->leaf || field.other_field >= shape_->leaf) return numbers;
  return rows_->Spread(numbers, &guesses_);
}

bool FieldReader::ReadSteps(size_t place, const Items& items) {
  const Field& field = shape_->fields[place];
  uint64_t* const numbers = cells_[place].numbers;
  const bool is_id = field.kind == FieldKind::kId;
  if (!is_id && place > shape_->leaf && field.guess == Guess::kNothing) {
    streams_->Numbers(Code(place, kFreshes), items.fresh_contexts.data(), {numbers, items.size()});
    return true;
  }

  const std::span<uint64_t> gaps(steps_.Reserve(items.size()), items.gap_contexts.size());
  const std::span<uint64_t> freshes(gaps.data() + gaps.size(), items.fresh_contexts.size());
  streams_->Numbers(Code(place, kGaps), items.gap_contexts.data(), gaps);
  streams_->Numbers(Code(place, kFreshes), items.fresh_contexts.data(), freshes);
  const auto undo = is_id ? UndoRule<true> : UndoRule<false>;
  const size_t spelled = undo(field.gap_rule, gaps) + undo(FreshRule(field), freshes);
  const auto sum = spelled > 0 ? SumStepsFor<true>(field.guess) : SumStepsFor<false>(field.guess);
  sum(items.changes, gaps.data(), gaps.size(), Guesses(place), field.start, numbers,
      is_spelled_.Reserve(items.size()));
  if (!is_id) return true;

  const IdTable& table = dictionary_->tables[field.table];
  uint64_t outside = 0;
  const uint64_t last = table.size() - 1;
  for (size_t i = 0, count = items.size(); i < count; ++i)
    outside |= last - (numbers[i] &= kRankMask);
  if (outside >> 63 != 0) return false;
  if (field.width == 0) {
    cells_[place].text_count = items.size();
    for (size_t i = 0; i < items.size(); ++i) {
      const std::string_view id = table.At(numbers[i]);
      cells_[place].texts[i] = {id.data(), static_cast<uint32_t>(id.size()), 0};
    }
  }
  return spelled == 0 || ReadSpelledIds(place, items, spelled);
}

bool FieldReader::ReadSpelledIds(size_t place, const Items& items, size_t spelled) {
  Text* const ids = spelled_.Reserve(spelled + 1);
  if (!ReadTexts(place, nullptr, {ids + 1, spelled})) return false;

  // An item that says nothing repeats the id before, whether that was spelled out or not.
  Cells& cells = cells_[place];
  const bool one_width = shape_->fields[place].width > 0;
  size_t taken = 0, listed = 0;
  uint64_t holds = 0;
  for (size_t i = 0; i < items.size(); ++i) {
    taken += is_spelled_[i];
    if (taken > spelled) return false;  // A step that only looks like kNoStep.
    holds = Select(items.changes[i] == kSame, holds, is_spelled_[i]);
    if (one_width) {
      cells.texts[listed] = {ids[taken].data, ids[taken].size, static_cast<uint32_t>(i)};
      listed += holds;
    } else if (holds != 0) {
      cells.texts[i] = ids[taken];
    }
  }
  if (one_width) cells.text_count = listed;
  return true;
}

// Takes what is spelled out for each of `texts`. Of a field with one width, `shared` are left out.
bool FieldReader::ReadTexts(size_t place, const uint64_t* shared, std::span<Text> texts) {
  const Field& field = shape_->fields[place];
  uint64_t* const sizes = sizes_.Reserve(texts.size());
  if (field.width == 0) {
    streams_->Numbers(Code(place, kSizes), nullptr, {sizes, texts.size()});
  } else {
    for (size_t i = 0; i < texts.size(); ++i) {
      sizes[i] = field.width - (shared == nullptr ? 0 : shared[i]);
    }
  }
  uint64_t total = 0;
  for (size_t i = 0; i < texts.size(); ++i) total += std::min(sizes[i], kMaxRecordBytes + 1);
  std::string_view bytes;
  if (total > kMaxRecordBytes || !streams_->Spelled(field.compressible, total, &bytes))
    return false;
  const char* next = bytes.data();
  for (size_t i = 0; i < texts.size(); next += sizes[i++]) {
    texts[i] = {next, static_cast<uint32_t>(sizes[i]), 0};
  }
  return true;
}

// Puts before each text the `shared` first bytes of the one before it.
bool FieldReader::JoinPrefixes(size_t place, const uint64_t* shared, std::span<Text> texts) {
  size_t total = 0, previous_size = 0;
  for (size_t i = 0; i < texts.size(); ++i) {
    if (shared[i] > previous_size) return false;
    total += previous_size = shared[i] + texts[i].size;
  }
  joined_bytes_ += total;
  if (joined_bytes_ > kMaxRecordBytes) return false;
  char* next = joined_[place].Reserve(total + kSlack * texts.size());
  const char* previous = next + kSlack;
  for (size_t i = 0; i < texts.size(); ++i) {
    CopyWide(next, previous, shared[i]);
    CopyWide(next + shared[i], texts[i].data, texts[i].size);
    texts[i] = {previous = next, static_cast<uint32_t>(shared[i] + texts[i].size), 0};
    next += texts[i].size + kChunk;
  }
  return true;
}

bool FieldReader::ReadBytes(size_t place, const Items& items) {
  Text* const texts = cells_[place].texts;
  cells_[place].text_count = items.size();
  size_t changed = items.changed();
  uint64_t* shared = nullptr;
  if (shape_->fields[place].shares_prefix) {
    shared = steps_.Reserve(changed);
    streams_->Numbers(Code(place, kShared), nullptr, {shared, changed});
  }
  if (!ReadTexts(place, shared, {texts, changed})) return false;
  if (shared != nullptr && !JoinPrefixes(place, shared, {texts, changed})) return false;

  // Spreads the texts over the items, in place. The first item always has one.
  for (size_t i = items.size(); i > changed; --i) {
    texts[i - 1] = texts[changed - 1];
    changed -= items.changes[i - 1] != kSame;
  }
  return true;
}

void FieldReader::AddSizes(size_t first, size_t last, std::span<uint32_t> sizes) const {
  // No term is above kMaxRecordBytes, so the sums cannot overflow.
  static_assert((kMaxFields + 1) * kMaxRecordBytes <= UINT32_MAX);
  uint32_t fixed = 0;
  for (size_t place = first; place < last; ++place) {
    fixed += shape_->fields[place].width;
    if (shape_->fields[place].width > 0) continue;
    const Text* const texts = cells_[place].texts;
    for (size_t i = 0; i < sizes.size(); ++i) sizes[i] += texts[i].size;
  }
  if (fixed == 0) return;
  for (uint32_t& size : sizes) size += fixed;
}

void FieldReader::Write(size_t first, size_t last, char* bytes, std::span<uint32_t> places) const {
  for (size_t place = first; place < last; ++place) {
    const Field field = shape_->fields[place];
    const Cells cells = cells_[place];
    if (field.kind == FieldKind::kConstant) {
      for (size_t done = 0; done < field.width; done += kChunk) {
        const auto chunk = LoadFixed<std::array<char, kChunk>>(cells.constant + done);
        for (const uint32_t at : places) std::memcpy(bytes + done + at, &chunk, kChunk);
      }
    } else if (field.kind == FieldKind::kNumber) {
      for (size_t i = 0; i < places.size(); ++i) {
        StoreNumber(cells.numbers[i], field.width, field.little_endian, bytes + places[i]);
      }
    } else if (field.kind == FieldKind::kId && field.width > 0) {
      dictionary_->tables[field.table].Copy({cells.numbers, places.size()}, bytes, places.data());
      for (const Text& id : std::span(cells.texts, cells.text_count)) {
        CopyWide(bytes + places[id.item], id.data, field.width);
      }
    } else {
      for (size_t i = 0; i < places.size(); ++i) {
        CopyWide(bytes + places[i], cells.texts[i].data, cells.texts[i].size);
        places[i] += cells.texts[i].size - field.width;
      }
    }
    bytes += field.width;
  }
}

}  // namespace tilegraph::codec::block
