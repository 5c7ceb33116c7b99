#include "plugin/flushed_sequence.h"

#include <algorithm>

#include "codec/bytes.h"
#include "codec/result.h"
#include "plugin/comparator.h"
#include "plugin/rocksdb_versions.h"

namespace tilegraph {
namespace {

constexpr char kSequenceProperty[] = "tilegraph.sequence";  // A varint.

thread_local uint64_t input_sequence = 0;

uint64_t ReadSequenceProperty(const rocksdb::TableProperties& file) {
  const auto property = file.user_collected_properties.find(kSequenceProperty);
  if (property == file.user_collected_properties.end()) return 0;
  std::string_view bytes = property->second;
  uint64_t sequence = 0;
  return codec::GetVarint(&bytes, &sequence) ? sequence : 0;
}

}  // namespace

void RecordCompactionInputs([[maybe_unused]] const rocksdb::CompactionFilter::Context& context) {
#if TILEGRAPH_ROCKSDB_DESCRIBES_COMPACTION_INPUTS
  input_sequence = 0;
  for (const auto& [path, file] : context.input_table_properties) {
    const uint64_t own = file->key_largest_seqno == UINT64_MAX ? 0 : file->key_largest_seqno;
    input_sequence = std::max({input_sequence, own, ReadSequenceProperty(*file)});
  }
#endif
}

void RecordCompactionInputs(rocksdb::DB* db, const rocksdb::CompactionJobInfo& job) {
  input_sequence = 0;
  if (TILEGRAPH_ROCKSDB_DESCRIBES_COMPACTION_INPUTS) return;
  for (const auto& [path, file] : job.table_properties) {
    if (file == nullptr) continue;  // RocksDB could not read them.
    if (file->comparator_name != TileComparator()->Name()) return;
    input_sequence = std::max(input_sequence, ReadSequenceProperty(*file));
  }
  std::vector<rocksdb::LiveFileMetaData> files;
  db->GetLiveFilesMetaData(&files);
  for (const rocksdb::LiveFileMetaData& file : files) {
    if (file.column_family_name != job.cf_name) continue;
    input_sequence = std::max(input_sequence, file.largest_seqno);
  }
}

void ClearCompactionInputs() { input_sequence = 0; }

void AddFlushedSequence(uint64_t max_sequence, rocksdb::UserCollectedProperties* properties) {
  if (input_sequence <= max_sequence) return;
  std::string bytes;
  codec::PutVarint(input_sequence, &bytes);
  (*properties)[kSequenceProperty] = bytes;
}

rocksdb::Status GetFlushedSequence(const Store& store, uint64_t* sequence) {
  *sequence = 0;
  rocksdb::ColumnFamilyMetaData metadata;
  store.db->GetColumnFamilyMetaData(store.column_family, &metadata);
  for (const rocksdb::LevelMetaData& level : metadata.levels) {
    for (const rocksdb::SstFileMetaData& file : level.files) {
      *sequence = std::max(*sequence, file.largest_seqno);
    }
  }
  rocksdb::TablePropertiesCollection files;
  TILEGRAPH_RETURN_IF_ERROR(store.db->GetPropertiesOfAllTables(store.column_family, &files));
  for (const auto& [path, file] : files) {
    *sequence = std::max(*sequence, ReadSequenceProperty(*file));
  }
  return rocksdb::Status::OK();
}

}  // namespace tilegraph
