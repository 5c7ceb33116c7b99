#include "codec/kt/symbol_counts.h"

namespace tilegraph::codec {
namespace {

// log2(1 + i / 256) as a cost, by repeated squaring.
constexpr auto kMantissaLogs = [] {
  std::array<uint32_t, 257> logs{};
  for (uint64_t i = 0; i < 256; ++i) {
    uint64_t value = (256 + i) << 22;  // With 30 bits after the point.
    for (int bit = 15; bit >= 0; --bit) {
      value = value * value >> 30;
      if (value >> 31 != 0) {
        logs[i] |= 1U << bit;
        value >>= 1;
      }
    }
  }
  logs[256] = kCostOfBit;
  return logs;
}();

// `value` is not 0.
constexpr int64_t Log2Cost(uint64_t value) {
  const unsigned exponent = 63 - static_cast<unsigned>(std::countl_zero(value));
  const uint64_t mantissa = value << (63 - exponent) >> 47 & 0xffff;
  const uint64_t low = kMantissaLogs[mantissa >> 8];
  const uint64_t high = kMantissaLogs[(mantissa >> 8) + 1];
  return exponent * kCostOfBit + static_cast<int64_t>(low + ((high - low) * (mantissa & 255) >> 8));
}

// Most counts are small, and the choice of shapes and tables takes thousands of their logarithms.
constexpr auto kSmallLogs = [] {
  std::array<int32_t, 512> logs{};
  for (size_t i = 1; i < logs.size(); ++i) logs[i] = static_cast<int32_t>(Log2Cost(i));
  return logs;
}();

}  // namespace

unsigned AlphabetSize(const SymbolCounts& counts) {
  unsigned size = kSymbolCount;
  while (size > 0 && counts[size - 1] == 0) --size;
  return size;
}

int64_t CostOfSymbols(const SymbolCounts& counts, unsigned alphabet) {
  uint64_t total = 0;
  for (unsigned symbol = 0; symbol < alphabet; ++symbol) total += counts[symbol];
  if (total == 0) return 0;
  const int64_t log_of_total = Log2Cost(total);
  uint64_t weights = 0;
  int64_t cost = 0;
  for (unsigned symbol = 0; symbol < alphabet; ++symbol) {
    // A symbol that occurs has the weight 256 * count, or `total` if that is more.
    const uint64_t count = counts[symbol];
    const int64_t log_of_count = count < kSmallLogs.size() ? kSmallLogs[count] : Log2Cost(count);
    weights += std::max(count * 256, total) * uint64_t{count > 0};
    cost -= counts[symbol] * std::max(log_of_count + 8 * kCostOfBit, log_of_total);
  }
  return cost + static_cast<int64_t>(total) * Log2Cost(weights);
}

}  // namespace tilegraph::codec
