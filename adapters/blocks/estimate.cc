// A small column family is read whole. A large one is divided into ranges at the starts of its
// files, and the first stretch of each stands for its range.

#include "adapters/blocks/estimate.h"

#include <algorithm>
#include <cmath>

#include <rocksdb/table_properties.h>

#include "adapters/blocks/block_options.h"
#include "adapters/blocks/host_database.h"
#include "adapters/blocks/stretch.h"
#include "codec/block/learn/learn_encoder.h"
#include "plugin/compression_manager.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using codec::block::kZstdDictionarySizes;
using rocksdb::Status;

// For the whole database, though each column family gets at least one stretch.
constexpr double kSampledBytes = 512 << 20;
constexpr double kMostRanges = 32;

uint64_t BytesOfRun(const SortedRun& run) {
  uint64_t bytes = 0;
  for (const rocksdb::SstFileMetaData& file : run) bytes += file.size;
  return bytes;
}

template <typename T>
void AddOnce(T item, std::vector<T>* items) {
  if (std::ranges::count(*items, item) == 0) items->push_back(std::move(item));
}

// The property is a name, or from format_version 7 on "MANAGER;TYPES;" with the types in hex.
std::string CompressionOfFile(const std::string& property) {
  const size_t end = property.find(';');
  if (end == std::string::npos) return property;
  if (property.starts_with(kBlockManagerName)) return kBlockManagerName;
  if (property.substr(end + 1).starts_with(';')) return "NoCompression";
  constexpr const char* kBuiltIn[] = {"Snappy", "Zlib", "BZip2", "LZ4", "LZ4HC", "Xpress", "ZSTD"};
  const size_t type = std::strtoul(property.substr(end + 1, 2).c_str(), nullptr, 16);
  return type - 1 < std::size(kBuiltIn) ? kBuiltIn[type - 1] : property.substr(0, end);
}

enum class Methods { kAll, kZstdOnly };

class FamilyEstimator {
 public:
  FamilyEstimator(rocksdb::Options options, bool has_comparator, Methods methods,
                  BlockEstimate* estimate)
      : options_(std::move(options)),
        has_comparator_(has_comparator),
        methods_(methods),
        estimate_(estimate) {}

  // Lists the files. `db` stays open until Estimate() returns.
  Status Survey(rocksdb::DB* db, rocksdb::ColumnFamilyHandle* family) {
    db_ = db;
    family_ = family;
    rocksdb::ColumnFamilyMetaData metadata;
    db->GetColumnFamilyMetaData(family, &metadata);
    estimate_->sst_bytes = metadata.size;
    for (const rocksdb::LevelMetaData& level : metadata.levels) {
      for (const rocksdb::SstFileMetaData& file : level.files) {
        if (level.level == 0 || &file == level.files.data()) runs_.emplace_back();
        runs_.back().push_back(file);
      }
    }
    std::ranges::stable_sort(runs_, std::greater(), BytesOfRun);

    rocksdb::TablePropertiesCollection files;
    TILEGRAPH_RETURN_IF_ERROR(db->GetPropertiesOfAllTables(family, &files));
    for (const auto& [name, file] : files) {
      raw_bytes_ += static_cast<double>(file->raw_key_size + file->raw_value_size);
      filter_bytes_ += static_cast<double>(file->filter_size);
      entries_ += static_cast<double>(file->num_entries);
      has_range_deletions_ |= file->num_range_deletions > 0;
      AddOnce(CompressionOfFile(file->compression_name), &estimate_->compressions);
    }
    std::ranges::sort(estimate_->compressions);
    return Status::OK();
  }

  double raw_bytes() const { return raw_bytes_; }

  // A column family has one max_dict_bytes for all its files.
  size_t GetBestDictionarySize() const {
    return kZstdDictionarySizes[static_cast<size_t>(std::ranges::min_element(zstd_bytes_) -
                                                    zstd_bytes_.begin())];
  }

