#include "codec/tile/format1/tile_reader.h"

#include <algorithm>

#include "codec/tile/changes.h"

namespace tilegraph::codec {
namespace {

Result ParseDelta(std::string_view bytes, Value* delta) {
  TILEGRAPH_RETURN_IF_ERROR(delta->Parse(bytes));
  return delta->type == ValueType::kTile ? Result::Corrupt("a tile stands among deltas") : Result();
}

// Appends the row's targets, and lowers window->last if the limit cut them short.
Result ReadAndNarrow(const Body& body, RowWindow* window, std::vector<VertexId>* targets) {
  const size_t before = targets->size();
  TILEGRAPH_RETURN_IF_ERROR(body.ReadRow(*window, targets));
  if (targets->size() - before >= window->limit) window->last = targets->back();
  return {};
}

// Gathers the changes to one row, in the order of time.
class RowChanges {
 public:
  explicit RowChanges(RowWindow* window) : window_(window) {}

  Result Add(const Value& value) {
    TILEGRAPH_RETURN_IF_ERROR(Add(value.adds, ChangeType::kAdd));
    return Add(value.removes, ChangeType::kRemove);
  }

  Result Add(std::span<const std::string_view> deltas) {
    for (const std::string_view bytes : deltas) {
      if (EdgeChange change{}; ParseSingleChange(bytes, &change)) {
        if (change.edge.source == window_->source) changes_.push_back(change);
        continue;
      }
      Value delta;
      TILEGRAPH_RETURN_IF_ERROR(ParseDelta(bytes, &delta));
      TILEGRAPH_RETURN_IF_ERROR(Add(delta));
    }
    return {};
  }

  // The latest change of each arc in the window, ascending.
  std::vector<EdgeChange>& Net() {
    std::erase_if(changes_, [this](const EdgeChange& change) {
      return change.edge.target < window_->first || change.edge.target > window_->last;
    });
    KeepLatestChanges(&changes_);
    return changes_;
  }

 private:
  Result Add(const Body& body, ChangeType type) {
    targets_.clear();
    TILEGRAPH_RETURN_IF_ERROR(ReadAndNarrow(body, window_, &targets_));
    for (const VertexId target : targets_) changes_.push_back({{window_->source, target}, type});
    return {};
  }

