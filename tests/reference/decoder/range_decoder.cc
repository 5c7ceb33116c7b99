#include "tests/reference/decoder/range_decoder.h"

#include <algorithm>
#include <numeric>

#include "tests/reference/decoder/bytes.h"

namespace tilegraph::reference {
namespace {

constexpr uint64_t kWordValues = uint64_t{1} << 32;
constexpr uint64_t kMostRawBitsAtOnce = 24;

}  // namespace

RangeDecoder::RangeDecoder(std::string_view stream) : stream_(stream) {
  code_ = NextWord() * kWordValues;
  code_ += NextWord();
}

size_t RangeDecoder::Symbol(const std::vector<uint64_t>& weights) {
  const uint64_t total = std::accumulate(weights.begin(), weights.end(), uint64_t{0});
  Check(total > 0, "there is no symbol to choose from");
  const uint64_t step = range_ / total;
  const uint64_t slot = code_ / step;
  Check(slot < total, "a range-coded stream points past the last slot");
  size_t symbol = 0;
  uint64_t start = 0;
  while (start + weights[symbol] <= slot) start += weights[symbol++];
  Narrow(step * start, step * weights[symbol]);
  return symbol;
}

uint64_t RangeDecoder::Uniform(uint64_t total) {
  Check(total > 0 && total <= kWordValues, "a symbol has no slots, or too many, to choose from");
  const uint64_t step = range_ / total;
  const uint64_t slot = code_ / step;
  Check(slot < total, "a range-coded stream points past the last slot");
  Narrow(step * slot, step);
  return slot;
}

bool RangeDecoder::Bit(uint64_t ones, uint64_t total) {
  const uint64_t bound = range_ / total * ones;
  if (code_ < bound) {
    Narrow(0, bound);
    return true;
  }
  Narrow(bound, range_ - bound);
  return false;
}

uint64_t RangeDecoder::RawBits(uint64_t count) {
  uint64_t number = 0;
  for (uint64_t done = 0; done < count; done += kMostRawBitsAtOnce) {
    number += Uniform(PowerOfTwo(std::min(count - done, kMostRawBitsAtOnce))) * PowerOfTwo(done);
  }
  return number;
}

void RangeDecoder::CheckEnd() const {
  Check(bytes_read_ >= stream_.size() + 4 && bytes_read_ <= stream_.size() + 8,
        "a range-coded stream has the wrong length");
}

uint64_t RangeDecoder::NextWord() {
  uint64_t word = 0;
  for (int i = 0; i < 4; ++i, ++bytes_read_) {
    word *= 256;
    if (bytes_read_ < stream_.size()) word += static_cast<uint8_t>(stream_[bytes_read_]);
  }
  return word;
}

void RangeDecoder::Narrow(uint64_t offset, uint64_t size) {
  code_ -= offset;
  range_ = size;
  if (range_ < kWordValues) {
    range_ *= kWordValues;
    code_ = code_ * kWordValues + NextWord();
  }
}

size_t Estimate::Read(RangeDecoder* decoder) {
  const size_t symbol = decoder->Symbol(weights_);
  weights_[symbol] += 2;
  return symbol;
}

}  // namespace tilegraph::reference
