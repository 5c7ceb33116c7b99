// Sorts the records of a block into sections, by the patterns that they fit.

#pragma once

#include <span>
#include <string>
#include <vector>

#include "codec/block/columns.h"
#include "codec/block/plan.h"

namespace tilegraph::codec::block {

class Section {
 public:
  // Starts empty. `constants` are the shape's, or differ from them in a few bytes.
  void Reset(size_t pattern_index, const Pattern& pattern, std::string_view constants);

  // Takes the record if it fits the pattern and has the constants.
  bool Take(const char* bytes, const Record& record);

  size_t pattern_index() const { return pattern_index_; }
  const Shape& shape() const { return pattern_->shape; }
  std::string_view constants() const { return constants_; }
  size_t size() const { return size_; }

  // Where the record's fields start, counted from its own start, and the last one ends.
  const uint32_t* Bounds(size_t record) const { return &bounds_[record * stride_]; }
  const char* Start(size_t record) const { return starts_[record]; }
  std::string_view FieldOf(size_t record, size_t field) const {
    const uint32_t* const bounds = Bounds(record);
    return {starts_[record] + bounds[field], bounds[field + 1] - bounds[field]};
  }

 private:
  // Up to 8 bytes of a constant.
  struct Word {
    uint32_t field, offset;
    uint64_t mask, bytes;
  };

  size_t pattern_index_ = 0;
  const Pattern* pattern_ = nullptr;
  std::string constants_;
  std::vector<Word> words_;
  size_t size_ = 0;
  size_t stride_ = 0;  // 0 if all fields have a width, so that one set of bounds serves.
  Scratch<uint32_t> bounds_;
  Scratch<const char*> starts_;
};

class Sections {
 public:
  // The results point into both arguments.
  void Sort(std::span<const Pattern> patterns, const PlainBlock& block);

  std::span<const Section> sections() const { return {sections_.data(), count_}; }

  // For each run of records in one section: which it is, and their number less 1.
  std::span<const uint64_t> run_sections() const { return run_sections_; }
  std::span<const uint64_t> run_lengths() const { return run_lengths_; }

 private:
  size_t Place(const char* bytes, const Record& record);
  size_t Open(size_t pattern, std::string_view constants, const char* bytes, const Record& record);

  std::span<const Pattern> patterns_;
  std::array<Section, kMaxSections> sections_;
  size_t count_ = 0;
  std::vector<uint64_t> run_sections_, run_lengths_;
  std::string found_, best_;
};

}  // namespace tilegraph::codec::block
