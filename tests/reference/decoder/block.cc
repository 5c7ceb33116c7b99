#include "tests/reference/decoder/block.h"

#include "tests/reference/decoder/block_section.h"
#include "tests/reference/decoder/block_streams.h"
#include "tests/reference/decoder/compressors.h"
#include "tests/reference/decoder/modes.h"
#include "tests/reference/decoder/plain_block.h"

namespace tilegraph::reference {
namespace {

enum Method : uint8_t { kZstd = 0, kZstdWithDictionary = 1, kByColumns = 2 };

enum StyleFlag : uint8_t {
  kValuesApart = 1,
  kNoSharedPrefixes = 2,
  kHasRestartInterval = 4,
  kHasBuckets = 8,
  kHasPrefix = 16,
};

constexpr uint64_t kMostSections = 32;
constexpr uint64_t kMostPlainBytes = 1 << 20;
constexpr uint64_t kMostSectionCells = 1 << 20;

// Records that follow each other in the block, and belong to one section.
struct Run {
  uint64_t section;
  uint64_t length;
};

Style ReadStyle(Streams* streams) {
  const uint64_t flags = streams->FreeNumber();
  Check(flags < 32, "a style has an unknown flag");
  Style style;
  style.has_values_apart = Mode("block: has values apart", (flags & kValuesApart) != 0);
  style.shares_prefixes = Mode("block: shares prefixes", (flags & kNoSharedPrefixes) == 0);
  if (Mode("block: has a restart interval", (flags & kHasRestartInterval) != 0)) {
    style.restart_interval = streams->FreeNumber();
  }
  if (Mode("block: has buckets", (flags & kHasBuckets) != 0)) style.buckets = streams->FreeNumber();
  if (Mode("block: has a common prefix", (flags & kHasPrefix) != 0)) {
    style.prefix_size = streams->FreeNumber();
  }
  Check(style.restart_interval > 0 && style.buckets <= UINT16_MAX, "a style is impossible");
  return style;
}

// `place` counts through the bytes of all constant fields.
void PatchConstants(uint64_t place, uint64_t byte, Shape* shape) {
  Check(byte < 256, "a patch is no byte");
  for (Field& field : shape->fields) {
    if (place < field.constant.size()) {
      field.constant[place] = static_cast<char>(byte);
      return;
    }
    place -= field.constant.size();
  }
  throw Malformed("a patch lies outside the constants");
}

std::vector<Shape> ReadSectionShapes(const Dictionary& dictionary, Streams* streams) {
  const uint64_t less_one = streams->FreeNumber();
  Check(less_one < kMostSections, "a block has too many sections");
  std::vector<Shape> shapes(less_one + 1);
  for (Shape& shape : shapes) {
    const uint64_t chosen = streams->FreeNumber();
    Check(chosen < dictionary.shapes.size(), "a section's shape is missing");
    shape = dictionary.shapes[chosen];
    uint64_t patches = streams->FreeNumber();
    for (; Mode("block: has a patch", patches > 0); --patches) {
      const uint64_t place = streams->FreeNumber();
      PatchConstants(place, streams->FreeNumber(), &shape);
    }
  }
  return shapes;
}

std::vector<Run> ReadRuns(const Dictionary& dictionary, size_t sections, Streams* streams) {
  const uint64_t less_one = streams->FreeNumber();
  Check(less_one < kMostPlainBytes, "a block has too many records");
  const uint64_t count = less_one + 1;
  if (Mode("block: has one section", sections == 1)) return {{.section = 0, .length = count}};

  const std::vector<uint64_t> run_sections = streams->Column(dictionary.run_sections, count);
  const std::vector<uint64_t> run_lengths = streams->Column(dictionary.run_lengths, count);
  std::vector<Run> runs(count);
  for (size_t i = 0; i < count; ++i) {
    Check(run_sections[i] < sections && run_lengths[i] < kMostPlainBytes, "a run is impossible");
    runs[i] = {.section = run_sections[i], .length = run_lengths[i] + 1};
  }
  return runs;
}

std::vector<Record> ReadRecords(const Dictionary& dictionary, Streams* streams) {
  const std::vector<Shape> shapes = ReadSectionShapes(dictionary, streams);
  const std::vector<Run> runs = ReadRuns(dictionary, shapes.size(), streams);
  std::vector<uint64_t> sizes(shapes.size(), 0);
  for (const Run& run : runs) sizes[run.section] += run.length;

  std::vector<std::vector<Record>> sections(shapes.size());
  for (size_t i = 0; i < shapes.size(); ++i) {
    Check(sizes[i] > 0 && sizes[i] * shapes[i].fields.size() <= kMostSectionCells,
          "a section has no records, or too many");
    sections[i] = ReadSection(shapes[i], dictionary.tables, sizes[i], streams);
  }

  std::vector<Record> records;
  std::vector<size_t> taken(sections.size(), 0);
  for (const auto& [section, length] : runs) {
    for (uint64_t i = 0; i < length; ++i) records.push_back(sections[section][taken[section]++]);
  }
  return records;
}

std::string DecodeColumns(const Dictionary& dictionary, ByteReader* input) {
  const StoredStreams stored = ReadStreams(input->rest(), dictionary.zstd_dictionary);
  Streams streams = stored.Open();
  const Style style = ReadStyle(&streams);
  const std::vector<Record> records = ReadRecords(dictionary, &streams);
  streams.CheckEnd();
  return BuildPlainBlock(records, style);
}

}  // namespace

std::string DecodeBlock(const Dictionary& dictionary, std::string_view block) {
  ByteReader input(block);
  const uint64_t plain_size = input.Varint();
  const uint64_t method = Mode("block: method", input.U8(), 3);
  if (method == kZstd) return UnpackZstd(input.rest(), plain_size);
  if (method == kZstdWithDictionary) {
    return UnpackZstd(input.rest(), plain_size, dictionary.zstd_dictionary);
  }
  Check(method == kByColumns, "a block has an unknown method");
  Check(plain_size <= kMostPlainBytes, "a block is too large to be coded by columns");
  const uint64_t checksum = input.U32();
  std::string plain = DecodeColumns(dictionary, &input);
  Check(plain.size() == plain_size && ChecksumOf(plain) == checksum,
        "a block does not decode to its size and checksum");
  return plain;
}

}  // namespace tilegraph::reference
