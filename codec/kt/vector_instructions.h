// The operations of instructions.h with AVX2. A decoder chooses between the two at run time.

#pragma once

#include "codec/kt/instructions.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace tilegraph::codec {

#ifdef __x86_64__
// Every processor with AVX2 and BMI2 has the other three.
#define TILEGRAPH_AVX2 __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt")))

// The functions are those of PortableInstructions.
struct Avx2Instructions {
  static bool Available() {
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
  }

  TILEGRAPH_AVX2 static uint64_t LeadingZeros(uint64_t word) { return _lzcnt_u64(word); }

  TILEGRAPH_AVX2 static size_t SelectBit(uint64_t word, size_t rank) {
    return _tzcnt_u64(_pdep_u64(uint64_t{1} << rank, word));
  }

  TILEGRAPH_AVX2 static size_t Find(const uint8_t* table, uint64_t slots, size_t byte) {
    const __m256i entries = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(table));
    // The lanes of a step share the move into a vector.
    const __m256i slot = _mm256_shuffle_epi8(_mm256_set1_epi64x(static_cast<int64_t>(slots)),
                                             _mm256_set1_epi8(static_cast<char>(byte)));
    const __m256i reached = _mm256_cmpeq_epi8(_mm256_min_epu8(entries, slot), slot);
    return _tzcnt_u32(static_cast<unsigned>(_mm256_movemask_epi8(reached)));
  }

  template <typename Job>
  TILEGRAPH_AVX2 __attribute__((flatten)) static bool Run(const Job& job) {
    return job();
  }

  // Run() for a job with calls that should stay calls.
  template <typename Job>
  TILEGRAPH_AVX2 static void RunInlined(const Job& job) {
    job();
  }
};
#endif

// For an encoder, which needs no vectors, but counts and shifts bits much faster with the same
// processors' instructions. `job` returns nothing, and is always inlined.
template <typename Job>
void RunWithBestInstructions(const Job& job) {
#ifdef __x86_64__
  static const bool available = Avx2Instructions::Available();
  if (available) return Avx2Instructions::RunInlined(job);
#endif
  job();
}

}  // namespace tilegraph::codec
