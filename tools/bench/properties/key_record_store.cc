// The plain layouts of a graph with properties. Numbers in keys are big-endian.
//
//   edges:   source target [edge key]            -> the other values, 8 bytes or sized
//   by time: source ~time target [edge key]      -> the same
//   counts:  source                              -> the number of its records
//
// The in-arcs of a directed graph have only the first.

#include <algorithm>
#include <cstring>
#include <future>

#include <boost/sort/pdqsort/pdqsort.hpp>
#include <rocksdb/cache.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/sst_file_writer.h>
#include <rocksdb/table.h>

#include "tools/bench/properties/record_store.h"
#include "tools/bench/stores/host_database.h"

namespace tilegraph::bench {
namespace {

enum RecordFamily : size_t { kOutEdges, kInEdges, kByTime, kCounts };

constexpr uint64_t kSignBit = uint64_t{1} << 63;

uint64_t LoadWord(const char* bytes) {
  uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

uint64_t LoadKeyWord(const rocksdb::Slice& key, size_t index) {
  return __builtin_bswap64(LoadWord(key.data() + index * sizeof(uint64_t)));
}

class RecordKey {
 public:
  explicit RecordKey(std::span<const uint64_t> words) : size_(words.size()) {
    std::ranges::transform(words, words_.begin(),
                           [](uint64_t word) { return __builtin_bswap64(word); });
  }
  rocksdb::Slice slice() const {
    return {reinterpret_cast<const char*>(words_.data()), size_ * sizeof(uint64_t)};
  }

 private:
  std::array<uint64_t, 4> words_{};
  size_t size_;
};

class KeyRecordStore final : public RecordStore {
 public:
  KeyRecordStore(const PropertyLayout& layout, bool has_time_index)
      : layout_(layout),
        has_time_index_(has_time_index),
        key_index_(layout.schema.FindProperty(layout.schema.edge_key)) {}

  ~KeyRecordStore() override {
    for (rocksdb::ColumnFamilyHandle* handle : families_) {
      db_->DestroyColumnFamilyHandle(handle).PermitUncheckedError();
    }
  }

  Status Load(const std::string& path, size_t cache_bytes, const EdgeTable& edges) override {
    RETURN_IF_FAILED(Open(path, cache_bytes));
    std::vector<std::future<Status>> loads;
    for (const RecordFamily family : {kOutEdges, kInEdges, kByTime}) {
      if (family == kInEdges && layout_.kind != GraphKind::kDirected) continue;
      if (family == kByTime && !has_time_index_) continue;
      loads.push_back(
          std::async(std::launch::async, [&, family] { return LoadFamily(family, edges); }));
    }
    for (std::future<Status>& load : loads) RETURN_IF_FAILED(load.get());
    return Status::OK();
  }

  Status PutEdge(const EdgeTable& edges, size_t row) override { return Write(edges, row, true); }
  Status RemoveEdge(const EdgeTable& edges, size_t row) override {
    return Write(edges, row, false);
  }

  Status GetValues(const EdgeTable& edges, size_t row, Digest* answers) override {
    const RecordKey key = MakeEdgeKey({edges.sources[row], edges.targets[row]}, GetKey(edges, row));
    rocksdb::PinnableSlice value;
    const Status status = db_->Get({}, families_[kOutEdges], key.slice(), &value);
    if (status.ok()) answers->Add(SumRecord(key.slice(), 1, value));
    return status.IsNotFound() ? Status::OK() : status;
  }

  Status GetTimes(VertexId vertex, Digest* answers) override {
    return VisitRow(kOutEdges, vertex, [&](const rocksdb::Iterator& entry) {
      const rocksdb::Slice key = entry.key();
      answers->Add(LoadKeyWord(key, 1) +
                   GetTime(key_index_ ? LoadKeyWord(key, 2) : 0, entry.value()));
      return true;
    });
  }

  Status GetNewest(VertexId vertex, size_t limit, Digest* answers) override {
    if (has_time_index_) {
      return VisitRow(kByTime, vertex, [&](const rocksdb::Iterator& entry) {
        answers->Add(SumRecord(entry.key(), 2, entry.value()));
        return --limit > 0;
      });
    }
    ranked_.clear();
    RETURN_IF_FAILED(VisitRow(kOutEdges, vertex, [&](const rocksdb::Iterator& entry) {
      const uint64_t time = GetTime(key_index_ ? LoadKeyWord(entry.key(), 2) : 0, entry.value());
      ranked_.push_back(
          {ToNewestFirst(time), ranked_.size(), SumRecord(entry.key(), 1, entry.value())});
      return true;
    }));
    const auto end = ranked_.begin() + static_cast<std::ptrdiff_t>(std::min(limit, ranked_.size()));
    std::partial_sort(ranked_.begin(), end, ranked_.end());
    std::for_each(ranked_.begin(), end, [answers](const auto& record) { answers->Add(record[2]); });
    return Status::OK();
  }

  Status Scan(Digest* answers) override {
    const std::unique_ptr<rocksdb::Iterator> entry(db_->NewIterator({}, families_[kOutEdges]));
    for (entry->SeekToFirst(); entry->Valid(); entry->Next()) {
      answers->Add(SumRecord(entry->key(), 1, entry->value()));
    }
    return entry->status();
  }

  Status CountRecords(VertexId vertex, Digest* answers) override {
    uint64_t count = 0;
    RETURN_IF_FAILED(has_time_index_
                         ? ReadCount(vertex, &count)
                         : VisitRow(kOutEdges, vertex,
                                    [&count](const rocksdb::Iterator&) { return ++count > 0; }));
    answers->Add(count);
    return Status::OK();
  }

  Status FlushAndWait() override { return db_->Flush({}, families_); }
  rocksdb::DB* GetDatabase() override { return db_.get(); }

 private:
  Status Open(const std::string& path, size_t cache_bytes) {
    rocksdb::BlockBasedTableOptions table;
    table.block_cache = rocksdb::NewLRUCache(cache_bytes);
    table.data_block_index_type = rocksdb::BlockBasedTableOptions::kDataBlockBinaryAndHash;
    rocksdb::ColumnFamilyOptions ranges;
    ranges.compression = rocksdb::kLZ4Compression;
    ranges.level_compaction_dynamic_level_bytes = true;
    ranges.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
    rocksdb::ColumnFamilyOptions points = ranges;
    table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
    points.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
    points.memtable_whole_key_filtering = true;
    points.memtable_prefix_bloom_size_ratio = 0.02;
    rocksdb::DBOptions options;
    options.create_if_missing = options.create_missing_column_families = true;
    return OpenHostDatabase(
        Transactions::kNone, options, path,
        {{"default", points}, {"in", ranges}, {"by time", ranges}, {"counts", points}}, &families_,
        &db_);
  }

  // As it is in a key.
  uint64_t GetKey(const EdgeTable& edges, size_t row) const {
    return key_index_ ? edges.columns[*key_index_].GetWord(row) ^ kSignBit : 0;
  }

  RecordKey MakeEdgeKey(Edge arc, uint64_t key) const {
    const uint64_t words[] = {arc.source, arc.target, key};
    return RecordKey(std::span(words).first(key_index_ ? 3 : 2));
  }

  RecordKey MakeTimeKey(Edge arc, uint64_t key, uint64_t time) const {
    const uint64_t words[] = {arc.source, ToNewestFirst(time), arc.target, key};
    return RecordKey(
        std::span(words).first(key_index_ && key_index_ != layout_.time_index ? 4 : 3));
  }

  uint64_t ToNewestFirst(uint64_t time) const {
    const bool is_float =
        layout_.schema.properties[layout_.time_index].type == PropertyType::kFloat64;
    return is_float && (time & kSignBit) != 0 ? time : ~(time ^ kSignBit);
  }

  // The time comes first, so that a query finds it without parsing.
  void EncodeValues(const EdgeTable& edges, size_t row, std::string* value) const {
    value->clear();
    for (size_t i = 0; i < edges.columns.size(); ++i) {
      const size_t index = (layout_.time_index + i) % edges.columns.size();
      const PropertyColumn& column = edges.columns[index];
      if (index == key_index_) continue;
      if (HasVariableSize(column.property().type)) {
        const std::string_view bytes = column.GetBytes(row);
        value->append(1, static_cast<char>(bytes.size())).append(bytes);
      } else {
        const uint64_t word = column.GetWord(row);
        value->append(reinterpret_cast<const char*>(&word), sizeof word);
      }
    }
  }

  uint64_t GetTime(uint64_t key, const rocksdb::Slice& value) const {
    return key_index_ == layout_.time_index ? key ^ kSignBit : LoadWord(value.data());
  }

  // The target, which is word `target_index` of the key, plus all values.
  uint64_t SumRecord(const rocksdb::Slice& key, size_t target_index,
                     const rocksdb::Slice& value) const {
    uint64_t sum = LoadKeyWord(key, target_index);
    if (key_index_) {
      const bool is_in_time = key.size() == (target_index + 1) * sizeof(uint64_t);
      sum += (is_in_time ? ~LoadKeyWord(key, 1) : LoadKeyWord(key, target_index + 1)) ^ kSignBit;
    }
    const std::vector<Property>& properties = layout_.schema.properties;
    const char* next = value.data();
    for (size_t index = layout_.time_index; next != value.data() + value.size();
         index = index + 1 == properties.size() ? 0 : index + 1) {
      if (index == key_index_) continue;
      const bool is_sized = HasVariableSize(properties[index].type);
      const size_t size = is_sized ? static_cast<uint8_t>(*next++) : sizeof(uint64_t);
      sum += is_sized ? GetDigestWord({next, size}) : LoadWord(next);
      next += size;
    }
    return sum;
  }

  template <typename Visit>
  Status VisitRow(RecordFamily family, VertexId vertex, Visit visit) {
    const uint64_t end[] = {vertex, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    const RecordKey end_key(end);
    const rocksdb::Slice upper_bound = end_key.slice();
    rocksdb::ReadOptions options;
    options.iterate_upper_bound = &upper_bound;
    const std::unique_ptr<rocksdb::Iterator> entry(db_->NewIterator(options, families_[family]));
    entry->Seek(RecordKey({&vertex, 1}).slice());
    while (entry->Valid() && visit(*entry)) entry->Next();
    return entry->status();
  }

  Status ReadCount(VertexId vertex, uint64_t* count) {
    rocksdb::PinnableSlice value;
    const Status status = db_->Get({}, families_[kCounts], RecordKey({&vertex, 1}).slice(), &value);
    *count = status.ok() ? LoadWord(value.data()) : 0;
    return status.IsNotFound() ? Status::OK() : status;
  }

  static rocksdb::Slice ToSlice(const uint64_t& count) {
    return {reinterpret_cast<const char*>(&count), sizeof count};
  }

  // The index and the count need the record's old value.
  Status UpdateIndex(Edge arc, uint64_t key, bool is_put) {
    rocksdb::PinnableSlice old;
    Status status = db_->Get({}, families_[kOutEdges], MakeEdgeKey(arc, key).slice(), &old);
    if (!status.ok() && !status.IsNotFound()) return status;
    if (status.ok()) {
      RETURN_IF_FAILED(
          batch_.Delete(families_[kByTime], MakeTimeKey(arc, key, GetTime(key, old)).slice()));
    }
    if (is_put) {
      RETURN_IF_FAILED(batch_.Put(families_[kByTime],
                                  MakeTimeKey(arc, key, GetTime(key, value_)).slice(), value_));
    }
    if (is_put == status.ok()) return Status::OK();
    uint64_t count = 0;
    RETURN_IF_FAILED(ReadCount(arc.source, &count));
    count = is_put ? count + 1 : count - 1;
    return batch_.Put(families_[kCounts], RecordKey({&arc.source, 1}).slice(), ToSlice(count));
  }

  Status WriteArc(RecordFamily family, Edge arc, uint64_t key, bool is_put) {
    if (has_time_index_ && family == kOutEdges) RETURN_IF_FAILED(UpdateIndex(arc, key, is_put));
    return is_put ? batch_.Put(families_[family], MakeEdgeKey(arc, key).slice(), value_)
                  : batch_.Delete(families_[family], MakeEdgeKey(arc, key).slice());
  }

  Status Write(const EdgeTable& edges, size_t row, bool is_put) {
    batch_.Clear();
    if (is_put) EncodeValues(edges, row, &value_);
    const Edge edge{edges.sources[row], edges.targets[row]};
    const Edge reversed{edge.target, edge.source};
    RETURN_IF_FAILED(WriteArc(kOutEdges, edge, GetKey(edges, row), is_put));
    if (layout_.kind == GraphKind::kDirected) {
      RETURN_IF_FAILED(WriteArc(kInEdges, reversed, GetKey(edges, row), is_put));
    } else if (layout_.kind == GraphKind::kUndirected && edge != reversed) {
      RETURN_IF_FAILED(WriteArc(kOutEdges, reversed, GetKey(edges, row), is_put));
    }
    return db_->Write({}, &batch_);
  }

  struct SortEntry {
    Edge arc;
    uint64_t key;
    uint64_t row;
  };

  // Of several records with one identity, only the last stays.
  std::vector<SortEntry> SortRecords(RecordFamily family, const EdgeTable& edges) const {
    std::vector<SortEntry> entries;
    entries.reserve(edges.size() * (layout_.kind == GraphKind::kUndirected ? 2 : 1));
    for (size_t row = 0; row < edges.size(); ++row) {
      const Edge edge{edges.sources[row], edges.targets[row]};
      if (family != kInEdges) entries.push_back({edge, GetKey(edges, row), row});
      if (family == kInEdges || layout_.kind == GraphKind::kUndirected) {
        entries.push_back({{edge.target, edge.source}, GetKey(edges, row), row});
      }
    }
    boost::sort::pdqsort(entries.begin(), entries.end(),
                         [](const SortEntry& a, const SortEntry& b) {
                           return std::tie(a.arc, a.key, b.row) < std::tie(b.arc, b.key, a.row);
                         });
    const auto is_same = [](const SortEntry& a, const SortEntry& b) {
      return a.arc == b.arc && a.key == b.key;
    };
    entries.erase(std::unique(entries.begin(), entries.end(), is_same), entries.end());
    if (family != kByTime) return entries;
    const PropertyColumn& times = edges.columns[layout_.time_index];
    std::ranges::stable_sort(entries, {}, [&](const SortEntry& entry) {
      return std::pair(entry.arc.source, ToNewestFirst(times.GetWord(entry.row)));
    });
    return entries;
  }

  // `fill(rocksdb::SstFileWriter*)` puts the keys.
  template <typename Fill>
  Status IngestFile(RecordFamily family, Fill fill) {
    const std::string path = db_->GetName() + "/load-" + std::to_string(family);
    rocksdb::SstFileWriter file({}, db_->GetOptions(families_[family]));
    RETURN_IF_FAILED(file.Open(path));
    RETURN_IF_FAILED(fill(&file));
    RETURN_IF_FAILED(file.Finish());
    rocksdb::IngestExternalFileOptions ingest;
    ingest.move_files = true;
    ingest.write_global_seqno = false;
    return db_->IngestExternalFile(families_[family], {path}, ingest);
  }

  Status LoadFamily(RecordFamily family, const EdgeTable& edges) {
    const std::vector<SortEntry> entries = SortRecords(family, edges);
    RETURN_IF_FAILED(IngestFile(family, [&](rocksdb::SstFileWriter* file) {
      std::string value;
      for (const auto& [arc, key, row] : entries) {
        EncodeValues(edges, row, &value);
        const RecordKey record_key =
            family == kByTime ? MakeTimeKey(arc, key, GetTime(key, value)) : MakeEdgeKey(arc, key);
        RETURN_IF_FAILED(file->Put(record_key.slice(), value));
      }
      return Status::OK();
    }));
    if (family != kByTime) return Status::OK();
    return IngestFile(kCounts, [&](rocksdb::SstFileWriter* file) {
      for (size_t begin = 0, end = 0; begin < entries.size(); begin = end) {
        const VertexId source = entries[begin].arc.source;
        while (end < entries.size() && entries[end].arc.source == source) ++end;
        RETURN_IF_FAILED(file->Put(RecordKey({&source, 1}).slice(), ToSlice(end - begin)));
      }
      return Status::OK();
    });
  }

  const PropertyLayout layout_;
  const bool has_time_index_;
  const std::optional<size_t> key_index_;
  std::unique_ptr<rocksdb::DB> db_;
  std::vector<rocksdb::ColumnFamilyHandle*> families_;
  rocksdb::WriteBatch batch_;
  std::string value_;
  std::vector<std::array<uint64_t, 3>> ranked_;  // The order, the index and the sum of a record.
};

}  // namespace

std::unique_ptr<RecordStore> NewKeyRecordStore(const PropertyLayout& layout, bool has_time_index) {
  return std::make_unique<KeyRecordStore>(layout, has_time_index);
}

}  // namespace tilegraph::bench
