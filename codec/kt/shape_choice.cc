#include "codec/kt/shape_choice.h"

#include <algorithm>

#include "codec/kt/strips.h"
#include "codec/kt/symbol_counts.h"
#include "codec/kt/vector_instructions.h"

namespace tilegraph::codec {
namespace {

constexpr size_t kSampleWindows = 6;
constexpr size_t kSampleWindowArcs = 192;
constexpr unsigned kTallestShift = 3;

// A query of any row decodes its whole strip, so a row this long gets a strip of its own.
constexpr size_t kHubArcs = 4096;

bool HasHub(std::span<const Edge> arcs) {
  for (size_t i = 0; i + kHubArcs <= arcs.size(); i += kHubArcs / 4) {
    if (arcs[i].source == arcs[i + kHubArcs - 1].source) return true;
  }
  return false;
}

// Evenly spread windows, of whole strips of the tallest shape.
std::vector<Edge> SampleArcs(std::span<const Edge> arcs) {
  const auto band = [](const Edge& arc) { return arc.source >> kTallestShift; };
  std::vector<Edge> sample;
  auto end = arcs.begin();
  for (size_t window = 0; window < kSampleWindows; ++window) {
    if (sample.size() > (window + 1) * kSampleWindowArcs) continue;
    const size_t first = window * arcs.size() / kSampleWindows;
    const size_t last = std::min(first + kSampleWindowArcs, arcs.size() - 1);
    const auto begin = std::ranges::lower_bound(end, arcs.end(), band(arcs[first]), {}, band);
    end = std::ranges::upper_bound(begin, arcs.end(), band(arcs[last]), {}, band);
    sample.insert(sample.end(), begin, end);
  }
  return sample;
}

// The cost of `arcs` arcs that are like the `sampled` ones in `list`.
int64_t EstimateCost(const SubmatrixList& list, size_t sampled, size_t arcs,
                     const ShapeCost& cost) {
  SymbolTally tally(ContextCount(list.frame));
  WithNibbles(list.frame.shape(), [&](auto nibbles) {
    RunWithBestInstructions([&]() __attribute__((always_inline)) {
      WriteStrips<decltype(nibbles)::value>(&tally, list, list.strips, list.frame.last_strip);
    });
  });
  int64_t symbols = tally.raw_bits() * kCostOfBit;
  int64_t model_bits = 8 * static_cast<int64_t>(tally.counts().size());
  for (const SymbolCounts& counts : tally.counts()) {
    const unsigned alphabet = AlphabetSize(counts);
    if (alphabet == 0) continue;
    // A sample fits its own counts too well, by about 0.7 bits for each symbol that it has seen.
    const int64_t seen = std::ranges::count_if(counts, [](uint32_t count) { return count > 0; });
    symbols += CostOfSymbols(counts, alphabet) + (seen - 1) * kCostOfBit * 7 / 10;
    model_bits += 3 * seen;
  }
  symbols += std::ssize(list.submatrices) * cost.millibits_per_submatrix * kCostOfBit / 1000;
  const int64_t total = symbols * static_cast<int64_t>(arcs) / static_cast<int64_t>(sampled) +
                        model_bits * kCostOfBit;
  const int64_t decoded = cost.skipped + std::ssize(list.submatrices) / std::ssize(list.strips);
  return total + total / 1000 * decoded * cost.ppm_per_submatrix / 1000;
}

}  // namespace

uint8_t ChooseShape(std::span<const Edge> arcs, const ShapeCosts& costs) {
  if (HasHub(arcs)) return 0;
  const std::vector<Edge> sample = SampleArcs(arcs);
  SubmatrixList list;
  uint8_t best = 0;
  int64_t best_cost = INT64_MAX;
  for (uint8_t id = 0; id < static_cast<uint8_t>(kShapes.size()); ++id) {
    // The two largest shapes pay only where a smaller one already does.
    if (kShapes[id].nibbles() > 1 && best == 0) break;
    list.Build(sample, id);
    const int64_t cost = EstimateCost(list, sample.size(), arcs.size(), costs[id]);
    if (cost < best_cost) {
      best = id;
      best_cost = cost;
    }
  }
  return best;
}

}  // namespace tilegraph::codec
