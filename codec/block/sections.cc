#include "codec/block/sections.h"

#include <cassert>

namespace tilegraph::codec::block {
namespace {

// A record whose constants differ in more bytes is of another kind.
constexpr size_t kMaxPatches = 8;

// Patches are for constants that change now and then, not for those that turn out to vary.
constexpr size_t kMaxPatchedSections = 6;

}  // namespace

void Section::Reset(size_t pattern_index, const Pattern& pattern, std::string_view constants) {
  pattern_index_ = pattern_index;
  pattern_ = &pattern;
  constants_ = constants;
  size_ = stride_ = 0;
  words_.clear();
  const std::vector<Field>& fields = pattern.shape.fields;
  uint32_t* const bounds = bounds_.Reserve(fields.size() + 1);
  bounds[0] = 0;
  for (uint32_t field = 0; field < fields.size(); ++field) {
    const uint32_t width = fields[field].width;
    bounds[field + 1] = bounds[field] + width;
    if (width == 0) stride_ = fields.size() + 1;
    for (uint32_t done = 0; fields[field].kind == FieldKind::kConstant && done < width; done += 8) {
      const size_t size = std::min(width - done, 8U);
      Word& word = words_.emplace_back(Word{field, done, UINT64_MAX >> (64 - 8 * size), 0});
      std::memcpy(&word.bytes, constants.data(), size);
      constants.remove_prefix(size);
    }
  }
}

bool Section::Take(const char* bytes, const Record& record) {
  const Shape& shape = pattern_->shape;
  uint32_t* const bounds = bounds_.Reserve((size_ + 1) * stride_) + size_ * stride_;
  if (stride_ == 0 ? record.key_size != bounds[shape.key_fields] ||
                         record.size != bounds[shape.fields.size()]
                   : !pattern_->splitter.Split(shape, bytes, record, bounds)) {
    return false;
  }
  const char* const start = bytes + record.offset;
  for (const Word& word : words_) {
    if ((LoadFixed<uint64_t>(start + bounds[word.field] + word.offset) & word.mask) != word.bytes) {
      return false;
    }
  }
  starts_.Reserve(size_ + 1)[size_] = start;
  ++size_;
  return true;
}

void Sections::Sort(std::span<const Pattern> patterns, const PlainBlock& block) {
  patterns_ = patterns;
  count_ = 0;
  run_sections_.clear();
  run_lengths_.clear();
  size_t current = kMaxSections;
  bool is_exclusive = false;
  for (const Record& record : block.records()) {
    const size_t section = is_exclusive && sections_[current].Take(block.bytes(), record)
                               ? current
                               : Place(block.bytes(), record);
    if (section == current) {
      ++run_lengths_.back();
      continue;
    }
    current = section;
    is_exclusive = patterns[sections_[current].pattern_index()].is_exclusive;
    run_sections_.push_back(current);
    run_lengths_.push_back(0);
  }
}

// Gives the record to a section, and returns which.
size_t Sections::Place(const char* bytes, const Record& record) {
  const size_t last = patterns_.size() - 1;
  for (size_t i = 0; i < count_; ++i) {
    if (patterns_[sections_[i].pattern_index()].is_exclusive && sections_[i].Take(bytes, record)) {
      return i;
    }
  }

  size_t best = last, fewest = count_ < kMaxPatchedSections ? kMaxPatches + 1 : 1;
  best_.clear();
  for (size_t index = 0; index < last && fewest > 0; ++index) {
    if (!patterns_[index].FindConstants(bytes, record, &found_)) continue;
    const Shape& shape = patterns_[index].shape;
    size_t patches = 0;
    for (size_t i = 0; i < found_.size(); ++i) patches += found_[i] != shape.constants[i];
    if (patches >= fewest) continue;
    best = index;
    fewest = patches;
    best_.swap(found_);
  }
  return Open(best, best_, bytes, record);
}

// Gives the record to the section of that pattern and those constants, which may be new.
size_t Sections::Open(size_t pattern, std::string_view constants, const char* bytes,
                      const Record& record) {
  size_t index = 0;
  while (index < count_ && (sections_[index].pattern_index() != pattern ||
                            sections_[index].constants() != constants)) {
    ++index;
  }
  if (index == count_) {
    assert(patterns_.size() + kMaxPatchedSections <= kMaxSections && count_ < kMaxSections);
    sections_[count_++].Reset(pattern, patterns_[pattern], constants);
  }
  [[maybe_unused]] const bool taken = sections_[index].Take(bytes, record);
  assert(taken);
  return index;
}

}  // namespace tilegraph::codec::block
