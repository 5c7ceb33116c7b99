#include "tests/reference/decoder/graph.h"

#include "tests/reference/decoder/bytes.h"
#include "tests/reference/decoder/modes.h"
#include "tests/reference/decoder/names.h"
#include "tests/reference/decoder/tile_bounds.h"

namespace tilegraph::reference {
namespace {

// The byte of a key that follows the graph's name and its zero.
enum KeySection : uint8_t {
  kBaseKeys = 1,
  kIdByName = 2,
  kNameById = 3,
  kDescriptorKey = 4,
  kEdgeKeyFormat = 5,
  kHostKeys = 6,
  kFormat2LiveKeys = 8,
  kLiveKeys = 10,
  kErasedNames = 11,
  kNameBuckets = 12,
};

// The byte of a base's key that follows the epoch. 0 and 1 are the sides.
enum BasePart : uint8_t {
  kBoundsKey = 2,
  kNumberingDirectory = 4,
  kNumberingPieces = 5,
  kNamePages = 6,
  kNameIndexPieces = 7,
  kNameDirectory = 8,
  kRecordDirectories = 9,
  kRecordPages = 10,
};

// The keys that start with some prefix, less that prefix.
class Keys {
 public:
  explicit Keys(ColumnFamily entries) : entries_(std::move(entries)) {}

  const ColumnFamily& entries() const { return entries_; }

  Keys UnderPrefix(const std::string& prefix) const {
    ColumnFamily found;
    for (auto entry = entries_.lower_bound(prefix);
         entry != entries_.end() && entry->first.starts_with(prefix); ++entry) {
      found[entry->first.substr(prefix.size())] = entry->second;
    }
    return Keys(std::move(found));
  }

  Keys Under(uint8_t byte) const { return UnderPrefix(std::string(1, static_cast<char>(byte))); }

  Keys UnderOrdered(uint64_t number) const {
    std::string bytes;
    for (; number != 0; number /= 256) bytes.insert(bytes.begin(), static_cast<char>(number % 256));
    return UnderPrefix(static_cast<char>(bytes.size()) + bytes);
  }

  bool HasValue() const { return entries_.contains(""); }

  // That of the key which is the prefix itself.
  std::string Value() const {
    Check(HasValue() && entries_.at("").size() == 1, "a key is missing or has merge operands");
    return entries_.at("").front();
  }

  // Those of the keys that go on with the ordered numbers 0, 1, 2 and so on.
  std::vector<std::string> NumberedValues() const {
    std::vector<std::string> values(entries_.size());
    for (size_t n = 0; n < values.size(); ++n) values[n] = UnderOrdered(n).Value();
    return values;
  }

