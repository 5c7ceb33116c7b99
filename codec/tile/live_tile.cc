#include "codec/tile/live_tile.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "codec/checksum.h"
#include "codec/tile/changes.h"
#include "codec/tile/live_format.h"

namespace tilegraph::codec {
namespace {

template <typename Visitor>
Result VisitEffectOnArc(const RecordChange& change, Visitor* visitor) {
  const std::optional<ChangeType> effect = GetEffectOnArc({&change, 1});
  if (!effect) {
    return Result::Corrupt(
        fmt::format("it removes the edge key {} of arc {} {} from a graph without an edge key",
                    change.key, change.edge.source, change.edge.target));
  }
  visitor->OnChange({change.edge, *effect});
  return {};
}

struct RowVisitor {
  void OnChange(const EdgeChange& change) const {
    if (change.edge.source == window->source) changes->push_back(change);
  }
  Result OnBody(const Body& body, ChangeType type) {
    targets.clear();
    TILEGRAPH_RETURN_IF_ERROR(body.ReadRow(*window, &targets));
    if (targets.size() >= window->limit) window->last = targets.back();
    for (const VertexId target : targets) changes->push_back({{window->source, target}, type});
    return {};
  }
  Result OnRecord(const RecordChange& change) { return VisitEffectOnArc(change, this); }
  Result OnRecordBody(std::string_view body) {
    return WalkRecordBody(body, {window->source, window->first}, {window->source, window->last},
                          this);
  }
  void OnMark(uint64_t mark) const {
    if (mark <= epoch) changes->clear();
  }
  void OnValueEnd(uint64_t /*cut*/) {}

  uint64_t epoch;
  RowWindow* window;
  std::vector<EdgeChange>* changes;
  std::vector<VertexId> targets = {};
};

struct RowListVisitor {
  void OnChange(const EdgeChange& change) const { AddRow(change.edge.source); }
  Result OnBody(const Body& body, ChangeType type) {
    return WalkBody(body, type, 0, kMaxVertexId, this);
  }
  Result OnRecord(const RecordChange& change) const {
    AddRow(change.edge.source);
    return {};
  }
  Result OnRecordBody(std::string_view body) { return WalkRecordBody(body, {}, kLastArc, this); }
  void OnMark(uint64_t mark) {
    has_mark = true;
    if (mark <= epoch) rows->clear();
  }
  void OnValueEnd(uint64_t cut) { has_mark = has_mark || cut != 0; }

  void AddRow(VertexId row) const {
    if (rows->empty() || rows->back() != row) rows->push_back(row);
  }

  uint64_t epoch;
  std::vector<VertexId>* rows;
  bool has_mark = false;
};

struct TileVisitor {
  void OnChange(const EdgeChange& change) const {
    if (first <= change.edge.source && change.edge.source <= last) changes->push_back(change);
  }
  Result OnBody(const Body& body, ChangeType type) {
    return WalkBody(body, type, first, last, this);
  }
  Result OnRecord(const RecordChange& change) {
    has_met_records = has_met_records || change.operation == RecordOperation::kPut;
    return VisitEffectOnArc(change, this);
  }
  Result OnRecordBody(std::string_view body) {
    return WalkRecordBody(body, {first, 0}, {last, kMaxVertexId}, this);
  }
  void OnMark(uint64_t mark) const {
    if (mark <= epoch) changes->clear();
  }
  void OnValueEnd(uint64_t /*cut*/) {}

  uint64_t epoch;
  VertexId first;
  VertexId last;
  std::vector<EdgeChange>* changes;
  bool has_met_records = false;
};

struct CountingVisitor {
  void OnChange(const EdgeChange& /*change*/) {
    ++changes;
    value_has_changes = true;
  }
  Result OnBody(const Body& body, ChangeType /*type*/) {
    changes += body.arcs();
    value_has_changes = true;
    return {};
  }
  Result OnRecord(const RecordChange& /*change*/) {
    OnChange({});
    return {};
  }
  Result OnRecordBody(std::string_view body) { return WalkRecordBody(body, {}, kLastArc, this); }
  void OnMark(uint64_t mark) {
    if (mark <= epoch) *this = {epoch};
  }
  void OnValueEnd(uint64_t /*cut*/) { operands += std::exchange(value_has_changes, false) ? 1 : 0; }

