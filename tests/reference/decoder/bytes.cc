#include "tests/reference/decoder/bytes.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace tilegraph::reference {

unsigned Width(uint64_t x) {
  unsigned width = 0;
  for (; x != 0; x /= 2) ++width;
  return width;
}

uint64_t PowerOfTwo(uint64_t exponent) {
  Check(exponent < 64, "a number has more than 64 bits");
  return uint64_t{1} << exponent;
}

uint64_t GroupsFor(uint64_t count, uint64_t size) {
  return count / size + (count % size == 0 ? 0 : 1);
}

uint64_t FromZigzag(uint64_t code) { return code % 2 == 0 ? code / 2 : 0 - code / 2 - 1; }

uint64_t Hash(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

uint32_t ChecksumOf(std::string_view bytes) { return static_cast<uint32_t>(Hash(bytes)); }

std::string_view WithoutChecksum(std::string_view value) {
  Check(value.size() >= sizeof(uint32_t), "a value is too short for its checksum");
  ByteReader input(value);
  const std::string_view contents = input.Bytes(value.size() - sizeof(uint32_t));
  Check(input.U32() == ChecksumOf(contents), "a checksum is wrong");
  return contents;
}

std::string_view ByteReader::Bytes(uint64_t count) {
  Check(count <= rest_.size(), "the bytes end inside a field");
  const std::string_view bytes = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return bytes;
}

uint64_t ByteReader::LittleEndian(size_t count) {
  uint64_t number = 0;
  for (size_t place = 0; place < count; ++place) number += uint64_t{U8()} << (8 * place);
  return number;
}

uint64_t ByteReader::Varint() {
  uint64_t number = 0;
  for (unsigned shift = 0;; shift += 7) {
    const uint64_t byte = U8();
    Check(shift < 63 || byte <= 1, "a varint is not below 2^64");
    number += (byte % 128) << shift;
    if (byte < 128) return number;
  }
}

uint64_t ByteReader::Ordered() {
  const unsigned count = U8();
  Check(count <= 8, "an ordered number has more than 8 bytes");
  uint64_t number = 0;
  for (unsigned place = 0; place < count; ++place) {
    number = 256 * number + U8();
    Check(number != 0, "an ordered number starts with a zero byte");
  }
  return number;
}

uint64_t BitReader::Bits(uint64_t count) {
  uint64_t number = 0;
  for (uint64_t place = 0; place < count; ++place, ++bits_read_) {
    Check(bits_read_ / 8 < bytes_.size(), "the bits end inside a number");
    const uint64_t byte = static_cast<uint8_t>(bytes_[bits_read_ / 8]);
    number += (byte >> (bits_read_ % 8)) % 2 * PowerOfTwo(place);
  }
  return number;
}

void BitReader::CheckEnd() {
  const size_t left = 8 * bytes_.size() - bits_read_;
  Check(left < 8 && Bits(left) == 0, "bits follow the last number");
}

}  // namespace tilegraph::reference
