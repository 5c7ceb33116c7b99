#include "codec/tile/unpack_bits.h"

#include <array>
#include <cstring>

#include "codec/kt/vector_instructions.h"

namespace tilegraph::codec {
namespace {

#ifdef __x86_64__

// Four numbers, from any half byte on, must lie within one load of 16 bytes.
constexpr size_t kMaxVectorWidth = 31;

// Moves four numbers from such a load to the low bits of four words.
struct alignas(32) UnpackStep {
  std::array<uint8_t, 32> byte_indexes;
  std::array<uint64_t, 4> shifts;
};

// By width. A group of eight numbers starts on a byte, and takes two steps.
constexpr auto kUnpackSteps = [] {
  std::array<std::array<UnpackStep, 2>, kMaxVectorWidth + 1> steps{};
  for (size_t width = 0; width <= kMaxVectorWidth; ++width) {
    for (size_t number = 0; number < kUnpackGroupSize; ++number) {
      UnpackStep& step = steps[width][number / 4];
      const size_t bit = number / 4 * (4 * width % 8) + number % 4 * width;
      step.shifts[number % 4] = bit % 8;
      for (size_t byte = 0; byte < 8; ++byte) {
        step.byte_indexes[number % 4 * 8 + byte] = static_cast<uint8_t>((bit / 8 + byte) % 16);
      }
    }
  }
  return steps;
}();

__attribute__((target("avx2"))) void UnpackWithAvx2(const char* packed, size_t width, uint64_t base,
                                                    size_t count, uint64_t* out) {
  const auto* const steps = reinterpret_cast<const __m256i*>(kUnpackSteps[width].data());
  const __m256i mask = _mm256_set1_epi64x((int64_t{1} << width) - 1);
  const __m256i bases = _mm256_set1_epi64x(static_cast<int64_t>(base));
  for (size_t i = 0; i < count; i += kUnpackGroupSize, packed += width) {
#pragma GCC unroll 2
    for (size_t half = 0; half < 2; ++half) {
      const __m256i bytes = _mm256_broadcastsi128_si256(
          _mm_loadu_si128(reinterpret_cast<const __m128i*>(packed + half * (width / 2))));
      const __m256i words =
          _mm256_srlv_epi64(_mm256_shuffle_epi8(bytes, steps[2 * half]), steps[2 * half + 1]);
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + i + 4 * half),
                          _mm256_add_epi64(_mm256_and_si256(words, mask), bases));
    }
  }
}

#endif

}  // namespace

size_t UnpackGroups(const char* packed, size_t width, uint64_t base, size_t count, uint64_t* out) {
  if (width == 64 && base == 0) {
    std::memcpy(out, packed, count * sizeof *out);
    return count;
  }
#ifdef __x86_64__
  static const bool has_avx2 = Avx2Instructions::Available();
  if (has_avx2 && width <= kMaxVectorWidth) {
    count -= count % kUnpackGroupSize;
    UnpackWithAvx2(packed, width, base, count, out);
    return count;
  }
#endif
  return 0;
}

}  // namespace tilegraph::codec
