// Varints (LEB128), little-endian integers and length-prefixed strings. Each Get function takes
// its bytes off the front of `input`, and returns false if they are missing or malformed.

#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace tilegraph::codec {

static_assert(std::endian::native == std::endian::little, "big-endian hosts are not supported");

inline constexpr size_t kMaxVarintBytes = 10;

// Returns the byte after the varint.
inline char* WriteVarint(uint64_t value, char* out) {
  for (; value >= 0x80; value >>= 7) *out++ = static_cast<char>(value | 0x80);
  *out++ = static_cast<char>(value);
  return out;
}

inline void PutVarint(uint64_t value, std::string* out) {
  char buffer[kMaxVarintBytes];
  out->append(buffer, static_cast<size_t>(WriteVarint(value, buffer) - buffer));
}

[[nodiscard]] inline bool GetVarint(std::string_view* input, uint64_t* value) {
  uint64_t result = 0;
  for (size_t i = 0; i < kMaxVarintBytes && i < input->size(); ++i) {
    const uint64_t byte = static_cast<uint8_t>((*input)[i]);
    result |= (byte & 0x7f) << (7 * i);
    if (byte < 0x80) {
      input->remove_prefix(i + 1);
      *value = result;
      return i + 1 < kMaxVarintBytes || byte <= 1;
    }
  }
  return false;
}

// Maps the differences 0, -1, 1, -2, ... (modulo 2^64) to 0, 1, 2, 3, ... and back.
inline uint64_t Zigzag(uint64_t difference) { return difference << 1 ^ (0 - (difference >> 63)); }
inline uint64_t Unzigzag(uint64_t value) { return value >> 1 ^ (0 - (value & 1)); }

template <typename Integer>
Integer LoadFixed(const void* bytes) {
  Integer value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <typename Integer>
void PutFixed(Integer value, std::string* out) {
  out->append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <typename Integer>
[[nodiscard]] bool GetFixed(std::string_view* input, Integer* value) {
  if (input->size() < sizeof(Integer)) return false;
  *value = LoadFixed<Integer>(input->data());
  input->remove_prefix(sizeof(Integer));
  return true;
}

[[nodiscard]] inline bool GetBytes(std::string_view* input, uint64_t size,
                                   std::string_view* bytes) {
  if (size > input->size()) return false;
  *bytes = {input->data(), size};
  input->remove_prefix(size);
  return true;
}

inline void PutSized(std::string_view bytes, std::string* out) {
  PutVarint(bytes.size(), out);
  out->append(bytes);
}

[[nodiscard]] inline bool GetSized(std::string_view* input, std::string_view* bytes) {
  uint64_t size = 0;
  return GetVarint(input, &size) && GetBytes(input, size, bytes);
}

}  // namespace tilegraph::codec
