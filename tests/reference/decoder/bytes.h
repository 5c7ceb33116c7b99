// The notation that all format pages share: numbers, bits and checksums.

#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string_view>

namespace tilegraph::reference {

// Every function of this decoder throws this when its input breaks a rule of the format pages.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void Check(bool holds, const char* rule) {
  if (!holds) throw Malformed(rule);
}

// The number of bits of x up to its highest one.
unsigned Width(uint64_t x);

uint64_t PowerOfTwo(uint64_t exponent);

// How many groups of `size` it takes to hold `count` things.
uint64_t GroupsFor(uint64_t count, uint64_t size);

// Turns 0, 1, 2, 3 into 0, -1, 1, -2, modulo 2^64.
uint64_t FromZigzag(uint64_t code);

uint64_t Hash(std::string_view bytes);
uint32_t ChecksumOf(std::string_view bytes);

// Checks the checksum that ends `value`, and returns the bytes before it.
std::string_view WithoutChecksum(std::string_view value);

// Takes fields off the front of a string.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  std::string_view Bytes(uint64_t count);
  uint8_t U8() { return static_cast<uint8_t>(Bytes(1)[0]); }
  uint64_t U32() { return LittleEndian(4); }
  uint64_t U64() { return LittleEndian(8); }
  uint64_t Varint();
  uint64_t Ordered();
  std::string_view Sized() { return Bytes(Varint()); }

  std::string_view rest() const { return rest_; }
  bool AtEnd() const { return rest_.empty(); }
  void CheckEnd() const { Check(AtEnd(), "bytes follow the last field"); }

 private:
  uint64_t LittleEndian(size_t count);

  std::string_view rest_;
};

// Takes bits off the front of a string, from the low end of each byte.
class BitReader {
 public:
  explicit BitReader(std::string_view bytes) : bytes_(bytes) {}

  // A number of up to 64 bits, of which the lowest comes first.
  uint64_t Bits(uint64_t count);

  // Checks that only the zeros that fill the last byte are left.
  void CheckEnd();

 private:
  std::string_view bytes_;
  size_t bits_read_ = 0;
};

}  // namespace tilegraph::reference
