#include "adapters/base/numbering_choice.h"

#include <algorithm>

#include "adapters/graph/descriptor.h"
#include "adapters/sort/work_queue.h"

namespace tilegraph {
namespace {

using codec::NumberingKind;
using rocksdb::Status;

// A numbering slows queries a little, and a sample may flatter it, so it has to save this much.
constexpr double kMinGain = 0.03;

struct TrialNumbering {
  double total() const { return tile_bytes + own_bytes; }

  std::unique_ptr<Renumbering> numbering;
  double tile_bytes = 0;
  double own_bytes = 0;
};

Status Measure(const VertexStatistics& statistics, GraphKind kind, const TileEncoder& encoder,
               TrialNumbering* candidate) {
  const std::vector<Edge>& sample = statistics.sample;
  const size_t tiles = sample.size() / LoadOptions().tile_arcs + 1;
  uint64_t bytes = 0;
  for (size_t tile = 0; tile < tiles; ++tile) {
    TILEGRAPH_RETURN_IF_ERROR(MeasureTile({sample.data() + tile * sample.size() / tiles,
                                           sample.data() + (tile + 1) * sample.size() / tiles},
                                          candidate->numbering.get(), encoder, &bytes));
  }
  const uint64_t arcs = statistics.out_arcs * StoredDirections(kind).size();
  candidate->tile_bytes =
      static_cast<double>(bytes) * static_cast<double>(arcs) / static_cast<double>(sample.size());
  if (candidate->numbering != nullptr) {
    candidate->own_bytes = static_cast<double>(candidate->numbering->EstimateBytes());
  }
  return Status::OK();
}

// The most popular come first.
std::vector<uint32_t> PopularityClasses(const VertexStatistics& statistics) {
  const uint8_t top = std::ranges::max(statistics.popularity);
  std::vector<uint32_t> classes(statistics.popularity.size());
  std::ranges::transform(statistics.popularity, classes.begin(),
                         [top](uint8_t popularity) { return top - popularity; });
  return classes;
}

}  // namespace

Status MeasureTile(std::vector<Edge> arcs, const Renumbering* numbering, const TileEncoder& encoder,
                   uint64_t* bytes) {
  if (numbering != nullptr) TILEGRAPH_RETURN_IF_ERROR(numbering->Apply(arcs));
  std::string value;
  TILEGRAPH_RETURN_IF_ERROR(encoder.Encode(arcs, &value));
  *bytes += value.size();
  return Status::OK();
}

Status ChooseNumbering(const VertexStatistics& statistics, GraphKind kind,
                       const TileEncoder& encoder, unsigned threads,
                       std::unique_ptr<Renumbering>* choice) {
  TrialNumbering as_it_is;
  TrialNumbering by_rank;
  TrialNumbering by_popularity;
  const auto try_ids = [&] { return Measure(statistics, kind, encoder, &as_it_is); };
  const auto try_rank = [&] {
    by_rank.numbering =
        std::make_unique<Renumbering>(statistics, NumberingKind::kRank, std::vector<uint32_t>());
    return Measure(statistics, kind, encoder, &by_rank);
  };
  const auto try_popularity = [&] {
    by_popularity.numbering = std::make_unique<Renumbering>(statistics, NumberingKind::kPopularity,
                                                            PopularityClasses(statistics));
    return Measure(statistics, kind, encoder, &by_popularity);
  };
  const bool ids_have_gaps =
      statistics.ids.back() - statistics.ids.front() >= statistics.ids.size();
  WorkQueue trials(threads, /*max_bytes=*/0);  // The statistics has set their memory aside.
  const bool has_popularity = !statistics.popularity.empty();
  if (has_popularity) TILEGRAPH_RETURN_IF_ERROR(trials.Submit(0, try_popularity, nullptr));
  if (ids_have_gaps) TILEGRAPH_RETURN_IF_ERROR(trials.Submit(0, try_rank, nullptr));
  TILEGRAPH_RETURN_IF_ERROR(trials.Submit(0, try_ids, nullptr));
  TILEGRAPH_RETURN_IF_ERROR(trials.Drain());

  TrialNumbering best =
      ids_have_gaps ? std::move(by_rank) : TrialNumbering{nullptr, as_it_is.tile_bytes};
  // The gain is measured against the tiles alone, so that the size of the ids does not sway it.
  if (has_popularity && by_popularity.total() < best.total() - kMinGain * best.tile_bytes) {
    best = std::move(by_popularity);
  }
  *choice = best.total() < (1 - kMinGain) * as_it_is.total() ? std::move(best.numbering) : nullptr;
  return Status::OK();
}

}  // namespace tilegraph
