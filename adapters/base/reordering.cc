#include "adapters/base/reordering.h"

#include <numeric>

#include "adapters/graph/piece_reader.h"
#include "codec/numbering/bisection.h"

namespace tilegraph {
namespace {

using codec::NumberingKind;
using codec::RankGraph;
using rocksdb::Status;

Status ReadRankGraph(const VertexStatistics& statistics, ArcSource* source, RankGraph* graph) {
  graph->row_starts.assign(statistics.ids.size() + 1, 0);
  graph->targets.reserve(statistics.out_arcs);
  ArcRun arcs;
  TILEGRAPH_RETURN_IF_ERROR(source->Scan(Direction::kOut, &arcs));
  TILEGRAPH_RETURN_IF_ERROR(ForEachBatch(arcs.get(), [&](std::span<const Edge> batch) {
    for (const Edge& arc : batch) {
      const uint32_t row_end = statistics.FindRank(arc.source);
      const uint32_t target = statistics.FindRank(arc.target);
      if (row_end == 0 || target == 0) return ChangedWhileRead();
      ++graph->row_starts[row_end];
      graph->targets.push_back(target - 1);
    }
    return Status::OK();
  }));
  std::partial_sum(graph->row_starts.begin(), graph->row_starts.end(), graph->row_starts.begin());
  return Status::OK();
}

// The statistics's sample is in the order of ids, so this cuts tiles of its own, and codes many.
Status MeasureInOrder(const VertexStatistics& statistics, const RankGraph& graph,
                      const Renumbering* numbering, const TileEncoder& encoder, size_t sides,
                      double* total) {
  constexpr uint64_t kSampleTiles = 512;
  const uint64_t tile_arcs = LoadOptions().tile_arcs;
  std::vector<uint32_t> order(graph.vertices());
  for (uint32_t rank = 0; rank < order.size(); ++rank) {
    const bool moved = numbering != nullptr && !numbering->keeps_row_order();
    order[moved ? numbering->numbers()[rank] : rank] = rank;
  }
  const uint64_t stride = statistics.out_arcs / tile_arcs / kSampleTiles + 1;
  uint64_t passed = 0;
  uint64_t sampled = 0;
  uint64_t bytes = 0;
  std::vector<Edge> tile;
  for (const uint32_t rank : order) {
    std::span<const uint32_t> row = graph.Row(rank);
    if (std::exchange(passed, passed + row.size()) / tile_arcs % stride == 0) {
      for (const uint32_t target : row.first(std::min(row.size(), 8 * tile_arcs))) {
        tile.push_back({statistics.ids[rank], statistics.ids[target]});
      }
    }
    const bool at_end = passed == statistics.out_arcs || passed / tile_arcs % stride != 0;
    if (tile.empty() || (tile.size() < tile_arcs && !at_end)) continue;
    sampled += tile.size();
    TILEGRAPH_RETURN_IF_ERROR(MeasureTile(std::exchange(tile, {}), numbering, encoder, &bytes));
  }
  *total = static_cast<double>(bytes * sides) * static_cast<double>(statistics.out_arcs) /
               static_cast<double>(sampled) +
           static_cast<double>(numbering == nullptr ? 0 : numbering->EstimateBytes());
  return Status::OK();
}

// Renumbers the classes that are in use from 0 on.
void CloseGaps(uint32_t class_count, std::vector<uint32_t>* classes) {
  std::vector<uint32_t> places(class_count);
  for (const uint32_t leaf : *classes) places[leaf] = 1;
  std::exclusive_scan(places.begin(), places.end(), places.begin(), uint32_t{0});
  for (uint32_t& leaf : *classes) leaf = places[leaf];
}

}  // namespace

Status TryBisection(const VertexStatistics& statistics, GraphKind kind, const LoadOptions& options,
                    const TileEncoder& encoder, ArcSource* source,
                    std::unique_ptr<Renumbering>* choice) {
  RankGraph graph;
  graph.symmetric = kind == GraphKind::kUndirected;
  if (codec::BisectionBytes(statistics.ids.size(), statistics.out_arcs, graph.symmetric,
                            options.threads) > statistics.spare_bytes) {
    return Status::OK();
  }
  TILEGRAPH_RETURN_IF_ERROR(ReadRankGraph(statistics, source, &graph));
  Status status;
  const auto go_on = [&](uint64_t done, uint64_t total) {
    if (options.progress) status = options.progress("reordering", done, total);
    return status.ok();
  };
  std::vector<uint32_t> leaves;
  if (!codec::Bisect(graph, options.threads, go_on, &leaves)) return status;
  auto bisected =
      std::make_unique<Renumbering>(statistics, NumberingKind::kBisection, std::move(leaves));
  const size_t sides = StoredDirections(kind).size();
  double with = 0;
  double without = 0;
  TILEGRAPH_RETURN_IF_ERROR(
      MeasureInOrder(statistics, graph, bisected.get(), encoder, sides, &with));
  TILEGRAPH_RETURN_IF_ERROR(
      MeasureInOrder(statistics, graph, choice->get(), encoder, sides, &without));
  // Scans are slower in this order, so it has to save more than a trifle.
  if (with < 0.99 * without) *choice = std::move(bisected);
  return Status::OK();
}

Status KeepBisection(const VertexStatistics& statistics, const Base& old, const KeySource& keys,
                     std::unique_ptr<Renumbering>* choice) {
  const codec::NumberingDirectory& directory = old.numbering()->directory();
  std::vector<uint32_t> classes(statistics.ids.size(), directory.class_count);
  std::vector<VertexId> ids(codec::kPieceRanks);
  std::vector<uint32_t> leaves(codec::kPieceRanks);
  PieceReader pieces(old, keys);
  std::string bytes;
  for (size_t piece = 0; piece < directory.pieces.size(); ++piece) {
    codec::Result result = pieces.Fetch(piece, &bytes);
    if (result.ok()) result = directory.DecodePiece(piece, bytes, ids.data(), leaves.data());
    if (!result.ok()) return pieces.Explain(result);
    for (uint32_t i = 0; i < directory.RanksIn(piece); ++i) {
      if (const uint32_t found = statistics.FindRank(ids[i]); found != 0)
        classes[found - 1] = leaves[i];
    }
  }
  CloseGaps(directory.class_count + 1, &classes);
  *choice =
      std::make_unique<Renumbering>(statistics, NumberingKind::kBisection, std::move(classes));
  return Status::OK();
}

}  // namespace tilegraph