  // Reads about `budget` bytes. `tell` gets the raw bytes that each stretch has stood for.
  Status Estimate(double budget, const std::function<Status(double)>& tell) {
    if (FindTableOptions(options_) == nullptr) {
      estimate_->zstd_bytes = estimate_->tilegraph_bytes = estimate_->sst_bytes;
      return Status::OK();
    }
    if (runs_.empty()) return Status::OK();
    order_ = has_comparator_ ? options_.comparator : GuessOrder();
    const auto stretch_bytes =
        static_cast<double>(Stretch::MostBytes(options_.target_file_size_base));
    const double ranges =
        std::clamp(std::floor(std::min(budget, raw_bytes_ / 2) / stretch_bytes), 1.0, kMostRanges);

    const SortedRun& largest = runs_[0];
    const auto all = static_cast<double>(BytesOfRun(largest));
    for (size_t first = 0, end = 0; first < largest.size(); first = end) {
      double share = 0;
      while (end < largest.size() && (share < 1 / ranges || ranges == 1)) {
        share += static_cast<double>(largest[end++].size) / all;
      }
      TILEGRAPH_RETURN_IF_ERROR(EstimateRange(first, end, share));
      TILEGRAPH_RETURN_IF_ERROR(tell(share * raw_bytes_));
    }
    estimate_->zstd_bytes = static_cast<uint64_t>(std::ranges::min(zstd_bytes_));
    return Status::OK();
  }

 private:
  // Many a comparator with a name of its own is one of these two. Otherwise null.
  const rocksdb::Comparator* GuessOrder() const {
    const std::vector<SortedRun> largest{runs_[0]};
    TableScan scan(options_, largest, nullptr, std::nullopt);
    size_t rises = 0, falls = 0;
    for (std::string previous; rises + falls < 20000 && scan.Next();
         previous = scan.key().ToString()) {
      if (!previous.empty()) ++(scan.key().compare(previous) > 0 ? rises : falls);
    }
    return falls * 1000 <= rises   ? rocksdb::BytewiseComparator()
           : rises * 1000 <= falls ? rocksdb::ReverseBytewiseComparator()
                                   : nullptr;
  }

  // The range of the largest run's files from `first` to before `end`, which is `share` of all.
  Status EstimateRange(size_t first, size_t end, double share) {
    const SortedRun& largest = runs_[0];
    const bool can_seek = has_comparator_ || first == 0;
    const std::vector<SortedRun> alone{{largest.data() + first, largest.data() + end}};
    std::optional<LiveKeys> live_keys;
    if (has_range_deletions_ && has_comparator_) live_keys.emplace(db_, family_);
    TableScan scan(options_, can_seek ? runs_ : alone, order_,
                   can_seek && first > 0 ? std::optional(largest[first].smallestkey) : std::nullopt,
                   live_keys ? &*live_keys : nullptr);
    Stretch stretch(*FindTableOptions(options_), options_.target_file_size_base);
    const bool is_all = stretch.Read(&scan) && first == 0 && end == largest.size();
    TILEGRAPH_RETURN_IF_ERROR(scan.status());
    if (stretch.entries() == 0) return Status::OK();

    const double scale = is_all ? 1 : share * raw_bytes_ / static_cast<double>(scan.passed_bytes());
    const double plain = scale * static_cast<double>(stretch.plain_bytes());
    const double filters =
        filter_bytes_ * scale * static_cast<double>(stretch.entries()) / entries_;
    const std::vector<std::string_view> blocks = stretch.learned_blocks();
    for (size_t i = 0; i < kZstdDictionarySizes.size(); ++i) {
      zstd_bytes_[i] +=
          filters +
          stretch.Predict(*codec::block::LearnZstd(blocks, kZstdDictionarySizes[i]), plain).bytes;
    }
    if (methods_ == Methods::kZstdOnly) return Status::OK();

    const std::unique_ptr<codec::block::BlockEncoder> encoder = codec::block::LearnEncoder(blocks);
    const Stretch::Files files = stretch.Predict(*encoder, plain);
    const size_t in_memory =
        encoder->dictionary().size() + encoder->decoder().dictionary().OwnedBytes();
    estimate_->tilegraph_bytes += static_cast<uint64_t>(filters + files.bytes);
    estimate_->dictionary_bytes +=
        static_cast<uint64_t>(files.count * static_cast<double>(in_memory));
    for (std::string& shape : codec::block::DescribeEncoder(*encoder))
      AddOnce(std::move(shape), &estimate_->fields);
    return Status::OK();
  }

