// With AVX2 this is Batcher's bitonic network, in the form whose comparators all point the same
// way. No branch depends on the values, where std::sort mispredicts about one in two. Two sorted
// halves are merged by a "flip", which compares places that mirror each other, and by "cleaning"
// each half, which compares places at half its length, then at a quarter, and so on.

#include "codec/numbering/small_sort.h"

#include <algorithm>
#include <cassert>
#include <cstddef>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace tilegraph::codec {

#ifdef __x86_64__
namespace bitonic {
namespace {

#define TILEGRAPH_SORT_STEP inline __attribute__((target("avx2"), always_inline))

using Vector = __m256i;
constexpr size_t kLanes = 8;
constexpr size_t kMostValues = 4096;

// Long rows are worked on in blocks of this many vectors, which stay in registers.
constexpr size_t kBlock = 8;

// Moves lane i to lane i ^ kBits.
template <int kBits>
TILEGRAPH_SORT_STEP Vector Partners(Vector v) {
  constexpr int kInHalves = _MM_SHUFFLE(3, 2, 1, 0) ^ (kBits % 4 * 0b01010101);
  if constexpr (kBits % 4 != 0) v = _mm256_shuffle_epi32(v, kInHalves);
  return kBits < 4 ? v : _mm256_permute2x128_si256(v, v, 1);
}

// The lanes of `low`, but those of `high` where the lane's number has kBit.
template <int kBit>
TILEGRAPH_SORT_STEP Vector Blend(Vector low, Vector high) {
  constexpr int kMask = kBit == 1 ? 0b10101010 : kBit == 2 ? 0b11001100 : 0b11110000;
  return _mm256_blend_epi32(low, high, kMask);
}

TILEGRAPH_SORT_STEP void Order(Vector* low, Vector* high) {
  const Vector least = _mm256_min_epu32(*low, *high);
  *high = _mm256_max_epu32(*low, *high);
  *low = least;
}

// Compares the lanes at kDistance, then at half of that, and so on.
template <int kDistance>
TILEGRAPH_SORT_STEP Vector CleanLanes(Vector v) {
  if constexpr (kDistance > 0) {
    Vector greater = Partners<kDistance>(v);
    Order(&v, &greater);
    v = CleanLanes<kDistance / 2>(Blend<kDistance>(v, greater));
  }
  return v;
}

// The same for whole vectors, from a distance of kCount / 2.
template <size_t kCount>
TILEGRAPH_SORT_STEP void CleanVectors(Vector* v) {
  if constexpr (kCount > 1) {
#pragma GCC unroll 8
    for (size_t i = 0; i < kCount / 2; ++i) Order(&v[i], &v[i + kCount / 2]);
    CleanVectors<kCount / 2>(v);
    CleanVectors<kCount / 2>(v + kCount / 2);
  }
}

// Sorts each column: the values that have the same lane in all vectors.
template <size_t kCount>
TILEGRAPH_SORT_STEP void SortColumns(Vector* v) {
  if constexpr (kCount > 1) {
    SortColumns<kCount / 2>(v);
    SortColumns<kCount / 2>(v + kCount / 2);
#pragma GCC unroll 8
    for (size_t i = 0; i < kCount / 2; ++i) Order(&v[i], &v[kCount - 1 - i]);
    CleanVectors<kCount / 2>(v);
    CleanVectors<kCount / 2>(v + kCount / 2);
  }
}

// Merges each two sorted stretches of kWidth columns.
template <size_t kCount, int kWidth>
TILEGRAPH_SORT_STEP void MergeColumns(Vector* v) {
#pragma GCC unroll 8
  for (size_t i = 0; i < (kCount + 1) / 2; ++i) {
    Vector less = v[i];
    Vector greater = Partners<2 * kWidth - 1>(v[kCount - 1 - i]);
    Order(&less, &greater);
    v[kCount - 1 - i] = Partners<2 * kWidth - 1>(Blend<kWidth>(greater, less));
    v[i] = Blend<kWidth>(less, greater);
  }
#pragma GCC unroll 16
  for (size_t i = 0; i < kCount; ++i) v[i] = CleanLanes<kWidth / 2>(v[i]);
  CleanVectors<kCount>(v);
}

// From column after column to vector after vector, by interleaving the two halves again and again.
template <size_t kCount>
TILEGRAPH_SORT_STEP void Transpose(Vector* v) {
#pragma GCC unroll 4
  for (size_t done = 1; done < kCount; done *= 2) {
    Vector mixed[kCount];
#pragma GCC unroll 8
    for (size_t i = 0; i < kCount / 2; ++i) {
      const Vector low = _mm256_unpacklo_epi32(v[i], v[i + kCount / 2]);
      const Vector high = _mm256_unpackhi_epi32(v[i], v[i + kCount / 2]);
      mixed[2 * i] = _mm256_permute2x128_si256(low, high, 0x20);
      mixed[2 * i + 1] = _mm256_permute2x128_si256(low, high, 0x31);
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < kCount; ++i) v[i] = mixed[i];
  }
}

// Most comparisons are of near places, and those between vectors are the cheap ones. So the places
// run down the columns until the end.
template <size_t kCount>
TILEGRAPH_SORT_STEP void Sort(Vector* v) {
  SortColumns<kCount>(v);
  MergeColumns<kCount, 1>(v);
  MergeColumns<kCount, 2>(v);
  MergeColumns<kCount, 4>(v);
  Transpose<kCount>(v);
}

// All ones in the lanes of vector `index` that lie inside `values`.
TILEGRAPH_SORT_STEP Vector Inside(std::span<uint32_t> values, size_t index) {
  const int left = static_cast<int>(values.size()) - static_cast<int>(index * kLanes);
  return _mm256_cmpgt_epi32(_mm256_set1_epi32(left), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

TILEGRAPH_SORT_STEP int* Address(std::span<uint32_t> values, size_t index) {
  return reinterpret_cast<int*>(values.data() + std::min(index * kLanes, values.size()));
}

// Lanes behind the end get the greatest value, and so stay there.
TILEGRAPH_SORT_STEP Vector Load(std::span<uint32_t> values, size_t index) {
  const Vector inside = Inside(values, index);
  return _mm256_maskload_epi32(Address(values, index), inside) | ~inside;
}

TILEGRAPH_SORT_STEP void Store(Vector v, std::span<uint32_t> values, size_t index) {
  _mm256_maskstore_epi32(Address(values, index), Inside(values, index), v);
}

template <size_t kCount>
TILEGRAPH_SORT_STEP void SortShort(std::span<uint32_t> values) {
  // The first half of the vectors is full, and needs no masks.
  assert(values.size() >= kCount / 2 * kLanes && values.size() <= kCount * kLanes);
  auto* const whole = reinterpret_cast<__m256i_u*>(values.data());
  Vector v[kCount];
#pragma GCC unroll 16
  for (size_t i = 0; i < kCount; ++i)
    v[i] = i < kCount / 2 ? _mm256_loadu_si256(whole + i) : Load(values, i);
  Sort<kCount>(v);
#pragma GCC unroll 16
  for (size_t i = 0; i < kCount; ++i) {
    i < kCount / 2 ? _mm256_storeu_si256(whole + i, v[i]) : Store(v[i], values, i);
  }
}

// The network of the next power of two, less the comparators that reach behind the last block.
__attribute__((target("avx2"), noinline)) void SortLong(std::span<uint32_t> values) {
  Vector v[kMostValues / kLanes];
  size_t count = 0;
  for (; count * kLanes < values.size(); count += kBlock) {
#pragma GCC unroll 8
    for (size_t i = 0; i < kBlock; ++i) v[count + i] = Load(values, count + i);
    Sort<kBlock>(v + count);
  }
  for (size_t half = kBlock; half < count; half *= 2) {
    // (i + kBlock) | distance is the next block in the upper half of a comparison.
    for (size_t i = half; i < count; i = (i + kBlock) | half) {
#pragma GCC unroll 8
      for (size_t j = i; j < i + kBlock; ++j) {
        v[j] = Partners<7>(v[j]);  // It may stay reversed, which is the same to the cleaning.
        Order(&v[j ^ (2 * half - 1)], &v[j]);
      }
    }
    for (size_t distance = half / 2; distance >= kBlock; distance /= 2) {
      for (size_t i = distance; i < count; i = (i + kBlock) | distance) {
#pragma GCC unroll 8
        for (size_t j = 0; j < kBlock; ++j) Order(&v[i + j - distance], &v[i + j]);
      }
    }
    for (size_t i = 0; i < count; i += kBlock) {
      CleanVectors<kBlock>(v + i);
#pragma GCC unroll 8
      for (size_t j = i; j < i + kBlock; ++j) v[j] = CleanLanes<kLanes / 2>(v[j]);
    }
  }
  for (size_t i = 0; i * kLanes < values.size(); ++i) Store(v[i], values, i);
}

__attribute__((target("avx2"))) void SortValues(std::span<uint32_t> values) {
  if (values.size() <= kLanes) return SortShort<1>(values);
  if (values.size() <= 2 * kLanes) return SortShort<2>(values);
  if (values.size() <= 4 * kLanes) return SortShort<4>(values);
  if (values.size() <= 8 * kLanes) return SortShort<8>(values);
  if (values.size() <= 16 * kLanes) return SortShort<16>(values);
  SortLong(values);
}

#undef TILEGRAPH_SORT_STEP

}  // namespace
}  // namespace bitonic
#endif

void SortRanks(std::span<uint32_t> ranks) {
  if (ranks.size() < 2) return;
#ifdef __x86_64__
  if (ranks.size() <= bitonic::kMostValues && __builtin_cpu_supports("avx2")) {
    return bitonic::SortValues(ranks);
  }
#endif
  std::ranges::sort(ranks);
}

}  // namespace tilegraph::codec
