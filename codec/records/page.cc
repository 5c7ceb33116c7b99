//   page := 0x30  header:sized  code*  groups:varint  size:varint*  group*  padding  checksum
//
// A code is as in block/number_code.h, and a group is the streams of block/streams.h. The padding
// is zeros, and is there if the codes would be too close to the end.

#include "codec/records/page.h"

#include <array>
#include <cmath>

#include <fmt/core.h>

#include "codec/block/per_thread.h"
#include "codec/checksum.h"
#include "codec/entropy/length_class.h"

namespace tilegraph::codec {
namespace {

constexpr uint8_t kPageTag = 0x30;

// Learning from more numbers than this takes longer than coding them, and gains under 0.1%.
constexpr size_t kMaxNumbersForPageBins = 1024;

struct TextCompressor {
  block::ZstdEncoder encoder{{}, block::kDefaultZstdLevel};
  block::ZstdEncoder::Context context;
};

// The entropy of the numbers' length classes, without contexts, plus their raw bits.
double EstimateStreamBits(std::span<const uint64_t> numbers) {
  using Class = LengthClass<2>;
  std::array<uint32_t, Class::kCount> counts{};
  for (const uint64_t number : numbers) ++counts[Class::Of(number)];
  double bits = 0;
  for (size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] == 0) continue;
    bits += counts[i] *
            (Class::RawBits(i) + std::log2(static_cast<double>(numbers.size()) / counts[i]));
  }
  return bits;
}

}  // namespace

void PageWriter::EndNumbers(size_t stream) {
  items_.push_back(
      {Kind::kNumbers, static_cast<uint32_t>(stream), streams_[stream].numbers.size()});
}

void PageWriter::AddText(std::string_view text) {
  text_.append(text);
  if (items_.empty() || items_.back().kind != Kind::kText) items_.push_back({Kind::kText, 0, 0});
  items_.back().value = text_.size();
}

double PageWriter::EstimateBits() const {
  double bits = 0;
  for (const Stream& stream : streams_) bits += EstimateStreamBits(stream.numbers);
  for (const Item& item : items_) {
    if (item.kind == Kind::kBits) bits += item.argument;
    if (item.kind == Kind::kFreeNumber) bits += BitWidth(item.value) + 6;
  }
  return bits;
}

void PageWriter::Finish(std::string_view header, std::string* out) const {
  const size_t start = out->size();
  PutFixed(kPageTag, out);
  PutSized(header, out);
  std::vector<block::LearnedCode> codes;
  codes.reserve(streams_.size());
  for (const Stream& stream : streams_) {
    codes.push_back(
        block::LearnedCode::From(stream.numbers, stream.contexts, kMaxNumbersForPageBins));
    out->append(codes.back().stored);
  }
  const size_t codes_end = out->size();

  block::StreamWriter writer;
  writer.Start(codes);
  TextCompressor* const zstd = block::PerThread<TextCompressor>();
  std::vector<size_t> offsets(streams_.size());
  size_t text_offset = 0;
  size_t group_count = 0;
  std::string sizes;
  std::string groups;
  for (const auto& [kind, argument, value] : items_) {
    if (kind == Kind::kNumbers) {
      const size_t begin = std::exchange(offsets[argument], value);
      const Stream& stream = streams_[argument];
      writer.Numbers(argument, std::span(stream.numbers).subspan(begin, value - begin),
                     std::span(stream.contexts).subspan(begin, value - begin));
    } else if (kind == Kind::kFreeNumber) {
      writer.FreeNumber(value);
    } else if (kind == Kind::kBits) {
      writer.RawBits(value, argument);
    } else if (kind == Kind::kText) {
      const size_t begin = std::exchange(text_offset, value);
      writer.Spelled(0, /*compressible=*/true,
                     std::string_view(text_).substr(begin, value - begin));
    } else {
      const size_t begin = groups.size();
      writer.Finish(zstd->encoder, &zstd->context, &groups);
      PutVarint(groups.size() - begin, &sizes);
      ++group_count;
    }
  }
  PutVarint(group_count, out);
  out->append(sizes).append(groups);
  out->resize(std::max(out->size(), codes_end + kTableMargin));
  PutShortChecksum(start, out);
}

Result PageReader::Parse(std::string_view page, size_t stream_count) {
  const size_t size = page.size();
  if (!StripShortChecksum(&page)) {
    return Result::Corrupt(fmt::format("checksum mismatch in a page of {} bytes", size));
  }
  uint8_t tag = 0;
  bool intact = GetFixed(&page, &tag);
  if (intact && tag != kPageTag) {
    return Result::Unsupported(fmt::format("unknown page type {:#04x}", tag));
  }
  intact = intact && GetSized(&page, &header_);
  codes_.assign(stream_count, {});
  for (block::NumberCode& code : codes_) intact = intact && code.Parse(&page);
  uint64_t group_count = 0;
  std::array<uint64_t, kMaxPageGroups + 1> sizes{};  // One more for a dictionary.
  intact = intact && GetVarint(&page, &group_count) && group_count <= sizes.size();
  groups_.resize(intact ? group_count : 0);
  for (size_t i = 0; i < groups_.size(); ++i) intact = intact && GetVarint(&page, &sizes[i]);
  for (size_t i = 0; i < groups_.size(); ++i) {
    intact = intact && GetBytes(&page, sizes[i], &groups_[i]);
  }
  if (intact) return {};
  return Result::Corrupt(fmt::format("malformed page at offset {} of {}",
                                     size - sizeof(uint32_t) - page.size(), size));
}

block::StreamReader* PageReader::OpenGroup(size_t group) const {
  auto* const reader = block::PerThread<block::StreamReader>();
  const bool intact = group < groups_.size() && reader->Open(groups_[group], block::ZstdDecoder(),
                                                             block::InstructionSet::kFastest);
  return intact ? reader : nullptr;
}

size_t PageReader::GetMemoryBytes() const {
  return codes_.capacity() * sizeof(block::NumberCode) +
         groups_.capacity() * sizeof(std::string_view);
}

}  // namespace tilegraph::codec