 private:
  ColumnFamily entries_;
};

uint8_t SidesOf(const Descriptor& descriptor) {
  return descriptor.kind == Descriptor::kDirected ? 2 : 1;
}

std::array<Ranges, 2> ReadBounds(const Keys& base, const Descriptor& descriptor) {
  if (!descriptor.bounds_hash.has_value()) {
    const Ranges all_grid{{Arc{0, 0}, RangeType::kGrid}};
    return {all_grid, all_grid};
  }
  const std::string value = base.Under(kBoundsKey).Value();
  Check(Hash(value) == descriptor.bounds_hash, "the tile bounds have another hash");
  return DecodeTileBounds(value);
}

// The cells of one side of a base, in the base's own rows and columns.
std::set<Arc> ReadBaseSide(const Keys& tiles, const Ranges& ranges, unsigned grid) {
  std::set<Arc> starts;
  std::set<Arc> cells;
  for (const auto& [key, values] : tiles.entries()) {
    ByteReader input(key);
    const Arc start{input.Ordered(), input.AtEnd() ? 0 : input.Ordered()};
    input.CheckEnd();
    Check(StartOfTile(ranges, grid, start) == start, "a key is not the start of a tile");
    starts.insert(start);
    for (const Arc& cell : DecodeBaseTile(values)) {
      Check(StartOfTile(ranges, grid, cell) == start, "an arc lies outside its tile");
      cells.insert(cell);
    }
  }
  for (const auto& [start, type] : ranges) {
    Check(type == RangeType::kGrid || starts.contains(start), "a tile is missing");
  }
  return cells;
}

void ReadBase(const Keys& base, Graph* graph) {
  const Descriptor& descriptor = graph->descriptor;
  if (!descriptor.bounds_hash.has_value() && !descriptor.grid.has_value()) return;
  if (descriptor.has_numbering) {
    graph->numbering = DecodeNumbering(base.Under(kNumberingDirectory).Value(),
                                       base.Under(kNumberingPieces).NumberedValues());
    Mode("graph: kind of numbering", graph->numbering->kind - Numbering::kRank, 3);
  }
  const std::array<Ranges, 2> bounds = ReadBounds(base, descriptor);
  for (uint8_t side = 0; side < SidesOf(descriptor); ++side) {
    for (const Arc& cell :
         ReadBaseSide(base.Under(side), bounds[side], descriptor.grid.value_or(0))) {
      graph->arcs[side].insert(graph->numbering.has_value() ? graph->numbering->ToIds(cell) : cell);
    }
  }
}

void ReadRecordsOfBase(const Keys& base, Graph* graph) {
  const Schema& schema = graph->descriptor.schema;
  for (uint8_t side = 0; side < SidesOf(graph->descriptor); ++side) {
    if (!Mode("records: base has pages", schema.base_record_count > 0)) {
      for (const Arc& arc : graph->arcs[side]) {
        graph->records[side][{arc, 0}].resize(schema.properties.size());
      }
      continue;
    }
    const Keys columns = base.Under(kRecordPages).Under(side);
    std::vector<std::vector<std::string>> pages;
    while (pages.size() <= schema.properties.size()) {
      pages.push_back(columns.UnderOrdered(pages.size()).NumberedValues());
    }
    graph->records[side] =
        DecodeBaseRecords(schema, graph->numbering, graph->arcs[side],
                          base.Under(kRecordDirectories).Under(side).Value(), pages);
  }
  Check(schema.base_record_count == 0 ||
            schema.base_record_count == graph->records[0].size() + graph->records[1].size(),
        "the base has another record count than the descriptor");
}

// `holds_row(number, row)` says whether the live tile whose key ends in `number` may hold the row.
template <typename HoldsRow>
void ApplyLiveTiles(const Keys& section, const HoldsRow& holds_row, Graph* graph) {
  const Descriptor& descriptor = graph->descriptor;
  const bool has_schema = !descriptor.schema.properties.empty();
  for (uint8_t side = 0; side < SidesOf(descriptor); ++side) {
    const Keys tiles = section.UnderOrdered(descriptor.creation_epoch).Under(side);
    for (const auto& [key, values] : tiles.entries()) {
      ByteReader input(key);
      const uint64_t number = input.Ordered();
      input.CheckEnd();
      for (const RecordChange& change : DecodeLiveRecords(values, descriptor.epoch)) {
        Check(holds_row(number, change.arc.source), "a change lies outside its live tile");
        if (has_schema) ApplyRecordChange(descriptor.schema, change, &graph->records[side]);
      }
      if (!has_schema) Apply(DecodeLiveTile(values, descriptor.epoch), &graph->arcs[side]);
    }
  }
}

void ApplyLiveChanges(const Keys& keys, Graph* graph) {
  const auto is_in_range = [](uint64_t number, uint64_t row) {
    return number == row / 8 * 8 || number == row / 64 * 64;
  };
  ApplyLiveTiles(keys.Under(kFormat2LiveKeys), is_in_range, graph);
  const auto has_hash = [bits = graph->descriptor.bucket_bits](uint64_t number, uint64_t row) {
    return number == GetLiveTileNumber(row, bits);
  };
  ApplyLiveTiles(keys.Under(kLiveKeys), has_hash, graph);
}

// The id that the bucket of a plain name gives it, or else the key of formats 1 and 2.
uint64_t ReadPlainId(const Keys& keys, const std::string& name) {
  std::string hash;
  for (int byte = 0; byte < 8; ++byte) hash += static_cast<char>(Hash(name) >> (8 * byte));
  const Keys bucket = keys.Under(kNameBuckets).UnderPrefix(hash);
  if (Mode("graph: a plain name has a bucket", bucket.HasValue())) {
    for (const NamedId& entry : DecodeNameBucket(bucket.Value())) {
      if (entry.name == name) return entry.id;
    }
  }
  const std::string stored_id = keys.Under(kIdByName).UnderPrefix(name).Value();
  return ByteReader(stored_id).Ordered();
}

std::vector<std::string> ReadNames(const Keys& keys, const Keys& base, uint64_t packed) {
  std::vector<std::string> names;
  if (Mode("graph: has packed names", packed > 0)) {
    names = DecodePackedNames(packed, base.Under(kNameDirectory).Value(),
                              base.Under(kNamePages).NumberedValues(),
                              base.Under(kNameIndexPieces).NumberedValues());
  }
  const Keys name_by_id = keys.Under(kNameById);
  while (name_by_id.UnderOrdered(names.size()).HasValue()) {
    names.push_back(name_by_id.UnderOrdered(names.size()).Value());
  }
  const Keys tombstones = keys.Under(kErasedNames);
  for (uint64_t id = 0; id < names.size(); ++id) {
    if (Mode("graph: an id has a tombstone", tombstones.UnderOrdered(id).HasValue())) {
      names[id].clear();
    } else if (id >= packed) {
      Check(ReadPlainId(keys, names[id]) == id, "the two keys of a name disagree");
    }
  }
  return names;
}

void ReadHostKeys(const Keys& keys, Graph* graph) {
  if (Mode("graph: has edge keys", keys.Under(kEdgeKeyFormat).HasValue())) {
    const std::string value = keys.Under(kEdgeKeyFormat).Value();
    ByteReader input(WithoutChecksum(value));
    Check(input.U8() == 1, "the format of the edge keys has an unknown version");
    graph->edge_key_format = input.rest();
  }
  const Keys kept = keys.Under(kHostKeys);
  for (const auto& [key, values] : kept.entries()) graph->host_keys[key] = values.back();
}

Graph ReadGraph(const Keys& keys, const Descriptor& descriptor) {
  Graph graph;
  graph.descriptor = descriptor;
  const Keys base = keys.Under(kBaseKeys).UnderOrdered(descriptor.epoch);
  ReadBase(base, &graph);
  const bool has_schema = !descriptor.schema.properties.empty();
  if (has_schema) ReadRecordsOfBase(base, &graph);
  ApplyLiveChanges(keys, &graph);
  for (size_t side = 0; has_schema && side < graph.arcs.size(); ++side) {
    graph.arcs[side].clear();
    for (const auto& [id, values] : graph.records[side]) graph.arcs[side].insert(id.first);
  }
  if (descriptor.has_names) graph.names = ReadNames(keys, base, descriptor.metadata.names);
  ReadHostKeys(keys, &graph);
  return graph;
}

}  // namespace

std::map<std::string, Graph> DecodeGraphs(const ColumnFamily& family) {
  std::set<std::string> stored_names;
  for (const auto& [key, values] : family) stored_names.insert(key.substr(0, key.find('\0')));

  const Keys all(family);
  std::map<std::string, Graph> graphs;
  for (const std::string& name : stored_names) {
    const Keys keys = all.UnderPrefix(name + '\0');
    if (!keys.Under(kDescriptorKey).HasValue()) continue;
    const Descriptor descriptor = DecodeDescriptor(keys.Under(kDescriptorKey).Value());
    if (descriptor.is_dropped) continue;
    graphs[name.empty() ? "default" : name] = ReadGraph(keys, descriptor);
  }
  return graphs;
}

}  // namespace tilegraph::reference
