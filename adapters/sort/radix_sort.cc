// Splits by the highest digit until a part fits in the cache, then sorts it from the lowest digit.

#include "adapters/sort/radix_sort.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <vector>

#include "adapters/sort/work_queue.h"
#include "codec/result.h"

namespace tilegraph {
namespace {

using WideBits = unsigned __int128;

constexpr int kMaxDigitBits = 11;
constexpr size_t kCachedSortBytes = size_t{256} << 10;
constexpr size_t kComparedSortArcs = 48;
constexpr size_t kMaxLowDigitPasses = 5;

uint64_t BitsOf(NarrowArc arc) { return arc; }
WideBits BitsOf(const Edge& arc) { return WideBits{arc.source} << 64 | arc.target; }

int WidthOf(WideBits bits) {
  const auto upper = static_cast<uint64_t>(bits >> 64);
  return upper != 0 ? 128 - std::countl_zero(upper)
                    : 64 - std::countl_zero(static_cast<uint64_t>(bits));
}

struct Digit {
  int shift;
  int bits;
};

// Arcs to be sorted, and as much room elsewhere.
template <typename Arc>
struct SortPart {
  Arc* arcs;
  Arc* other;
  size_t size;
  bool result_in_other;
  bool targets_ascend;

  // Moves the arcs to the other place, ordered by the digit and otherwise as they were. Returns
  // where each value of the digit ends.
  std::vector<size_t> Distribute(Digit digit) {
    std::vector<size_t> ends(size_t{1} << digit.bits);
    const auto next = [first = ends.data(), mask = ends.size() - 1, digit](const Arc& arc) {
      return first[static_cast<size_t>(BitsOf(arc) >> digit.shift) & mask]++;
    };
    const std::span<const Arc> from(arcs, size);
    Arc* const to = other;
    for (const Arc& arc : from) next(arc);
    std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), size_t{0});
    for (const Arc& arc : from) to[next(arc)] = arc;
    std::swap(arcs, other);
    result_in_other = !result_in_other;
    return ends;
  }

  // The bits that have to be sorted by.
  WideBits VaryingBits() const {
    const auto first = BitsOf(arcs[0]);
    auto varying = first & 0;
    for (size_t i = 1; i < size; ++i) varying |= BitsOf(arcs[i]) ^ first;
    constexpr int kTargetBits = 4 * sizeof(Arc);
    return targets_ascend ? varying >> kTargetBits << kTargetBits : varying;
  }
};

// Digits that cover all of `varying`, highest first.
std::vector<Digit> DigitsCovering(WideBits varying, int max_bits) {
  std::vector<Digit> digits;
  while (varying != 0) {
    const int width = WidthOf(varying);
    int shift = std::max(width - max_bits, 0);
    while ((varying >> shift & 1) == 0) ++shift;
    digits.push_back({shift, width - shift});
    varying &= (WideBits{1} << shift) - 1;
  }
  return digits;
}

// Either sorts `part`, or splits it and returns the parts that are left to sort.
template <typename Arc>
std::vector<SortPart<Arc>> SortOrSplit(SortPart<Arc> part) {
  std::vector<SortPart<Arc>> parts;
  if (part.size <= kComparedSortArcs) {
    std::sort(part.arcs, part.arcs + part.size,
              [](const Arc& a, const Arc& b) { return BitsOf(a) < BitsOf(b); });
  } else if (!std::is_sorted(part.arcs, part.arcs + part.size)) {
    // A digit with more values than there are arcs would cost more to count than it saves.
    const std::vector<Digit> digits =
        DigitsCovering(part.VaryingBits(), std::min(WidthOf(part.size), kMaxDigitBits));
    const size_t caches = part.size * sizeof(Arc) / kCachedSortBytes;
    if (digits.size() > kMaxLowDigitPasses || (caches > 0 && digits.size() > 1)) {
      Digit top = digits[0];
      const int spare_bits = caches > 0 ? std::max(top.bits - WidthOf(caches) - 2, 0) : 0;
      top = {top.shift + spare_bits, top.bits - spare_bits};
      size_t begin = 0;
      for (const size_t end : part.Distribute(top)) {
        if (end == begin) continue;
        parts.push_back({part.arcs + begin, part.other + begin, end - begin, part.result_in_other,
                         part.targets_ascend});
        begin = end;
      }
      return parts;
    }
    for (size_t i = digits.size(); i-- > 0;) part.Distribute(digits[i]);
  }
  if (part.result_in_other) std::copy_n(part.arcs, part.size, part.other);
  return parts;
}

template <typename Arc>
void SortWhole(const SortPart<Arc>& whole) {
  for (const SortPart<Arc>& part : SortOrSplit(whole)) SortWhole(part);
}

template <typename Arc>
rocksdb::Status SortOnThreads(std::span<Arc> arcs, Arc* spare, const SortOptions& options) {
  constexpr size_t kMinJobArcs = 16384;
  WorkQueue queue(options.threads, /*max_bytes=*/0);
  const std::vector<SortPart<Arc>> parts =
      SortOrSplit<Arc>({arcs.data(), spare, arcs.size(), false, options.targets_ascend});
  for (std::span<const SortPart<Arc>> rest = parts; !rest.empty();) {
    size_t count = 0;
    for (size_t size = 0; count < rest.size() && size < kMinJobArcs; ++count) {
      size += rest[count].size;
    }
    const auto sort = [some = rest.first(count)] {
      std::ranges::for_each(some, SortWhole<Arc>);
      return rocksdb::Status::OK();
    };
    TILEGRAPH_RETURN_IF_ERROR(queue.Submit(/*bytes=*/0, sort, nullptr));
    rest = rest.subspan(count);
  }
  return queue.Drain();
}

}  // namespace

rocksdb::Status RadixSort(std::span<NarrowArc> arcs, NarrowArc* spare, const SortOptions& options) {
  return SortOnThreads(arcs, spare, options);
}

rocksdb::Status RadixSort(std::span<Edge> arcs, Edge* spare, const SortOptions& options) {
  return SortOnThreads(arcs, spare, options);
}

}  // namespace tilegraph
