#include "tools/bench/blocks/comparison.h"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>
#include <rocksdb/sst_file_writer.h>
#include <rocksdb/table.h>

#include "codec/block/zstd_frames.h"
#include "tilegraph/block_compression.h"
#include "tools/bench/blocks/edge_layouts.h"
#include "tools/bench/blocks/record_layouts.h"
#include "tools/bench/split.h"
#include "tools/bench/workloads/workloads.h"
#include "tools/cli/interrupt.h"

namespace tilegraph::bench {
namespace {

constexpr std::string_view kBestZstd = "zstd";

constexpr std::string_view kDefaultZstd = "default-zstd";

bool IsBestZstd(std::string_view compression) { return compression.starts_with(kBestZstd); }

// RocksDB's defaults, but for the compression and the size of a block.
Status OptionsFor(std::string_view compression, size_t dictionary_size, rocksdb::Options* options) {
  rocksdb::BlockBasedTableOptions table;
  table.block_size = compression.ends_with("-4k") ? 4 << 10 : 16 << 10;
  options->table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  options->create_if_missing = true;
  options->compression = rocksdb::kLZ4Compression;
  if (compression == kDefaultZstd) options->compression = rocksdb::kZSTD;
  if (IsBestZstd(compression)) {
    options->compression = rocksdb::kZSTD;
    options->compression_opts.level = codec::block::kZstdLevel;
    options->compression_opts.max_dict_bytes = static_cast<uint32_t>(dictionary_size);
    options->compression_opts.zstd_max_train_bytes =
        dictionary_size == 0 ? 0 : codec::block::kZstdTrainingBytes;
  }
  if (!compression.starts_with("tilegraph")) return Status::OK();
  return ConfigureBlockCompression({.key_fields = "", .least_block_size = 0}, options);
}

// DB::Open() takes a plain pointer in some releases of RocksDB, and a smart one in others.
template <typename Db>
Status OpenPlainDatabase(const rocksdb::Options& options, const std::string& path,
                         std::unique_ptr<Db>* db) {
  if constexpr (requires { Db::Open(options, path, db); }) {
    return Db::Open(options, path, db);
  } else {
    Db* opened = nullptr;
    Status status = Db::Open(options, path, &opened);
    db->reset(opened);
    return status;
  }
}

// One layout under each compression.
class LayoutTrial {
 public:
  LayoutTrial(const Arena& arena, std::string name) : arena_(arena), name_(std::move(name)) {
    const auto found = std::ranges::find(EdgeLayouts(), name_, &EdgeLayout::name);
    if (found != EdgeLayouts().end()) edge_layout_ = &*found;
  }

  Status Run(Rows* rows) {
    const std::vector<std::string>& names = arena_.options().blocks.compressions;
    RETURN_IF_FAILED(arena_.MakeFolder(&folder_.path));
    RETURN_IF_FAILED(WriteInput());
    Rows compactions, scans;
    std::vector<Lane> lanes;
    std::vector<std::unique_ptr<rocksdb::DB>> databases(names.size());
    for (size_t i = 0; i < names.size(); ++i) {
      compactions.push_back({fmt::format("blocks-{}-compaction", name_), names[i], {}});
      RETURN_IF_FAILED(CompactSmallest(&databases[i], &compactions.back()));
      if (edge_layout_ == nullptr) continue;
      lanes.push_back({names[i], [this, db = databases[i].get()](uint64_t begin, uint64_t end,
                                                                 Digest* answers) {
                         for (; begin < end; ++begin) RETURN_IF_FAILED(ScanRow(db, begin, answers));
                         return Status::OK();
                       }});
    }
    if (!lanes.empty()) RETURN_IF_FAILED(Race(lanes, kEndless, arena_.Seconds(kUsualSeconds)));
    for (const Lane& lane : lanes) {
      scans.push_back({fmt::format("blocks-{}-cold-scan", name_), lane.name, lane.tally});
    }
    for (Rows* const part : {&compactions, &scans}) {
      AddRatios(part);
      rows->insert(rows->end(), part->begin(), part->end());
    }
    return Status::OK();
  }

