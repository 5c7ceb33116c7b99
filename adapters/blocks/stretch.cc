#include "adapters/blocks/stretch.h"

#include <cassert>
#include <cmath>

#include "codec/block/learn/examples.h"
#include "codec/block/learn/learn_encoder.h"
#include "tilegraph/block_compression.h"

namespace tilegraph {
namespace {

namespace block = codec::block;

constexpr size_t kMeasuredBlocks = 192;
constexpr size_t kKeepOneLaterBlockIn = 16;

// RocksDB's own: a block's checksum and its handle in the index, and a file's properties and
// footer.
constexpr double kBytesAroundBlock = 5 + 7;
constexpr double kBytesAroundFile = 1200;

// What the encoder leaves of a plain byte, with `around` more for each block.
double CodedShare(const block::BlockEncoder& encoder, const std::vector<std::string>& blocks,
                  double around) {
  const std::vector<std::string_view> all(blocks.begin(), blocks.end());
  block::BlockEncoder::Workspace workspace;
  double plain = 0, stored = 0;
  for (const std::string_view one : block::Spaced<std::string_view>(all, kMeasuredBlocks)) {
    stored += around + static_cast<double>(block::StoredSize(encoder, one, &workspace));
    plain += static_cast<double>(one.size());
  }
  return stored / plain;
}

}  // namespace

Stretch::Stretch(const rocksdb::BlockBasedTableOptions& table, uint64_t file_bytes)
    : table_(table), file_bytes_(file_bytes) {}

uint64_t Stretch::MostBytes(uint64_t file_bytes) {
  return 2 * std::min<uint64_t>(file_bytes, block::kMostLearnedBytes);
}

bool Stretch::Read(TableScan* scan) {
  const size_t block_size =
      std::max<size_t>(table_.block_size, BlockCompressionOptions().least_block_size);
  const auto interval = static_cast<size_t>(std::max(table_.block_restart_interval, 1));
  size_t filled = 0;
  std::string previous;
  while (plain_bytes() < MostBytes(file_bytes_)) {
    if (!scan->Next()) {
      EndBlock();
      return true;
    }
    const rocksdb::Slice key = scan->key(), value = scan->value();
    assert(key.size() >= block::kTrailerBytes);
    const size_t shared = key.difference_offset(previous);
    if (records_.empty()) separators_.append(key.data(), std::min(shared + 1, key.size()));
    filled += key.size() + value.size() + 3 + (records_.size() % interval == 0 ? 4 : -shared);
    previous.assign(key.data(), key.size() - block::kTrailerBytes);

    // The last level has no sequence numbers.
    records_.push_back({static_cast<uint32_t>(bytes_.size()), static_cast<uint32_t>(key.size()),
                        static_cast<uint32_t>(key.size() + value.size())});
    bytes_.append(key.data(), previous.size() + 1).append(block::kTrailerBytes - 1, '\0');
    bytes_.append(value.data(), value.size());
    if (filled < block_size) continue;
    EndBlock();
    filled = 0;
  }
  return false;
}

void Stretch::EndBlock() {
  if (records_.empty()) return;
  block::BlockStyle style;
  style.restart_interval = static_cast<uint32_t>(std::max(table_.block_restart_interval, 1));
  if (table_.data_block_index_type == rocksdb::BlockBasedTableOptions::kDataBlockBinaryAndHash &&
      records_.size() / style.restart_interval < 253) {
    const double buckets =
        static_cast<double>(records_.size()) / table_.data_block_hash_table_util_ratio;
    style.hash_buckets = static_cast<uint32_t>(std::min(buckets, 65535.0)) | 1;
  }
  std::string plain(bytes_.size() + 24 * records_.size() + style.hash_buckets + 64, '\0');
  bytes_.append(block::kSlack, '\0');
  plain.resize(block::BuildBlock(style, records_, bytes_.data(), plain));
  plain.shrink_to_fit();
  if (learned_bytes_ <= MostBytes(file_bytes_) / 2) {
    learned_bytes_ += plain.size();
    learned_.push_back(std::move(plain));
  } else {
    later_bytes_ += plain.size();
    if (later_.empty() || blocks_ % kKeepOneLaterBlockIn == 0) later_.push_back(std::move(plain));
  }
  ++blocks_;
  entries_ += records_.size();
  records_.clear();
  bytes_.clear();
}

double Stretch::IndexBytesOfBlock() const {
  std::string frame;
  block::ZstdEncoder::Context context;
  block::ZstdEncoder().Compress(separators_, false, &context, &frame);
  return static_cast<double>(frame.size()) / static_cast<double>(blocks_);
}

Stretch::Files Stretch::Predict(const block::BlockEncoder& encoder, double plain_bytes) const {
  assert(!learned_.empty());
  const double around = kBytesAroundBlock + IndexBytesOfBlock();
  const double first_share = CodedShare(encoder, learned_, around);
  const double later_share = later_.empty() ? first_share : CodedShare(encoder, later_, around);
  const auto learned = static_cast<double>(learned_bytes_);
  const auto of_file = [&](double plain) {
    // A short file has fewer ids, but not in proportion.
    const double dictionary = static_cast<double>(encoder.dictionary().size()) *
                              std::sqrt(std::min(plain / learned, 1.0));
    return kBytesAroundFile + dictionary + first_share * std::min(plain, learned) +
           later_share * std::max(plain - learned, 0.0);
  };
  const double room = std::max(static_cast<double>(file_bytes_) - first_share * learned, 0.0);
  const double in_full_file = learned + room / later_share;
  const double full_files = std::floor(plain_bytes / in_full_file);
  const double rest = plain_bytes - full_files * in_full_file;
  return {full_files * of_file(in_full_file) + of_file(rest),
          full_files + std::sqrt(std::min(rest / learned, 1.0))};
}

}  // namespace tilegraph
