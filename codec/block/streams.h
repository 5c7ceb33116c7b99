// The four streams of a block that is coded by columns.
//
//   streams := varint   size of the symbols
//              varint   size of the raw bytes
//              varint   size of the text
//              varint   size of the text as it is stored, unless that size was 0
//              symbols  one rANS group, as in kt/rans.h
//              raw bytes
//              text     a zstd frame, or as it is if the two sizes are equal
//              raw bits
//
// What a field spells out is in the text if the field is compressible, and else in the raw bytes.
// A column of numbers starts with a raw bit, which is 1 if all are in the code's usual bin. If not,
// their symbols follow kMaxLanes to a step, and the last few one to a step.

#pragma once

#include <span>

#include "codec/block/number_code.h"
#include "codec/block/raw_bits.h"
#include "codec/block/wide_bytes.h"
#include "codec/block/zstd_frames.h"
#include "codec/kt/rans.h"

namespace tilegraph::codec::block {

// Where a block's columns go: into streams, or to a learner.
class ColumnSink {
 public:
  virtual ~ColumnSink() = default;

  // `contexts` is empty, or has one for each number.
  virtual void Numbers(size_t column, std::span<const uint64_t> numbers,
                       std::span<const uint8_t> contexts) = 0;

  // What the field whose sizes are `column` spells out.
  virtual void Spelled(size_t column, bool compressible, std::string_view bytes) = 0;

  virtual void FreeNumber(uint64_t number) = 0;
};

class StreamWriter final : public ColumnSink {
 public:
  void Start(std::span<const LearnedCode> codes) { codes_ = codes; }

  void Numbers(size_t column, std::span<const uint64_t> numbers,
               std::span<const uint8_t> contexts) override;
  void Spelled(size_t /*column*/, bool compressible, std::string_view bytes) override {
    (compressible ? text_ : raw_).append(bytes);
  }
  void FreeNumber(uint64_t number) override { bits_.PutFree(number); }
  void RawBits(uint64_t bits, unsigned count) { bits_.Put(bits, count); }

  std::string_view text() const { return text_; }

  // Appends the streams, and empties them.
  void Finish(const ZstdEncoder& zstd, ZstdEncoder::Context* context, std::string* out);

 private:
  std::span<const LearnedCode> codes_;
  std::vector<SlotRange> slots_;
  std::vector<uint8_t> lanes_;  // Of each step.
  RawBitWriter bits_;
  std::string raw_, text_, frame_;
  Scratch<uint8_t> symbols_;
  Scratch<char> group_;
};

enum class InstructionSet { kFastest, kPortable };

// Any bytes decode to some numbers, and nothing outside them is read.
class StreamReader {
 public:
  [[nodiscard]] bool Open(std::string_view bytes, const ZstdDecoder& zstd,
                          InstructionSet instructions);

  // `contexts` is null, or has one below kContexts for each number.
  void Numbers(const NumberCode& code, const uint8_t* contexts, std::span<uint64_t> numbers);

  // The bytes are followed by kSlack readable ones.
  [[nodiscard]] bool Spelled(bool compressible, uint64_t size, std::string_view* bytes) {
    return GetBytes(compressible ? &text_ : &raw_, size, bytes);
  }

  uint64_t FreeNumber() { return bits_.GetFree(); }
  uint64_t RawBits(unsigned count) { return bits_.Get(count); }  // At most kMaxShortBits.

  bool IsUsedUp() const { return raw_.empty() && text_.empty() && bits_.IsInLastByte(); }

 private:
  bool use_vectors_ = false;
  Scratch<char> padded_, unpacked_text_;
  RansPosition symbols_;
  RawBitReader bits_{{}};
  std::string_view raw_, text_;
};

}  // namespace tilegraph::codec::block