 private:
  std::string input() const { return folder_.path + "/input.sst"; }

  // All databases compact the same file.
  Status WriteInput() {
    rocksdb::Options options;
    RETURN_IF_FAILED(OptionsFor("lz4", 0, &options));
    rocksdb::SstFileWriter writer(rocksdb::EnvOptions(), options, nullptr, false);
    RETURN_IF_FAILED(writer.Open(input()));
    RETURN_IF_FAILED(edge_layout_ != nullptr ? WriteEdges(&writer) : WriteRecords(&writer));
    return writer.Finish();
  }

  Status WriteEdges(rocksdb::SstFileWriter* writer) {
    const size_t key_size = edge_layout_->key_size(), value_size = edge_layout_->value_size();
    for (const PackedEntry& entry : LayOutEdges(*edge_layout_, arena_.dataset().edges())) {
      RETURN_IF_FAILED(
          writer->Put({entry.data(), key_size}, {entry.data() + key_size, value_size}));
      ++key_count_;
    }
    return Status::OK();
  }

  Status WriteRecords(rocksdb::SstFileWriter* writer) {
    const RecordLayout& layout = *std::ranges::find(GetRecordLayouts(), name_, &RecordLayout::name);
    for (; key_count_ < kRecordLayoutCount; ++key_count_) {
      RETURN_IF_FAILED(writer->Put(layout.make_key(key_count_), layout.make_value(key_count_)));
    }
    return Status::OK();
  }

  // Best zstd is compacted with each dictionary size. Only the smallest result is kept, and only
  // its compaction counts as zstd's time.
  Status CompactSmallest(std::unique_ptr<rocksdb::DB>* db, Row* row) const {
    if (!IsBestZstd(row->store)) return Compact(0, db, row);
    const Row empty = *row;
    for (const size_t dictionary_size : codec::block::kZstdDictionarySizes) {
      std::unique_ptr<rocksdb::DB> candidate_db;
      Row candidate = empty;
      RETURN_IF_FAILED(Compact(dictionary_size, &candidate_db, &candidate));
      if (*db != nullptr && GetBitsPerKey(candidate) >= GetBitsPerKey(*row)) continue;
      candidate.Add("dictionary_kib", static_cast<double>(dictionary_size >> 10));
      *db = std::move(candidate_db);
      *row = std::move(candidate);
    }
    return Status::OK();
  }

  static double GetBitsPerKey(const Row& compaction) { return compaction.extras[0].second; }

  Status Compact(size_t dictionary_size, std::unique_ptr<rocksdb::DB>* db, Row* row) const {
    RETURN_IF_FAILED(tools::CheckInterrupt());
    const std::string path = fmt::format("{}/{}-{}", folder_.path, row->store, dictionary_size);
    rocksdb::Options options;
    RETURN_IF_FAILED(OptionsFor(row->store, dictionary_size, &options));
    RETURN_IF_FAILED(OpenPlainDatabase(options, path, db));
    RETURN_IF_FAILED((*db)->IngestExternalFile({input()}, {}));
    rocksdb::CompactRangeOptions range;
    range.bottommost_level_compaction = rocksdb::BottommostLevelCompaction::kForceOptimized;
    RETURN_IF_FAILED(row->tally.Time([&] { return (*db)->CompactRange(range, nullptr, nullptr); }));
    row->tally.operations = key_count_;

    db->reset();
    double bytes = 0, files = 0;
    for (const auto& file : std::filesystem::directory_iterator(path)) {
      if (file.path().extension() != ".sst") continue;
      bytes += static_cast<double>(file.file_size());
      ++files;
    }
    RETURN_IF_FAILED(OpenPlainDatabase(options, path, db));
    uint64_t memory = 0;
    (*db)->GetIntProperty(rocksdb::DB::Properties::kEstimateTableReadersMem, &memory);
    row->Add(edge_layout_ != nullptr ? "bits_per_arc" : "bits_per_key",
             8 * bytes / static_cast<double>(key_count_));
    row->Add("files", files);
    row->Add("reader_mib", static_cast<double>(memory) / (1 << 20));
    return Status::OK();
  }

