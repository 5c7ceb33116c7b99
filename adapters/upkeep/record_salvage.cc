#include "adapters/upkeep/record_salvage.h"

#include <fmt/core.h>

#include "adapters/upkeep/tile_sweep.h"

namespace tilegraph {

using rocksdb::Status;

RecordSalvage::RecordSalvage(const GraphSnapshot& snapshot, std::vector<std::string>* damage,
                             std::vector<std::string>* missing)
    : snapshot_(snapshot),
      options_(*snapshot.view().options),
      damage_(*damage),
      missing_(*missing) {
  options_.fill_cache = true;  // Else each edge would decode its groups again.
}

Status RecordSalvage::ReadEitherDirection(Edge edge,
                                          std::optional<std::vector<std::string>> columns) {
  const Graph& graph = snapshot_.graph();
  EdgeQuery query{.neighbor = edge.target, .columns = std::move(columns)};
  Status status = graph.GetEdges(options_, edge.source, query, &read_);
  if (!status.IsCorruption()) return status;
  if (reported_.insert(MessageOf(status)).second) damage_.push_back(MessageOf(status));
  if (graph.kind() == GraphKind::kDirectedOutOnly) return status;
  query.direction = Direction::kIn;
  query.neighbor = edge.source;
  return graph.GetEdges(options_, edge.target, query, &read_);
}

Status RecordSalvage::AppendRecordsOfEdge(Edge edge, EdgeTable* records) {
  Status whole = ReadEitherDirection(edge, std::nullopt);
  if (!whole.ok() && !whole.IsCorruption()) return whole;
  // Without its edge keys, an edge's parallel edges cannot be told apart, and become one.
  size_t record_count = whole.ok() ? read_.size() : 1;
  if (!whole.ok() && ReadEitherDirection(edge, std::vector<std::string>()).ok()) {
    record_count = read_.size();
  }
  records->sources.insert(records->sources.end(), record_count, edge.source);
  records->targets.insert(records->targets.end(), record_count, edge.target);
  for (size_t i = 0; i < records->columns.size(); ++i) {
    PropertyColumn& column = records->columns[i];
    const std::string& name = column.property().name;
    Status status = whole.ok() ? whole : ReadEitherDirection(edge, std::vector{name});
    if (!status.ok() && !status.IsCorruption()) return status;
    if (status.ok()) {
      column.AppendRange(read_.columns[whole.ok() ? i : 0], 0, record_count);
      continue;
    }
    for (size_t record = 0; record < record_count; ++record) column.AppendNull();
    if (reported_.insert(name + '\0' + MessageOf(status)).second) {
      missing_.push_back(fmt::format("values of property \"{}\" from edge {} {} on, which are null",
                                     name, edge.source, edge.target));
    }
  }
  return Status::OK();
}

}  // namespace tilegraph
