#include "tests/support/database/stored_tiles.h"

#include "codec/tile/format1/tile_reader.h"
#include "codec/tile/live_tile.h"
#include "plugin/keys.h"
#include "plugin/merge_operator.h"
#include "plugin/status.h"
#include "tests/support/database/graph_checks.h"

namespace tilegraph::test {

std::map<std::string, std::string> StoredValues(const Store& store) {
  const MergeBypass bundle;
  const std::unique_ptr<rocksdb::Iterator> entry(store.db->NewIterator({}, store.column_family));
  std::map<std::string, std::string> values;
  for (entry->SeekToFirst(); entry->Valid(); entry->Next()) {
    values[entry->key().ToString()] = entry->value().ToString();
  }
  Require(entry->status());
  values.erase(SectionPrefix(kDefaultGraphName, Section::kLastWriter));  // It is of no graph.
  return values;
}

std::map<std::string, std::string> StoredBases(const Store& store) {
  std::map<std::string, std::string> values = StoredValues(store);
  std::erase_if(values, [](const auto& entry) {
    return entry.first[entry.first.find('\0') + 1] == static_cast<char>(Section::kDescriptor);
  });
  return values;
}

StoredTiles SurveyTiles(const Store& store) {
  StoredTiles stored;
  for (const auto& [key, value] : StoredValues(store)) {
    TileKey tile;
    if (!ParseTileKey(key, &tile)) continue;
    const std::string_view bytes = value;
    std::vector<EdgeChange> changes;
    if (IsLiveSection(tile.section)) {
      codec::LiveTile live;
      Require(ToStatus(live.Open({&bytes, 1}, /*verify_checksums=*/true), "live tile"));
      Require(ToStatus(live.ReadAll(/*epoch=*/0, &changes), "live tile"));
      ++stored.live_tiles;
      stored.changes += changes.size();
      continue;
    }
    codec::TileReader reader;
    Require(ToStatus(reader.Open({&bytes, 1}, /*verify_checksums=*/true), "tile"));
    Require(ToStatus(reader.NetChanges(&changes), "tile"));
    ++stored.tiles;
    stored.changes += changes.size();
    if (const auto codec = reader.tile().body.codec()) stored.codecs.insert(*codec);
  }
  return stored;
}

}  // namespace tilegraph::test
