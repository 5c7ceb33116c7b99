// Counts a graph's tiles as they are stored.

#include "adapters/graph/graph_iterators.h"
#include "adapters/graph/live_scanner.h"
#include "adapters/graph/piece_reader.h"
#include "codec/tile/format1/tile_reader.h"
#include "plugin/exceptions.h"
#include "tilegraph/stats.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

codec::Result CountBaseTile(std::string_view value, TileCounters* counters) {
  codec::TileReader reader;
  TILEGRAPH_RETURN_IF_ERROR(reader.Open({&value, 1}, /*verify_checksums=*/true));
  const codec::Value& tile = reader.tile();
  const auto add_to = [&](TileUsage& usage) {
    ++usage.tiles;
    usage.arcs += tile.body.arcs();
    usage.bytes += value.size();
  };
  add_to(counters->all);
  if (const std::optional<Codec> codec = tile.body.codec()) {
    add_to(counters->by_codec[*codec]);
    codec::TileShape shape;
    TILEGRAPH_RETURN_IF_ERROR(tile.body.Shape(&shape));
    add_to(counters->by_shape[{shape.rows, shape.columns}]);
  }
  std::vector<EdgeChange> changes;
  TILEGRAPH_RETURN_IF_ERROR(reader.NetChanges(&changes));
  counters->pending_changes += changes.size();
  counters->pending_deltas += reader.deltas().size() + (reader.tile_is_stand_in() ? 1 : 0);
  return {};
}

Status CountBaseTiles(const GraphIterators& state, Direction side, TileCounters* counters) {
  TileScanner tiles(state.over_base(), state.base().tiles(side));
  for (bool found = state.base().has_tiles(); found;) {
    const Status status = tiles.Next(&found);
    const codec::Result result = found ? CountBaseTile(tiles.value(), counters) : codec::Result();
    if (status.ok() && result.ok()) continue;
    const IteratorReader keys(state.over_base());
    const std::string place = PieceReader(state.base(), keys).Describe(side, tiles.span());
    return status.ok() ? ToStatus(result, place) : WithContext(status, place);
  }
  return Status::OK();
}

Status CountLiveTiles(const GraphIterators& state, const LiveLayout& layout,
                      TileCounters* counters) {
  std::vector<codec::RecordChange> changes;
  const auto count = [&](const TileScanner& tiles, const codec::LiveTile& tile) {
    uint64_t operands = 0;
    uint64_t with_repeats = 0;
    TILEGRAPH_RETURN_IF_ERROR(tile.Count(state.base().epoch(), &operands, &with_repeats));
    changes.clear();
    TILEGRAPH_RETURN_IF_ERROR(tile.ReadRecords(state.base().epoch(), {}, kAllCells.last, &changes));
    codec::KeepNetChanges(&changes);
    if (changes.empty()) return codec::Result();
    ++counters->all.tiles;
    counters->all.bytes += tiles.value().size();
    counters->pending_deltas += operands;
    for (std::span<const codec::RecordChange> rest = changes; !rest.empty();) {
      codec::TakeFirstArc(&rest);
      ++counters->pending_changes;
    }
    return codec::Result();
  };
  return ForEachLiveTile(layout, state.over_live(), count);
}

// Of the base's values from the first of `part` up to the key `end`.
Status CountBytes(const GraphIterators& state, BasePart part, std::string_view end,
                  uint64_t* bytes) {
  rocksdb::Iterator* const value = state.over_base();
  SeekAfresh(value, BaseKey(state.base().graph(), state.base().epoch(), part));
  for (; value->Valid() && value->key().ToStringView() < end; value->Next()) {
    *bytes += value->value().size();
  }
  return WithContext(value->status(), DescribeGraph(state.base().graph()));
}

Status CountAll(const GraphImpl& graph, const GraphIterators& state, TileCounters* counters) {
  TILEGRAPH_RETURN_IF_ERROR(state.status());
  for (const Direction side : StoredDirections(graph.kind())) {
    TILEGRAPH_RETURN_IF_ERROR(CountBaseTiles(state, side, counters));
    for (const LiveLayout& layout : state.base().live_layouts(side)) {
      TILEGRAPH_RETURN_IF_ERROR(CountLiveTiles(state, layout, counters));
    }
  }
  const Base& base = state.base();
  counters->folds = base.descriptor().base.folds;
  if (const codec::Numbering* numbering = base.numbering()) {
    counters->numbering = static_cast<VertexNumbering>(numbering->directory().kind);
    counters->numbering_memory_bytes = numbering->MemoryBytes();
    TILEGRAPH_RETURN_IF_ERROR(CountBytes(state, BasePart::kNumbering,
                                         BaseKey(base.graph(), base.epoch(), BasePart::kNamePage),
                                         &counters->numbering_bytes));
  }
  if (base.descriptor().base.names == 0) return Status::OK();
  return CountBytes(state, BasePart::kNamePage,
                    BaseKey(base.graph(), base.epoch(), BasePart::kRecordDirectory),
                    &counters->name_bytes);
}

}  // namespace

Status CountTiles(const Graph& graph, const ReadView& view, TileCounters* counters) {
  *counters = {};
  const GraphImpl& impl = GraphImpl::Of(graph);
  return CatchExceptionsAsStatus(
      [&] { return CountAll(impl, GraphIterators(impl, view), counters); });
}

}  // namespace tilegraph
