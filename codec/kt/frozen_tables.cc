#include "codec/kt/frozen_tables.h"

#include <algorithm>
#include <cassert>
#include <numeric>

namespace tilegraph::codec {
namespace {

// A pool has 512 bytes at most. One table may grow past the budget, so that every context finds
// one.
constexpr size_t kPoolBudget = 510 - kSymbolCount;

// The contexts that share one table.
struct Cluster {
  Cluster(const SymbolCounts& symbol_counts, unsigned alphabet_size)
      : counts(symbol_counts),
        alphabet(alphabet_size),
        cost(CostOfSymbols(counts, alphabet) + static_cast<int64_t>(bytes()) * 8 * kCostOfBit) {}

  Cluster With(const Cluster& other) const {
    SymbolCounts sum;
    for (size_t i = 0; i < kSymbolCount; ++i) sum[i] = counts[i] + other.counts[i];
    return {sum, std::max(alphabet, other.alphabet)};
  }

  size_t bytes() const { return (alphabet + 1) & ~1U; }

  SymbolCounts counts;
  unsigned alphabet;
  int64_t cost;
};

// Takes the contexts from the most used down. Each joins the table that it fits best, or gets one
// of its own if that is cheaper. `table_of` is left alone for those that are not used.
std::vector<Cluster> ClusterContexts(const std::vector<SymbolCounts>& counts,
                                     std::vector<size_t>* table_of) {
  std::vector<std::pair<uint32_t, size_t>> order;
  for (size_t context = kIdleContext + 1; context < counts.size(); ++context) {
    const uint32_t uses = std::accumulate(counts[context].begin(), counts[context].end(), 0U);
    if (uses > 0) order.emplace_back(uses, context);
  }
  std::ranges::sort(order, std::greater());

  std::vector<Cluster> clusters{Cluster({1}, 1)};
  size_t pool_bytes = clusters[0].bytes();
  for (const auto& [uses, context] : order) {
    const Cluster alone(counts[context], AlphabetSize(counts[context]));
    if (alone.alphabet == 1) continue;  // The idle table serves.
    size_t best = clusters.size();
    int64_t best_cost = pool_bytes + alone.bytes() <= kPoolBudget ? alone.cost : INT64_MAX;
    for (size_t i = 1; i < clusters.size(); ++i) {
      const Cluster joined = clusters[i].With(alone);
      const size_t growth = joined.bytes() - clusters[i].bytes();
      const bool allowed = i == 1 || growth == 0 || pool_bytes + growth <= kPoolBudget;
      if (allowed && joined.cost - clusters[i].cost < best_cost) {
        best = i;
        best_cost = joined.cost - clusters[i].cost;
      }
    }
    (*table_of)[context] = best;
    if (best == clusters.size()) {
      clusters.push_back(alone);
    } else {
      pool_bytes -= clusters[best].bytes();
      clusters[best] = clusters[best].With(alone);
    }
    pool_bytes += clusters[best].bytes();
  }
  return clusters;
}

// Shares the slots in proportion to count + 1/2 among the symbols that occur. Symbol 0 always gets
// one, because a table cannot say that it has none.
SymbolCounts ShareSlots(const Cluster& cluster) {
  std::array<uint64_t, kSymbolCount> weights{};
  for (unsigned i = 0; i < cluster.alphabet; ++i) {
    if (i == 0 || cluster.counts[i] > 0) weights[i] = 2 * uint64_t{cluster.counts[i]} + 1;
  }
  const uint64_t total = std::accumulate(weights.begin(), weights.end(), uint64_t{0});
  SymbolCounts slots{};
  uint32_t used = 0;
  for (unsigned i = 0; i < cluster.alphabet; ++i) {
    if (weights[i] == 0) continue;
    slots[i] = std::max(static_cast<uint32_t>((weights[i] * kTableSlots + total / 2) / total), 1U);
    used += slots[i];
  }
  // One more slot is worth weight / (slots + 1/2) to a symbol, and its last weight / (slots - 1/2).
  for (; used < kTableSlots; ++used) {
    unsigned best = 0;
    for (unsigned i = 1; i < cluster.alphabet; ++i) {
      if (weights[i] * (2 * slots[best] + 1) > weights[best] * (2 * slots[i] + 1)) best = i;
    }
    ++slots[best];
  }
  for (; used > kTableSlots; --used) {
    auto best = static_cast<size_t>(std::ranges::max_element(slots) - slots.begin());
    for (unsigned i = 0; i < cluster.alphabet; ++i) {
      if (slots[i] > 1 && weights[i] * (2 * slots[best] - 1) < weights[best] * (2 * slots[i] - 1)) {
        best = i;
      }
    }
    --slots[best];
  }
  return slots;
}

}  // namespace

std::vector<SlotRange> FreezeTables(const std::vector<SymbolCounts>& counts, std::string* out) {
  std::vector<size_t> table_of(counts.size(), 0);
  const std::vector<Cluster> clusters = ClusterContexts(counts, &table_of);

  std::string pool(1, '\xff');
  std::vector<uint8_t> pairs;
  std::vector<std::array<SlotRange, kSymbolCount>> ranges(clusters.size());
  for (size_t table = 0; table < clusters.size(); ++table) {
    pairs.push_back(static_cast<uint8_t>(pool.size() / 2));
    const SymbolCounts slots = ShareSlots(clusters[table]);
    uint32_t next = 0;
    for (size_t symbol = 0; symbol < clusters[table].bytes(); ++symbol) {
      ranges[table][symbol] = {static_cast<uint16_t>(next), static_cast<uint16_t>(slots[symbol])};
      next += slots[symbol];
      pool.push_back(static_cast<char>(next - 1));
    }
    assert(next == kTableSlots);
  }
  pool.push_back('\xff');
  assert(pool.size() % 2 == 0 && pool.size() <= 512);

  PutFixed(static_cast<uint8_t>(pool.size() / 2 - 1), out);
  std::vector<SlotRange> slots;
  slots.reserve(counts.size() * kSymbolCount);
  for (const size_t table : table_of) {
    PutFixed(pairs[table], out);
    slots.insert(slots.end(), ranges[table].begin(), ranges[table].end());
  }
  out->append(pool);
  return slots;
}

}  // namespace tilegraph::codec
