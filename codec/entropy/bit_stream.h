// Plain bits in bytes, most significant first. The last byte is filled up with zeros.

#pragma once

#include <cassert>
#include <cstdint>
#include <string>
#include <string_view>

namespace tilegraph::codec {

class BitWriter {
 public:
  // Appends to `out`.
  explicit BitWriter(std::string* out) : out_(out) {}

  uint64_t size() const { return size_; }

  // The low `bits` bits of `value`.
  void Put(uint64_t value, int bits) {
    assert(bits >= 0 && bits <= 64);
    for (; bits-- > 0; ++size_) {
      if (size_ % 8 == 0) out_->push_back(0);
      if ((value >> bits & 1) == 0) continue;
      out_->back() = static_cast<char>(out_->back() | 0x80 >> size_ % 8);
    }
  }

 private:
  std::string* out_;
  uint64_t size_ = 0;
};

// Reads zeros behind the end of its input.
class BitReader {
 public:
  explicit BitReader(std::string_view input) : input_(input) {}

  uint64_t position() const { return position_; }
  bool Overran() const { return position_ > 8 * input_.size(); }

  uint64_t Get(int bits) {
    assert(bits >= 0 && bits <= 64);
    uint64_t value = 0;
    for (; bits-- > 0; ++position_) {
      const bool inside = position_ / 8 < input_.size();
      const uint64_t byte = inside ? static_cast<uint8_t>(input_[position_ / 8]) : 0;
      value = value << 1 | (byte >> (7 - position_ % 8) & 1);
    }
    return value;
  }

 private:
  std::string_view input_;
  uint64_t position_ = 0;
};

}  // namespace tilegraph::codec
