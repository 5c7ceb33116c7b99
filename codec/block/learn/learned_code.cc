// Learns a column's bins by halving: it starts with one bin for all numbers, and goes on splitting
// the bin whose halves are most unequal in use. Gaps so get a bin for each length, tags one for
// each value, and timestamps a few that tile their range.

#include <cassert>
#include <cmath>
#include <numeric>
#include <utility>

#include "codec/block/number_code.h"

namespace tilegraph::codec::block {
namespace {

constexpr double kBitsOfBin = 32;  // What the dictionary pays for one.

struct Observation {
  uint64_t number;
  uint8_t context;
};

double XLogX(double x) { return x > 0 ? x * std::log2(x) : 0; }

// The numbers from `base` on that differ from it only in their low `bits` bits.
class Interval {
 public:
  explicit Interval(std::span<Observation> seen) : seen_(seen) {
    uint64_t differ = 0;
    for (const Observation& one : seen) differ |= one.number ^ seen[0].number;
    bits_ = BitWidth(differ);
    base_ = bits_ == 64 ? 0 : seen[0].number >> bits_ << bits_;
    if (bits_ > 0) gain_ = GainOfSplit();
  }

  uint64_t base() const { return base_; }
  unsigned bits() const { return bits_; }
  double gain() const { return gain_; }

  std::pair<Interval, Interval> Split() const {
    assert(bits_ > 0);  // Else its numbers are all the same.
    const auto high = std::partition(seen_.begin(), seen_.end(),
                                     [&](const Observation& one) { return HalfOf(one) == 0; });
    return {Interval({seen_.begin(), high}), Interval({high, seen_.end()})};
  }

 private:
  size_t HalfOf(const Observation& one) const { return one.number >> (bits_ - 1) & 1; }

  double GainOfSplit() const {
    std::array<std::array<uint32_t, kContexts>, 2> counts{};
    std::array<uint64_t, 2> ones{}, zeros{};
    for (const Observation& one : seen_) {
      const size_t half = HalfOf(one);
      ++counts[half][one.context];
      ones[half] |= one.number;
      zeros[half] |= ~one.number;
    }
    double gain = 0;
    for (size_t context = 0; context < kContexts; ++context) {
      const double low = counts[0][context], high = counts[1][context];
      if (low + high == 0) continue;
      gain += low * (bits_ - BitWidth(ones[0] & zeros[0])) +
              high * (bits_ - BitWidth(ones[1] & zeros[1])) -
              (XLogX(low + high) - XLogX(low) - XLogX(high)) - 0.7;  // Less what chance yields.
    }
    // Equal halves may each be uneven inside, so a well-used bin is split on trust.
    return gain + 0.01 * static_cast<double>(seen_.size());
  }

  std::span<Observation> seen_;
  uint64_t base_ = 0;
  unsigned bits_ = 0;
  double gain_ = 0;
};

Bins LearnBins(std::span<const uint64_t> numbers, std::span<const uint8_t> contexts,
               size_t max_sample_size) {
  std::vector<Observation> seen;
  const size_t count = std::min(numbers.size(), max_sample_size);
  for (size_t i = 0; i < count; ++i) {
    const size_t at = i * numbers.size() / count;
    seen.push_back({numbers[at], contexts.empty() ? uint8_t{0} : contexts[at]});
  }
  std::vector<Interval> intervals{Interval(seen)};
  while (intervals.size() < kMaxBins) {
    const auto best = std::ranges::max_element(intervals, {}, &Interval::gain);
    if (best->gain() < 4) break;
    const auto [low, high] = best->Split();
    *best = high;
    intervals.insert(best, low);
  }
  Bins bins;
  for (const Interval& interval : intervals) {
    bins.bases[++bins.count] = interval.base();
    bins.bits[bins.count] = static_cast<uint8_t>(interval.bits());
  }
  return bins;
}

// A slot is 1/256, which is too much for a symbol that is much rarer. Those go by the escape.
void DropRareSymbols(SymbolCounts* counts) {
  const uint32_t total = std::accumulate(counts->begin(), counts->end(), 0U);
  for (unsigned symbol = kEscape + 1; symbol < kSymbolCount; ++symbol) {
    if ((*counts)[symbol] < total / 2048) (*counts)[kEscape] += std::exchange((*counts)[symbol], 0);
  }
}

int64_t CostOf(const SymbolCounts& counts) { return CostOfSymbols(counts, AlphabetSize(counts)); }

// The counts to freeze, from kIdleContext on. Contexts are kept only if they pay for their tables.
std::vector<SymbolCounts> CountsToFreeze(std::vector<SymbolCounts> by_context,
                                         const SymbolCounts& all) {
  int64_t cost = 0;
  for (SymbolCounts& counts : by_context) {
    if (AlphabetSize(counts) > 0) {
      cost += CostOf(counts) + 8 * AlphabetSize(counts) * kCostOfBit;
    } else {
      // A context that was not met gets a table in which each symbol is possible.
      std::ranges::transform(all, counts.begin(), [](uint32_t n) { return std::min(n, 1U); });
    }
  }
  if (cost + 8 * kContexts * kCostOfBit >= CostOf(all)) by_context = {all};
  for (SymbolCounts& counts : by_context) DropRareSymbols(&counts);
  by_context.insert(by_context.begin(), SymbolCounts{});
  return by_context;
}

}  // namespace

LearnedCode LearnedCode::From(std::span<const uint64_t> numbers, std::span<const uint8_t> contexts,
                              size_t max_sample_size) {
  assert(contexts.empty() || contexts.size() == numbers.size());
  LearnedCode code;
  if (numbers.empty()) return code;
  code.bins = LearnBins(numbers, contexts, max_sample_size);

  std::vector<SymbolCounts> by_context(kContexts);
  SymbolCounts all{};
  for (size_t i = 0; i < numbers.size(); ++i) {
    const unsigned symbol = code.bins.Find(numbers[i]);
    ++by_context[contexts.empty() ? 0 : contexts[i]][symbol];
    ++all[symbol];
    code.bits += symbol == kEscape ? BitWidth(numbers[i]) + 6 : code.bins.bits[symbol];
  }
  const std::vector<SymbolCounts> counts = CountsToFreeze(std::move(by_context), all);
  for (const SymbolCounts& one : counts) code.bits += static_cast<double>(CostOf(one)) / kCostOfBit;
  code.bits += kBitsOfBin * code.bins.count;
  code.usual = static_cast<uint8_t>(std::max_element(all.begin() + 1, all.end()) - all.begin());
  code.has_contexts = counts.size() > 2;

  code.stored.assign(1, static_cast<char>(code.bins.count));
  for (unsigned symbol = 1; symbol <= code.bins.count; ++symbol) {
    PutVarint(code.bins.bases[symbol] - code.bins.bases[symbol - 1], &code.stored);
    PutFixed(code.bins.bits[symbol], &code.stored);
  }
  PutFixed(code.usual, &code.stored);
  PutFixed(code.has_contexts, &code.stored);
  code.slots = FreezeTables(counts, &code.stored);
  return code;
}

}  // namespace tilegraph::codec::block
