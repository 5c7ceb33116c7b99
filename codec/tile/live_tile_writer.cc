// Writes the operands of live tiles, and joins them.

#include <algorithm>
#include <cassert>

#include "codec/checksum.h"
#include "codec/tile/changes.h"
#include "codec/tile/live_format.h"

namespace tilegraph::codec {
namespace {

template <typename Change>
struct Layer {
  std::vector<Change> changes;
  uint64_t mark = 0;  // The epoch of the mark behind them, or 0 for none.
};

struct SurveyVisitor {
  void OnChange(const EdgeChange& /*change*/) {}
  Result OnBody(const Body& /*body*/, ChangeType /*type*/) { return {}; }
  Result OnRecord(const RecordChange& /*change*/) { return OnRecordBody({}); }
  Result OnRecordBody(std::string_view /*body*/) {
    has_records = true;
    return {};
  }
  void OnMark(uint64_t /*mark*/) {}
  void OnValueEnd(uint64_t cut) { max_cut = std::max(max_cut, cut); }

  uint64_t max_cut = 0;
  bool has_records = false;
};

// Leaves a last layer without a mark.
template <typename Change>
struct LayerVisitor {
  static constexpr bool kHasRecords = std::is_same_v<Change, RecordChange>;

  void OnChange(const EdgeChange& change) {
    if constexpr (kHasRecords) {
      layers.back().changes.push_back(ToRecordChange(change));
    } else {
      layers.back().changes.push_back(change);
    }
  }
  Result OnBody(const Body& body, ChangeType type) {
    return WalkBody(body, type, 0, kMaxVertexId, this);
  }
  Result OnRecord([[maybe_unused]] const RecordChange& change) {
    if constexpr (kHasRecords) layers.back().changes.push_back(change);
    return {};
  }
  Result OnRecordBody(std::string_view body) { return WalkRecordBody(body, {}, kLastArc, this); }
  void OnMark(uint64_t mark) {
    if (mark <= cut) {
      layers.assign(1, {});
    } else if (layers.size() > 1 && layers[layers.size() - 2].mark == mark) {
      // A fold that failed has tried again. Its first mark no longer divides anything.
      std::vector<Change>& older = layers[layers.size() - 2].changes;
      older.insert(older.end(), layers.back().changes.begin(), layers.back().changes.end());
      layers.pop_back();
    }
    layers.back().mark = mark;
    layers.emplace_back();
  }
  void OnValueEnd(uint64_t /*cut*/) {}