  uint64_t epoch;
  uint64_t operands = 0;
  uint64_t changes = 0;
  bool value_has_changes = false;
};

struct RecordVisitor {
  void OnChange(const EdgeChange& change) const { Add(ToRecordChange(change)); }
  Result OnBody(const Body& body, ChangeType type) {
    return WalkBody(body, type, first.source, last.source, this);
  }
  Result OnRecord(const RecordChange& change) const {
    Add(change);
    return {};
  }
  Result OnRecordBody(std::string_view body) const {
    return DecodeRecordBody(body, first, last, changes);
  }
  void OnMark(uint64_t mark) const {
    if (mark <= epoch) changes->resize(initial_size);
  }
  void OnValueEnd(uint64_t /*cut*/) {}

  void Add(const RecordChange& change) const {
    if (first <= change.edge && change.edge <= last) changes->push_back(change);
  }

  uint64_t epoch;
  Edge first;
  Edge last;
  std::vector<RecordChange>* changes;
  size_t initial_size = changes->size();
};

}  // namespace

bool HasCut(std::string_view operand) {
  return operand.size() > 1 && (operand[0] == kLiveTag || operand[0] == kLiveRecordsTag) &&
         operand[1] != 0;
}

Result GetChangedRows(std::string_view operand, std::vector<VertexId>* rows, bool* has_mark) {
  rows->clear();
  RowListVisitor visitor{/*epoch=*/0, rows};
  Result result = WalkLiveValues({&operand, 1}, &visitor);
  *has_mark = visitor.has_mark;
  return result;
}

bool IsEmptyLiveTile(std::string_view value) {
  return value.size() == 2 + sizeof(uint32_t) && value[0] == kLiveTag && value[1] == 0 &&
         StripShortChecksum(&value);
}

Result LiveTile::Open(std::span<const std::string_view> values, bool verify_checksums) {
  TILEGRAPH_RETURN_IF_ERROR(Unbundle(&values, &unbundled_, &verify_checksums));
  values_ = values;
  if (!verify_checksums) return {};
  for (std::string_view value : values) {
    if ((value.starts_with(kLiveTag) || value.starts_with(kLiveRecordsTag)) &&
        !StripShortChecksum(&value)) {
      return Result::Corrupt("live tile checksum mismatch");
    }
  }
  return {};
}

Result LiveTile::ReadRow(uint64_t epoch, RowWindow* window,
                         std::vector<EdgeChange>* changes) const {
  changes->clear();
  RowVisitor visitor{epoch, window, changes};
  TILEGRAPH_RETURN_IF_ERROR(WalkLiveValues(values_, &visitor));
  std::erase_if(*changes, [window](const EdgeChange& change) {
    return change.edge.target < window->first || change.edge.target > window->last;
  });
  KeepLatestChanges(changes);
  return {};
}

Result LiveTile::ReadInOrderOfTime(uint64_t epoch, VertexId first, VertexId last,
                                   std::vector<EdgeChange>* changes) const {
  changes->clear();
  TileVisitor visitor{epoch, first, last, changes};
  Result result = WalkLiveValues(values_, &visitor);
  has_met_records_ = visitor.has_met_records;
  return result;
}

Result LiveTile::ReadAll(uint64_t epoch, std::vector<EdgeChange>* changes) const {
  TILEGRAPH_RETURN_IF_ERROR(ReadInOrderOfTime(epoch, 0, kMaxVertexId, changes));
  KeepLatestChanges(changes);
  return {};
}

Result LiveTile::ReadRows(uint64_t epoch, VertexId first, VertexId last,
                          std::vector<EdgeChange>* changes) const {
  TILEGRAPH_RETURN_IF_ERROR(ReadInOrderOfTime(epoch, first, last, changes));
  RemoveOverriddenChanges(changes);
  return {};
}

Result LiveTile::Count(uint64_t epoch, uint64_t* operands, uint64_t* changes) const {
  CountingVisitor visitor{epoch};
  TILEGRAPH_RETURN_IF_ERROR(WalkLiveValues(values_, &visitor));
  *operands = visitor.operands;
  *changes = visitor.changes;
  return {};
}

Result LiveTile::ReadRecords(uint64_t epoch, Edge first, Edge last,
                             std::vector<RecordChange>* changes) const {
  RecordVisitor visitor{epoch, first, last, changes};
  return WalkLiveValues(values_, &visitor);
}

Result LiveTile::ReadChangedRows(uint64_t epoch, std::vector<VertexId>* rows) const {
  RowListVisitor visitor{epoch, rows};
  return WalkLiveValues(values_, &visitor);
}

}  // namespace tilegraph::codec
