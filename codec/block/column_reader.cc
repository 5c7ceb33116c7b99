#include "codec/block/column_reader.h"

#include <cassert>

namespace tilegraph::codec::block {
namespace {

// Each record in `bytes_` is followed by kChunk bytes for the wide copies to spill into.
constexpr size_t kMaxPaddedBytes = kMaxRecordBytes + kChunk * kMaxBlockBytes / kLeastEntryBytes;

}  // namespace

bool ColumnReader::Read(const Dictionary& dictionary, std::string_view streams,
                        InstructionSet instructions, std::span<char> out) {
  BlockStyle style;
  if (out.size() > kMaxBlockBytes || !streams_.Open(streams, dictionary.zstd, instructions) ||
      !ReadStyle(&style) || !ReadSections(dictionary) ||
      !ReadRuns(dictionary, out.size() / kLeastEntryBytes)) {
    return false;
  }
  Record* const records = by_section_.Reserve(record_count_);
  used_bytes_ = 0;
  for (const Section& section : sections_) {
    const Shape& shape = *section.shape;
    if (!ReadRows(dictionary, section) ||
        !fields_.Read(dictionary, shape, &constants_[section.constants], &rows_, &streams_) ||
        !WritePrefixes(shape) || !WriteRecords(shape, records + section.first_record)) {
      return false;
    }
  }
  return streams_.IsUsedUp() && BuildBlock(style, Interleave(), bytes_.data(), out) == out.size();
}

bool ColumnReader::ReadStyle(BlockStyle* style) {
  const uint64_t flags = streams_.FreeNumber();
  const uint64_t interval =
      (flags & kOwnRestartInterval) != 0 ? streams_.FreeNumber() : style->restart_interval;
  const uint64_t buckets = (flags & kHashIndex) != 0 ? streams_.FreeNumber() : 0;
  const uint64_t prefix_size = (flags & kCommonPrefix) != 0 ? streams_.FreeNumber() : 0;
  *style = {static_cast<uint32_t>(interval), static_cast<uint32_t>(buckets),
            (flags & kWholeKeys) == 0, (flags & kValuesApart) != 0,
            static_cast<uint32_t>(prefix_size)};
  return flags < 2 * kCommonPrefix && interval > 0 && interval <= UINT32_MAX &&
         buckets <= UINT16_MAX && prefix_size <= kMaxBlockBytes;
}

bool ColumnReader::ReadSections(const Dictionary& dictionary) {
  const uint64_t last = streams_.FreeNumber();
  if (last >= kMaxSections) return false;
  sections_.clear();
  constants_.clear();
  while (sections_.size() <= last) {
    const uint64_t index = streams_.FreeNumber();
    if (index >= dictionary.shapes.size()) return false;
    const Shape& shape = dictionary.shapes[index];
    const size_t first = constants_.size();
    sections_.push_back({&shape, first, 0, 0});
    constants_.append(shape.constants);
    const uint64_t patches = streams_.FreeNumber();
    if (patches > shape.constants.size()) return false;
    for (uint64_t i = 0; i < patches; ++i) {
      const uint64_t place = streams_.FreeNumber();
      const uint64_t byte = streams_.FreeNumber();
      if (place >= shape.constants.size() || byte > UINT8_MAX) return false;
      constants_[first + place] = static_cast<char>(byte);
    }
  }
  constants_.append(kSlack, '\0');
  return true;
}

bool ColumnReader::ReadRuns(const Dictionary& dictionary, size_t most_records) {
  const uint64_t last = streams_.FreeNumber();
  if (last >= most_records) return false;
  if (sections_.size() == 1) {
    record_count_ = sections_[0].records = last + 1;
    return true;
  }
  run_count_ = last + 1;
  streams_.Numbers(dictionary.codes[kRunSections], nullptr,
                   {run_sections_.Reserve(run_count_), run_count_});
  streams_.Numbers(dictionary.codes[kRunLengths], nullptr,
                   {run_lengths_.Reserve(run_count_), run_count_});
  for (size_t run = 0; run < run_count_; ++run) {
    if (run_sections_[run] >= sections_.size() || run_lengths_[run] >= most_records) return false;
    sections_[run_sections_[run]].records += run_lengths_[run] + 1;
  }
  record_count_ = 0;
  for (Section& section : sections_) {
    if (section.records == 0) return false;
    section.first_record = record_count_;
    record_count_ += section.records;
  }
  return record_count_ <= most_records;
}

bool ColumnReader::ReadRows(const Dictionary& dictionary, const Section& section) {
  const Shape& shape = *section.shape;
  const auto read = [&](ShapeColumn column, const uint8_t* contexts, size_t count) {
    streams_.Numbers(dictionary.codes[shape.Column(column)], contexts, {numbers_.data(), count});
  };
  const uint64_t last = shape.HasRows() ? streams_.FreeNumber() : 0;
  if (last >= section.records) return false;
  const size_t rows = last + 1;
  uint64_t* const numbers = numbers_.Reserve(rows);
  uint8_t* const levels = levels_.Reserve(rows);
  uint32_t* const lengths = lengths_.Reserve(rows);
  uint8_t* const contexts = contexts_.Reserve(rows);

  levels[0] = static_cast<uint8_t>(shape.leaf);
  read(kLevels, nullptr, last);
  for (size_t row = 1; row < rows; ++row) {
    if (numbers[row - 1] >= shape.leaf) return false;
    levels[row] = static_cast<uint8_t>(numbers[row - 1]);
  }

  numbers[0] = section.records - 1;
  if (shape.HasRows()) read(kRowLengths, levels, rows);
  size_t total = 0, scaled = 0;
  for (size_t row = 0; row < rows; ++row) {
    if (numbers[row] >= section.records) return false;
    total += lengths[row] = static_cast<uint32_t>(numbers[row] + 1);
    contexts[scaled] = static_cast<uint8_t>(RowContext(lengths[row]));
    scaled += lengths[row] >= kShortestScaledRow;
  }
  if (total != section.records) return false;

  read(kScales, contexts, scaled);
  if (std::any_of(numbers, numbers + scaled, [](uint64_t scale) { return scale > kMaxScale; })) {
    return false;
  }
  for (size_t row = 0, scale = 0; row < rows; ++row) {
    const bool is_scaled = lengths[row] >= kShortestScaledRow;
    contexts[row] =
        static_cast<uint8_t>(Select(is_scaled, ContextOfScale(numbers[scale]), lengths[row]));
    scale += is_scaled;
  }
  rows_.Set(shape.leaf, {levels, rows}, lengths, contexts, section.records);
  return true;
}

bool ColumnReader::WritePrefixes(const Shape& shape) {
  const size_t rows = rows_.size();
  const std::span<uint32_t> sizes(prefix_sizes_.Reserve(rows), rows);
  std::ranges::fill(sizes, 0);
  fields_.AddSizes(0, shape.leaf, sizes);
  uint32_t* const starts = prefix_places_.Reserve(rows);
  size_t total = 0;
  for (size_t row = 0; row < rows; total += sizes[row++] + kChunk) {
    starts[row] = static_cast<uint32_t>(total);
  }
  if (total > kMaxPaddedBytes) return false;
  uint32_t* const places = places_.Reserve(rows);
  std::copy_n(starts, rows, places);
  fields_.Write(0, shape.leaf, prefixes_.Reserve(total), {places, rows});
  return true;
}

bool ColumnReader::WriteRecords(const Shape& shape, Record* records) {
  const size_t count = rows_.records();
  const uint32_t* const row_of = rows_.row_of_record();
  const uint32_t* const prefix_sizes = prefix_sizes_.data();
  const uint32_t* const prefix_places = prefix_places_.data();

  // First the size of each key after its prefix, and of each value.
  const std::span<uint32_t> key_rests(sizes_.Reserve(count), count);
  const std::span<uint32_t> places(places_.Reserve(count), count);
  std::ranges::fill(key_rests, 0);
  std::ranges::fill(places, 0);
  fields_.AddSizes(shape.leaf, shape.key_fields, key_rests);
  fields_.AddSizes(shape.key_fields, shape.fields.size(), places);
  size_t end = used_bytes_;
  uint32_t shortest_key = UINT32_MAX;
  for (size_t i = 0; i < count; ++i) {
    const uint32_t key_size = prefix_sizes[row_of[i]] + key_rests[i];
    records[i] = {static_cast<uint32_t>(end), key_size, key_size + places[i]};
    end += key_size + places[i] + kChunk;
    shortest_key = std::min(shortest_key, key_size);
  }
  if (end > kMaxPaddedBytes || shortest_key < kTrailerBytes) return false;
  used_bytes_ = end;

  char* const bytes = bytes_.Reserve(end);
  const char* const prefixes = prefixes_.data();
  for (size_t i = 0; i < count; ++i) {
    const uint32_t offset = records[i].offset, row = row_of[i], size = prefix_sizes[row];
    places[i] = offset + size;
    CopyWide(bytes + offset, prefixes + prefix_places[row], size);
  }
  fields_.Write(shape.leaf, shape.fields.size(), bytes, places);
  return true;
}

std::span<const Record> ColumnReader::Interleave() {
  if (sections_.size() == 1) return {by_section_.data(), record_count_};
  Record* next = in_order_.Reserve(record_count_);
  for (size_t run = 0; run < run_count_; ++run) {
    size_t& first = sections_[run_sections_[run]].first_record;
    next = std::copy_n(&by_section_[first], run_lengths_[run] + 1, next);
    first += run_lengths_[run] + 1;
  }
  assert(next == in_order_.data() + record_count_);
  return {in_order_.data(), record_count_};
}

}  // namespace tilegraph::codec::block