  uint64_t cut;
  std::vector<Layer<Change>> layers{1};
};

// The changes of each layer are still in the order of time.
template <typename Change>
Result ReadLayers(std::span<const std::string_view> values, uint64_t cut, bool is_oldest,
                  std::vector<Layer<Change>>* layers) {
  LayerVisitor<Change> visitor{cut};
  TILEGRAPH_RETURN_IF_ERROR(WalkLiveValues(values, &visitor));
  *layers = std::move(visitor.layers);
  if (layers->back().changes.empty()) layers->pop_back();
  const auto has_changes = [](const Layer<Change>& layer) { return !layer.changes.empty(); };
  if (is_oldest) layers->erase(layers->begin(), std::ranges::find_if(*layers, has_changes));
  return {};
}

// `put_layers()` appends them.
template <typename PutLayers>
void PutLiveValue(char tag, uint64_t cut, PutLayers put_layers, std::string* out) {
  const size_t start = out->size();
  out->push_back(tag);
  PutVarint(cut, out);
  put_layers();
  PutShortChecksum(start, out);
}

void PutLayer(std::span<const EdgeChange> changes, Codec codec, uint64_t mark, std::string* out) {
  PutAddsAndRemoves(changes, codec, out);
  PutVarint(mark, out);
}

void PutLayer(std::span<const RecordChange> changes, uint64_t mark, std::string* out) {
  std::string body;
  EncodeRecordBody(changes, &body);
  PutSized(body, out);
  PutVarint(mark, out);
}

}  // namespace

char* WriteListedChange(const EdgeChange& change, char* out) {
  constexpr VertexId kMinWideId = VertexId{1} << 56;  // Its varint would take 9 bytes.
  const auto [source, target] = change.edge;
  const bool is_add = change.type == ChangeType::kAdd;
  if ((source | target) < kMinWideId) {
    *out++ = is_add ? kLiveAddTag : kLiveRemoveTag;
    return WriteVarint(target, WriteVarint(source, out));
  }
  *out++ = is_add ? kWideAddTag : kWideRemoveTag;
  std::memcpy(out, &change.edge, sizeof change.edge);
  return out + sizeof change.edge;
}

void AppendListedChange(const RecordChange& change, std::string* out) {
  constexpr char kTags[] = {kRemoveArcTag, kLiveAddTag, kRemoveKeyTag, kPutTag};
  char bytes[1 + 4 * kMaxVarintBytes] = {kTags[static_cast<size_t>(change.operation)]};
  char* end = WriteVarint(change.edge.target, WriteVarint(change.edge.source, bytes + 1));
  if (bytes[0] >= kRemoveKeyTag) end = WriteVarint(Zigzag(static_cast<uint64_t>(change.key)), end);
  if (bytes[0] == kPutTag) end = WriteVarint(change.values.size(), end);
  out->append(bytes, static_cast<size_t>(end - bytes)).append(change.values);
}

void EncodeLiveChanges(std::span<const EdgeChange> changes, Codec codec, std::string* out) {
  assert(!changes.empty());
  if (changes.size() == 1) {
    // Never the wide form: a merge of format-2 tiles must stay readable by their release.
    out->push_back(changes[0].type == ChangeType::kAdd ? kLiveAddTag : kLiveRemoveTag);
    PutVarint(changes[0].edge.source, out);
    PutVarint(changes[0].edge.target, out);
    return;
  }
  PutLiveValue(
      kLiveTag, /*cut=*/0, [&] { PutLayer(changes, codec, /*mark=*/0, out); }, out);
}

void EncodeLiveChanges(std::span<const RecordChange> net_changes, std::string* out) {
  PutLiveValue(
      kLiveRecordsTag, /*cut=*/0, [&] { PutLayer(net_changes, /*mark=*/0, out); }, out);
}

void EncodeMark(uint64_t epoch, std::string* out) {
  assert(epoch > 0);
  PutLiveValue(
      kLiveTag, /*cut=*/0, [&] { PutLayer({}, Codec::kRaw, epoch, out); }, out);
}

void EncodeCut(uint64_t epoch, std::string* out) {
  PutLiveValue(
      kLiveTag, epoch, [] {}, out);
}

Result LiveTile::Join(bool is_oldest, const std::function<Codec(uint64_t)>& choose,
                      std::string* out) const {
  SurveyVisitor survey;
  TILEGRAPH_RETURN_IF_ERROR(WalkLiveValues(values_, &survey));
  const uint64_t cut = is_oldest ? 0 : survey.max_cut;
  if (survey.has_records) {
    std::vector<Layer<RecordChange>> layers;
    TILEGRAPH_RETURN_IF_ERROR(ReadLayers(values_, survey.max_cut, is_oldest, &layers));
    const auto put_layers = [&] {
      for (auto& [changes, mark] : layers) {
        KeepNetChanges(&changes);
        PutLayer(changes, mark, out);
      }
    };
    PutLiveValue(layers.empty() ? kLiveTag : kLiveRecordsTag, cut, put_layers, out);
    return {};
  }
  std::vector<Layer<EdgeChange>> layers;
  TILEGRAPH_RETURN_IF_ERROR(ReadLayers(values_, survey.max_cut, is_oldest, &layers));
  for (Layer<EdgeChange>& layer : layers) KeepLatestChanges(&layer.changes);
  if (cut == 0 && layers.size() == 1 && layers[0].mark == 0) {
    EncodeLiveChanges(layers[0].changes, choose(layers[0].changes.size()), out);
    return {};
  }
  const auto put_layers = [&] {
    for (const auto& [changes, mark] : layers) PutLayer(changes, choose(changes.size()), mark, out);
  };
  PutLiveValue(kLiveTag, cut, put_layers, out);
  return {};
}

}  // namespace tilegraph::codec
