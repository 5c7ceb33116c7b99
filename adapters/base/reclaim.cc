#include "adapters/base/reclaim.h"

#include <algorithm>
#include <map>

#include "adapters/base/flushing.h"
#include "codec/result.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// The level of each table file that overlaps `keys`, by the file's number.
std::map<uint64_t, int> FileLevels(const Store& store, const KeyRange* keys) {
  rocksdb::ColumnFamilyMetaData family;
  store.db->GetColumnFamilyMetaData(store.column_family, &family);
  std::map<uint64_t, int> levels;
  for (const rocksdb::LevelMetaData& level : family.levels) {
    for (const rocksdb::SstFileMetaData& file : level.files) {
      if (keys == nullptr || (file.largestkey >= keys->begin && file.smallestkey < keys->end)) {
        levels[file.file_number] = level.level;
      }
    }
  }
  return levels;
}

// CompactRange() picks its levels as it starts, and misses a file that background work then moves
// below them. A file can only sink so often.
Status RewriteFiles(const Store& store, const rocksdb::CompactRangeOptions& options,
                    const KeyRange* keys) {
  const rocksdb::Slice begin = keys == nullptr ? rocksdb::Slice() : keys->begin;
  const rocksdb::Slice end = keys == nullptr ? rocksdb::Slice() : keys->end;
  for (int tries = store.db->NumberLevels(store.column_family); tries > 0; --tries) {
    const std::map<uint64_t, int> before = FileLevels(store, keys);
    TILEGRAPH_RETURN_IF_ERROR(ExplainLackOfRoom(RunFlushingCall(store, [&] {
      return store.db->CompactRange(options, store.column_family,
                                    keys == nullptr ? nullptr : &begin,
                                    keys == nullptr ? nullptr : &end);
    })));
    const auto only_moved = [&](const auto& file) {
      return before.contains(file.first) && before.at(file.first) != file.second;
    };
    if (std::ranges::none_of(FileLevels(store, keys), only_moved)) break;
  }
  return Status::OK();
}

// Universal compaction rewrites the whole column family, whatever the range.
bool IsWorthCompacting(const Store& store, const KeyRange& keys) {
  constexpr uint64_t kBytesPerOwnByte = 4;
  if (store.db->GetOptions(store.column_family).compaction_style ==
      rocksdb::kCompactionStyleLevel) {
    return true;
  }
  uint64_t own = 0;
  const rocksdb::Range range(keys.begin, keys.end);
  store.db->GetApproximateSizes(store.column_family, &range, 1, &own).PermitUncheckedError();
  return own * kBytesPerOwnByte >=
         GetIntProperty(store, rocksdb::DB::Properties::kLiveSstFilesSize);
}

rocksdb::CompactRangeOptions GetSharedCompactionOptions(
    rocksdb::BottommostLevelCompaction last_level) {
  rocksdb::CompactRangeOptions options;
  options.exclusive_manual_compaction = false;
  options.bottommost_level_compaction = last_level;
  return options;
}

bool HasMergeOperands(const Store& store, const KeyRange& keys) {
  const rocksdb::Range range(keys.begin, keys.end);
  rocksdb::TablePropertiesCollection files;
  store.db->GetPropertiesOfTablesInRange(store.column_family, &range, 1, &files)
      .PermitUncheckedError();
  return std::ranges::any_of(files,
                             [](const auto& file) { return file.second->num_merge_operands > 0; });
}

}  // namespace

Status MergeAndRecode(const Store& store, rocksdb::CompactRangeOptions options,
                      const KeyRange* keys) {
  TILEGRAPH_RETURN_IF_ERROR(FlushStore(store));
  // The filter never sees the result of a merge, so one pass merges and a second one recodes.
  for (const auto bottom : {rocksdb::BottommostLevelCompaction::kForceOptimized,
                            rocksdb::BottommostLevelCompaction::kForce}) {
    options.bottommost_level_compaction = bottom;
    TILEGRAPH_RETURN_IF_ERROR(RewriteFiles(store, options, keys));
  }
  return Status::OK();
}

Status Reclaim(const Store& store, std::span<const KeyRange> ranges) {
  TILEGRAPH_RETURN_IF_ERROR(FlushStore(store));
  for (const KeyRange& keys : ranges) {
    if (!IsWorthCompacting(store, keys)) continue;
    TILEGRAPH_RETURN_IF_ERROR(RewriteFiles(
        store, GetSharedCompactionOptions(rocksdb::BottommostLevelCompaction::kSkip), &keys));
  }
  return Status::OK();
}

Status RemoveEmptyTiles(const Store& store, std::string_view graph, const KeyRange& keys) {
  if (!IsWorthCompacting(store, PrefixRange(GraphPrefix(graph)))) return Status::OK();
  const auto options = GetSharedCompactionOptions(rocksdb::BottommostLevelCompaction::kForce);
  // A merge cannot delete its key. It leaves an empty tile, for the filter of the next pass. Cuts
  // that background work has moved to the last level have not even been merged.
  const bool has_cuts = HasMergeOperands(store, keys);
  for (int pass = has_cuts ? 2 : 1; pass > 0; --pass) {
    TILEGRAPH_RETURN_IF_ERROR(RewriteFiles(store, options, &keys));
  }
  return Status::OK();
}

bool AreEmptyTilesSignificant(const Descriptor& descriptor) {
  constexpr uint64_t kBytesPerEmptyTile = 24;  // With its key, trailer and filter bits.
  const uint64_t tile_count = StoredDirections(descriptor.kind).size() << descriptor.bucket_bits;
  return 4 * kBytesPerEmptyTile * tile_count > descriptor.base.bytes;
}

}  // namespace tilegraph
