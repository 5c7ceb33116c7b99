// Copies and compares short strings a whole chunk at a time. That is several times faster than
// doing so exactly, and needs kSlack accessible bytes after each string.

#pragma once

#include <memory>
#include <string_view>

#include "codec/bytes.h"
#include "codec/kt/steps.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace tilegraph::codec::block {

inline constexpr size_t kChunk = 16;
inline constexpr size_t kSlack = 2 * kChunk;

// `condition` is 0 or 1. Unlike with `?:`, the compiler makes no branch of it.
TILEGRAPH_ALWAYS_INLINE uint64_t Select(uint64_t condition, uint64_t yes, uint64_t no) {
  return no ^ ((yes ^ no) & (0 - condition));
}

// Overwrites up to kChunk bytes after the copy.
TILEGRAPH_ALWAYS_INLINE void CopyWide(char* to, const char* from, size_t size) {
  std::memcpy(to, from, kChunk);
  if (size <= kChunk) return;
  std::memcpy(to + kChunk, from + kChunk, kChunk);
  if (size > 2 * kChunk) std::memcpy(to + 2 * kChunk, from + 2 * kChunk, size - 2 * kChunk);
}

// How many of the first `limit` bytes are the same, up to the first that is not.
TILEGRAPH_ALWAYS_INLINE size_t SharedBytes(const char* a, const char* b, size_t limit) {
  size_t at = 0;
#ifdef __SSE2__
  const auto same = [&](size_t offset) {
    return static_cast<uint32_t>(_mm_movemask_epi8(
        _mm_cmpeq_epi8(_mm_loadu_si128(reinterpret_cast<const __m128i*>(a + offset)),
                       _mm_loadu_si128(reinterpret_cast<const __m128i*>(b + offset)))));
  };
  do {
    const uint32_t differ = ~(same(at) | same(at + kChunk) << kChunk);
    if (differ != 0) return std::min(at + static_cast<size_t>(std::countr_zero(differ)), limit);
    at += 2 * kChunk;
  } while (at < limit);
#else
  for (; at < limit; at += 8) {
    const uint64_t differ = LoadFixed<uint64_t>(a + at) ^ LoadFixed<uint64_t>(b + at);
    if (differ != 0) return std::min(at + static_cast<size_t>(std::countr_zero(differ)) / 8, limit);
  }
#endif
  return limit;
}

TILEGRAPH_ALWAYS_INLINE bool EqualWide(std::string_view a, std::string_view b) {
  return a.size() == b.size() && SharedBytes(a.data(), b.data(), a.size()) == a.size();
}

// `width` is from 1 to 8.
TILEGRAPH_ALWAYS_INLINE uint64_t LoadNumber(const char* bytes, size_t width, bool little_endian) {
  const auto word = LoadFixed<uint64_t>(bytes);
  const size_t unused = 64 - 8 * width;
  return (little_endian ? word << unused : __builtin_bswap64(word)) >> unused;
}

// Overwrites 8 bytes.
TILEGRAPH_ALWAYS_INLINE void StoreNumber(uint64_t number, size_t width, bool little_endian,
                                         char* bytes) {
  if (!little_endian) number = __builtin_bswap64(number << (64 - 8 * width));
  std::memcpy(bytes, &number, sizeof number);
}

// Working memory that only grows, so that using it again costs nothing. It always has kSlack
// elements more than were asked for.
template <typename T>
class Scratch {
 public:
  // Keeps the present elements. Pointers from before become invalid.
  T* Reserve(size_t size) {
    if (size + kSlack > capacity_) Grow(std::max(size + kSlack, capacity_ + capacity_ / 2));
    return data_.get();
  }

  T* data() const { return data_.get(); }
  T& operator[](size_t index) const { return data_[index]; }

 private:
  void Grow(size_t capacity) {
    auto larger = std::make_unique<T[]>(capacity);
    std::copy_n(data_.get(), capacity_, larger.get());
    data_ = std::move(larger);
    capacity_ = capacity;
  }

  std::unique_ptr<T[]> data_;
  size_t capacity_ = 0;
};

}  // namespace tilegraph::codec::block