  // Cold means that the block cache is left empty, while the files are in the system's cache.
  Status ScanRow(rocksdb::DB* db, uint64_t query, Digest* answers) const {
    const std::string row = edge_layout_->row(arena_.dataset().QueryVertex(query), false);
    rocksdb::ReadOptions options;
    options.fill_cache = false;
    const std::unique_ptr<rocksdb::Iterator> entry(db->NewIterator(options));
    for (entry->Seek(row); entry->Valid() && entry->key().starts_with(row); entry->Next()) {
      answers->Add(std::hash<std::string_view>()(entry->key().ToStringView()));
    }
    return entry->status();
  }

  static void AddRatios(Rows* rows) {
    const Rows before = *rows;
    const auto best = std::ranges::find(before, kBestZstd, &Row::store);
    const auto by_default = std::ranges::find(before, kDefaultZstd, &Row::store);
    for (Row& row : *rows) {
      const bool is_compaction = !row.extras.empty();
      if (best != before.end()) {
        if (is_compaction) row.Add("size_to_zstd", GetBitsPerKey(row) / GetBitsPerKey(*best));
        row.Add("time_to_zstd", best->tally.rate() / row.tally.rate());
      }
      if (by_default != before.end() && is_compaction) {
        row.Add("cpu_to_default_zstd", row.tally.cpu_seconds / by_default->tally.cpu_seconds);
      }
    }
  }

  const Arena& arena_;
  const std::string name_;
  const EdgeLayout* edge_layout_ = nullptr;  // Null for a RecordLayout, which has no scans.
  Contender folder_;                         // Without a store, for removing the folder.
  uint64_t key_count_ = 0;
};

// `optional` are the choices that run only if they are named.
void DeclareChoice(tools::Syntax* syntax, const std::string& flag,
                   const std::vector<std::string>& optional, std::vector<std::string>* chosen) {
  std::vector<std::string> known = *chosen;
  known.insert(known.end(), optional.begin(), optional.end());
  syntax->Option(flag, "A,B",
                 fmt::format("For the workload blocks; unless given: {}. Also: {}",
                             fmt::join(*chosen, ", "), fmt::join(optional, ", ")),
                 [chosen, known](const std::string& names) {
                   chosen->clear();
                   for (const std::string& name : SplitAt(',', names)) {
                     if (std::ranges::count(known, name) == 0)
                       return Status::InvalidArgument(
                           fmt::format("expected some of {}", fmt::join(known, ", ")));
                     if (std::ranges::count(*chosen, name) == 0) chosen->push_back(name);
                   }
                   return Status::OK();
                 });
}

}  // namespace

void BlockChoices::Declare(tools::Syntax* syntax) {
  std::vector<std::string> record_layouts;
  for (const RecordLayout& layout : GetRecordLayouts()) record_layouts.emplace_back(layout.name);
  DeclareChoice(syntax, "--layouts", record_layouts, &layouts);
  DeclareChoice(syntax, "--compressions", {std::string(kDefaultZstd)}, &compressions);
}

Status RunBlocks(Arena* arena, Rows* rows) {
  for (const std::string& compression : arena->options().blocks.compressions) {
    rocksdb::Options options;
    RETURN_IF_FAILED(OptionsFor(compression, 0, &options));
  }
  for (const std::string& name : arena->options().blocks.layouts) {
    RETURN_IF_FAILED(LayoutTrial(*arena, name).Run(rows));
  }
  return Status::OK();
}

}  // namespace tilegraph::bench