  const rocksdb::Options options_;
  const bool has_comparator_;
  const Methods methods_;
  BlockEstimate* const estimate_;
  rocksdb::DB* db_ = nullptr;
  rocksdb::ColumnFamilyHandle* family_ = nullptr;
  bool has_range_deletions_ = false;
  std::array<double, kZstdDictionarySizes.size()> zstd_bytes_{};  // By dictionary size.
  std::vector<SortedRun> runs_;                                   // The largest first.
  const rocksdb::Comparator* order_ = nullptr;
  double raw_bytes_ = 0, filter_bytes_ = 0, entries_ = 0;
};

// Lets an iterator pass merge operands where only the keys matter.
class DiscardingMergeOperator final : public rocksdb::MergeOperator {
 public:
  const char* Name() const override { return "tilegraph.DiscardingMergeOperator"; }
  bool FullMergeV2(const MergeOperationInput& /*in*/,
                   MergeOperationOutput* /*out*/) const override {
    return true;
  }
};

// Opening is only for the list of files and the live keys, so it checks and loads as little as it
// can.
void PlanQuickLook(OpenPlan* plan) {
  plan->db.info_log = std::make_shared<SilentLogger>();
  plan->db.max_open_files = 20;
  plan->db.skip_stats_update_on_db_open = true;
  plan->db.wal_recovery_mode = rocksdb::WALRecoveryMode::kSkipAnyCorruptedRecords;
  plan->db.recycle_log_file_num = 0;
  for (rocksdb::ColumnFamilyDescriptor& family : plan->families) {
    family.options.force_consistency_checks = false;  // A stand-in's order may be wrong.
    family.options.merge_operator = std::make_shared<DiscardingMergeOperator>();
  }
}

Status EstimateDatabase(const std::string& path, DatabaseOptions access, Methods methods,
                        const ProgressCallback& progress, std::vector<BlockEstimate>* estimates,
                        std::map<std::string, size_t>* dictionary_sizes) {
  TILEGRAPH_RETURN_IF_ERROR(CheckBlockCompressionSupport());
  access.read_only = true;
  HostOptions options;
  TILEGRAPH_RETURN_IF_ERROR(options.Load(path, access));
  OpenPlan& plan = *options.plan();
  PlanQuickLook(&plan);
  HostDatabase host;
  TILEGRAPH_RETURN_IF_ERROR(host.Open(plan, path, true));

  estimates->assign(plan.families.size(), {});
  std::vector<FamilyEstimator> estimators;
  double total = 0, done = 0;
  for (size_t i = 0; i < plan.families.size(); ++i) {
    const auto& [name, family] = plan.families[i];
    (*estimates)[i].column_family = name;
    (*estimates)[i].manager = options.Written(name, "compression_manager");
    estimators.emplace_back(rocksdb::Options(plan.db, family), options.HasComparator(i), methods,
                            &(*estimates)[i]);
    TILEGRAPH_RETURN_IF_ERROR(
        WithContext(estimators[i].Survey(host.db(), host.families()[i]), path));
    total += estimators[i].raw_bytes();
  }

  const auto tell = [&](double more) {
    done = std::min(done + more, total);
    return progress
               ? progress("sampling", static_cast<uint64_t>(done), static_cast<uint64_t>(total))
               : Status::OK();
  };
  for (size_t i = 0; i < estimators.size(); ++i) {
    FamilyEstimator& estimator = estimators[i];
    TILEGRAPH_RETURN_IF_ERROR(
        estimator.Estimate(kSampledBytes * estimator.raw_bytes() / std::max(total, 1.0), tell));
    (*dictionary_sizes)[plan.families[i].name] = estimator.GetBestDictionarySize();
  }
  return Status::OK();
}

}  // namespace

Status EstimateBlockCompression(const std::string& path, const ProgressCallback& progress,
                                std::vector<BlockEstimate>* estimates) {
  std::map<std::string, size_t> dictionary_sizes;
  return EstimateDatabase(path, {}, Methods::kAll, progress, estimates, &dictionary_sizes);
}

Status ChooseZstdDictionarySizes(const std::string& path, const DatabaseOptions& access,
                                 const ProgressCallback& progress,
                                 std::map<std::string, size_t>* sizes) {
  std::vector<BlockEstimate> estimates;
  return EstimateDatabase(path, access, Methods::kZstdOnly, progress, &estimates, sizes);
}

}  // namespace tilegraph