  RowWindow* const window_;
  std::vector<VertexId> targets_;
  std::vector<EdgeChange> changes_;
};

// Sets `decided` if the value adds or removes the arc.
Result FindChange(const Value& value, Edge arc, bool* decided, bool* present) {
  TILEGRAPH_RETURN_IF_ERROR(value.adds.Contains(arc, present));
  *decided = *present;
  return *decided ? Result() : value.removes.Contains(arc, decided);
}

}  // namespace

Result TileReader::Open(std::span<const std::string_view> values, bool verify_checksums) {
  TILEGRAPH_RETURN_IF_ERROR(Unbundle(&values, &unbundled_, &verify_checksums));
  if (verify_checksums) {
    for (const std::string_view value : values) TILEGRAPH_RETURN_IF_ERROR(VerifyChecksum(value));
  }
  if (values.empty()) return {};
  TILEGRAPH_RETURN_IF_ERROR(tile_.Parse(values[0]));
  if (tile_.is_single()) {
    tile_ = {};
    deltas_ = values;
    return {};
  }
  if (tile_.type == ValueType::kDelta) {
    // With nothing under it, a delta's adds are the whole tile and its removes do nothing.
    tile_is_stand_in_ = true;
    tile_.type = ValueType::kTile;
    tile_.body = tile_.adds;
    tile_.adds = tile_.removes = {};
  }
  deltas_ = values.subspan(1);
  return {};
}

Result TileReader::ReadRow(RowWindow* window, std::vector<VertexId>* targets) const {
  targets->clear();
  TILEGRAPH_RETURN_IF_ERROR(ReadAndNarrow(tile_.body, window, targets));
  if (deltas_.empty() && tile_.adds.empty() && tile_.removes.empty()) return {};
  RowChanges changes(window);
  TILEGRAPH_RETURN_IF_ERROR(changes.Add(tile_));
  TILEGRAPH_RETURN_IF_ERROR(changes.Add(deltas_));
  while (!targets->empty() && targets->back() > window->last) targets->pop_back();
  ApplyChanges(
      changes.Net(), [](Edge arc) { return arc.target; }, targets);
  return {};
}

Result TileReader::Contains(Edge arc, bool* present) const {
  bool decided = false;
  for (auto bytes = deltas_.rbegin(); bytes != deltas_.rend(); ++bytes) {
    if (EdgeChange change{}; ParseSingleChange(*bytes, &change)) {
      decided = change.edge == arc;
      *present = change.type == ChangeType::kAdd;
    } else {
      Value delta;
      TILEGRAPH_RETURN_IF_ERROR(ParseDelta(*bytes, &delta));
      TILEGRAPH_RETURN_IF_ERROR(FindChange(delta, arc, &decided, present));
    }
    if (decided) return {};
  }
  TILEGRAPH_RETURN_IF_ERROR(FindChange(tile_, arc, &decided, present));
  return decided ? Result() : tile_.body.Contains(arc, present);
}

Result TileReader::Degree(VertexId source, uint64_t* degree) const {
  uint64_t added = 0;
  uint64_t removed = 0;
  TILEGRAPH_RETURN_IF_ERROR(tile_.body.Degree(source, degree));
  TILEGRAPH_RETURN_IF_ERROR(tile_.adds.Degree(source, &added));
  TILEGRAPH_RETURN_IF_ERROR(tile_.removes.Degree(source, &removed));
  if (deltas_.empty() && added == 0 && removed == 0) return {};
  RowWindow row{.source = source};
  RowChanges newer(&row);
  TILEGRAPH_RETURN_IF_ERROR(newer.Add(deltas_));
  if (!newer.Net().empty() || added + removed <= kMaxBlindChanges) {
    // Changes are written blind, so only the body can tell which of them count.
    added = removed = 0;
    RowChanges all(&row);
    TILEGRAPH_RETURN_IF_ERROR(all.Add(tile_));
    TILEGRAPH_RETURN_IF_ERROR(all.Add(deltas_));
    std::vector<EdgeChange>& changes = all.Net();
    TILEGRAPH_RETURN_IF_ERROR(tile_.body.DropIdleChanges(&changes));
    for (const EdgeChange& change : changes) ++(change.type == ChangeType::kAdd ? added : removed);
  }
  if (removed > *degree) return Result::Corrupt("a tile's tail removes arcs that it lacks");
  *degree += added - removed;
  return {};
}

Result TileReader::NetChanges(std::vector<EdgeChange>* changes) const {
  changes->clear();
  TILEGRAPH_RETURN_IF_ERROR(tile_.AppendChanges(changes));
  return JoinDeltas(deltas_, changes);
}

Result TileReader::Decode(std::vector<Edge>* arcs) const {
  arcs->clear();
  std::vector<EdgeChange> changes;
  TILEGRAPH_RETURN_IF_ERROR(tile_.body.Decode(arcs));
  TILEGRAPH_RETURN_IF_ERROR(NetChanges(&changes));
  ApplyChanges(changes, arcs);
  return {};
}

Result JoinDeltas(std::span<const std::string_view> deltas, std::vector<EdgeChange>* changes) {
  for (const std::string_view bytes : deltas) {
    Value delta;
    TILEGRAPH_RETURN_IF_ERROR(ParseDelta(bytes, &delta));
    TILEGRAPH_RETURN_IF_ERROR(delta.AppendChanges(changes));
  }
  KeepLatestChanges(changes);
  return {};
}

}  // namespace tilegraph::codec
