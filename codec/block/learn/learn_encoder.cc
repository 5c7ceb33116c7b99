#include "codec/block/learn/learn_encoder.h"

#include <cassert>
#include <cmath>
#include <map>

#include "codec/block/learn/column_estimate.h"
#include "codec/block/learn/tuning.h"

namespace tilegraph::codec::block {
namespace {

using Strings = std::span<const std::string_view>;

constexpr size_t kMiB = size_t{1} << 20;

// A trained dictionary has parts of some blocks in it and nothing of others, so it takes many to
// tell what it saves.
constexpr size_t kMostJudgedBlocks = 256;

// RocksDB keeps a block plain if more than this is left of it.
constexpr double kMostKeptShare = 0.875;

// Learning, training and kZstdLevel take several times the CPU of zstd's default level, so they
// must reduce a file to this share of its size at that level.
constexpr double kMaxShareOfDefault = 0.95;

// EstimateColumnBytes() omits lengths, frames and code tables.
constexpr double kColumnEstimateMargin = 1.05;

// A single expensive step, kZstdLevel or training, must reduce the output to this share.
constexpr double kMaxShareAfterStep = 0.98;

double ApplyKeptShareLimit(double share) { return share > kMostKeptShare ? 1 : share; }

double BytesOf(Strings strings) {
  double bytes = 0;
  for (const std::string_view string : strings) bytes += static_cast<double>(string.size());
  return bytes;
}

double ZstdBytes(const ZstdEncoder& zstd, Strings strings) {
  ZstdEncoder::Context context;
  std::string frames;
  for (const std::string_view string : strings) zstd.Compress(string, false, &context, &frames);
  return static_cast<double>(frames.size());
}

double SumStoredSizes(const BlockEncoder& encoder, Strings blocks,
                      BlockEncoder::Workspace* workspace) {
  double bytes = 0;
  for (const std::string_view block : blocks) {
    bytes += static_cast<double>(StoredSize(encoder, block, workspace));
  }
  return bytes;
}

// An optimistic estimate of a trained dictionary, in a hundredth of the time of training.
struct DictionaryEstimate {
  size_t capacity;
  double bytes;       // Its size in the file.
  double share_left;  // The output with it over the output without it.
};

// Uses strings of `all` that are not in `judged` as an untrained dictionary. `baseline_bytes` is
// the size of `judged` at kDefaultZstdLevel.
DictionaryEstimate EstimateDictionary(Strings all, Strings judged, double baseline_bytes,
                                      size_t capacity) {
  std::vector<std::string_view> others;
  std::ranges::copy_if(all, std::back_inserter(others), [&](std::string_view string) {
    return std::ranges::find(judged, string.data(), &std::string_view::data) == judged.end();
  });
  const double mean_size = BytesOf(all) / static_cast<double>(all.size()) + 1;
  const auto count = static_cast<size_t>(static_cast<double>(capacity) / mean_size) + 1;
  std::string content(1, '\0');  // Keeps it from starting like a trained dictionary.
  for (const std::string_view string :
       Spaced<std::string_view>(others, std::min(all.size() / 3, count))) {
    content.append(string.substr(0, capacity));
  }
  const double left = ZstdBytes(ZstdEncoder(content, kDefaultZstdLevel), judged) / baseline_bytes;
  const double content_bytes =
      static_cast<double>(content.size()) * baseline_bytes / BytesOf(judged);
  return {capacity, content_bytes / 2, std::min(left * std::sqrt(left), 1.0)};
}

// The output of kZstdLevel over that of kDefaultZstdLevel. The first is slow, so few are tried.
double MeasureLevelRatio(Strings judged) {
  const std::vector<std::string_view> few = Spaced(judged, judged.size() / 5 + 1);
  return ZstdBytes(ZstdEncoder(), few) / ZstdBytes(ZstdEncoder({}, kDefaultZstdLevel), few);
}

// Compares encoders on a few blocks, and keeps the best.
class Contest {
 public:
  explicit Contest(Strings blocks)
      : judged_(Spaced(blocks, std::clamp<size_t>(blocks.size() / 16, 8, 64))),
        plain_bytes_(BytesOf(blocks)) {
    // RocksDB hands over blocks until they pass the size that the file is to have when compressed,
    // and that is mostly some whole MiB.
    const size_t largest = std::ranges::max(blocks, {}, &std::string_view::size).size();
    const auto bytes = static_cast<size_t>(plain_bytes_);
    file_goes_on_ = bytes >= 24 * kMiB || (bytes >= kMiB && bytes % kMiB <= largest);
  }

  Strings judged() const { return judged_; }
  bool file_goes_on() const { return file_goes_on_; }

  // What the best encoder leaves of a plain byte, with its dictionary and without.
  double best_share() const { return best_share_; }
  double best_block_share() const { return best_block_share_; }

  double WithDictionary(double block_share, double dictionary_bytes) const {
    const double learned_part = file_goes_on_ ? std::clamp(block_share, 0.1, 1.0) : 1;
    return block_share + dictionary_bytes * learned_part / plain_bytes_;
  }

  // Returns what the encoder leaves of a plain byte, without its dictionary.
  double Enter(std::unique_ptr<BlockEncoder> encoder) {
    const double share = BlockShare(encoder.get());
    const double with_dictionary =
        WithDictionary(share, static_cast<double>(encoder->dictionary().size()));
    if (best_ == nullptr || with_dictionary < best_share_) {
      best_ = std::move(encoder);
      best_share_ = with_dictionary;
      best_block_share_ = share;
    }
    return share;
  }

  // From now on, judges by more blocks.
  void Widen(Strings blocks) {
    assert(best_ != nullptr);
    if (judged_.size() == std::min(blocks.size(), kMostJudgedBlocks)) return;
    judged_ = Spaced(blocks, kMostJudgedBlocks);
    Enter(TakeBest());
  }

  std::unique_ptr<BlockEncoder> TakeBest() { return std::move(best_); }

 private:
  double BlockShare(BlockEncoder* encoder) {
    encoder->set_suspect_share(1);
    return SumStoredSizes(*encoder, judged_, &workspace_) / BytesOf(judged_);
  }

  std::vector<std::string_view> judged_;
  const double plain_bytes_;
  bool file_goes_on_;
  BlockEncoder::Workspace workspace_;
  std::unique_ptr<BlockEncoder> best_;
  double best_share_ = HUGE_VAL, best_block_share_ = HUGE_VAL;
};

// What some of the blocks spell out for zstd, up to about `most` bytes.
std::vector<std::string> TextsOf(const Plan& plan, Strings blocks, size_t most) {
  struct TextSink final : ColumnSink {
    void Numbers(size_t, std::span<const uint64_t>, std::span<const uint8_t>) override {}
    void FreeNumber(uint64_t) override {}
    void Spelled(size_t, bool compressible, std::string_view bytes) override {
      if (compressible) texts.back().append(bytes);
    }
    std::vector<std::string> texts;
  } sink;
  PlainBlock block;
  ColumnWriter writer;
  for (size_t i = 0, bytes = 0; i < blocks.size() && bytes < most; ++i) {
    if (!block.Parse(blocks[i])) continue;
    sink.texts.emplace_back();
    writer.Write(plan, block, &sink);
    bytes += sink.texts.back().size();
  }
  return std::move(sink.texts);
}

// A zstd dictionary for what the blocks spell out, if one promises to save enough of the file.
std::string TrainForTexts(const Plan& plan, Strings blocks, const Contest& contest, double share) {
  const std::vector<std::string> few = TextsOf(plan, contest.judged(), kZstdTrainingBytes);
  const std::vector<std::string_view> few_views(few.begin(), few.end());
  const double of_blocks = ZstdBytes(ZstdEncoder({}, kDefaultZstdLevel), few_views) /
                           (share * BytesOf(contest.judged()));
  const double text_bytes = BytesOf(few_views) * BytesOf(blocks) / BytesOf(contest.judged());
  if (of_blocks < 0.05 || text_bytes < 64 << 10) return {};

  const std::vector<std::string> texts = TextsOf(plan, blocks, kZstdTrainingBytes);
  const std::vector<std::string_view> views(texts.begin(), texts.end());
  const std::vector<std::string_view> judged = Spaced<std::string_view>(views, 17);
  const DictionaryEstimate estimate =
      EstimateDictionary(views, judged, ZstdBytes(ZstdEncoder({}, kDefaultZstdLevel), judged),
                         kZstdDictionarySizes.back());
  if (of_blocks * (1 - estimate.share_left) < 0.04) return {};
  const auto capacity = static_cast<size_t>(text_bytes / (contest.file_goes_on() ? 16 : 48));
  return TrainZstdDictionary(views, std::min(capacity, kZstdDictionarySizes.back()));
}

// What zstd leaves of a plain byte, from the blocks that `contest` judges by.
struct ZstdEstimate {
  ZstdEstimate(Strings blocks, const Contest& contest) {
    const Strings judged = contest.judged();
    const double bytes = ZstdBytes(ZstdEncoder({}, kDefaultZstdLevel), judged);
    const double level_ratio = MeasureLevelRatio(judged);
    default_share = bytes / BytesOf(judged);
    share = default_share * std::min(level_ratio, 1.0);
    level = level_ratio < kMaxShareAfterStep ? kZstdLevel : kDefaultZstdLevel;
    for (const size_t capacity : kZstdDictionarySizes) {
      if (capacity == 0) continue;
      const DictionaryEstimate dictionary = EstimateDictionary(blocks, judged, bytes, capacity);
      const double total = contest.WithDictionary(
          ApplyKeptShareLimit(share * dictionary.share_left), dictionary.bytes);
      if (total < kMaxShareAfterStep * share) capacity_by_share.emplace(total, capacity);
    }
  }

  double default_share;  // At kDefaultZstdLevel.
  double share;          // At the better level.
  int level;             // For use without a dictionary.
  std::multimap<double, size_t>
      capacity_by_share;  // Of the dictionaries that may pay for themselves.
};

// Whether any encoder is predicted to be worth its CPU time. The cheap tests come first.
bool IsWorthLearning(Strings blocks, const ZstdEstimate& zstd) {
  const double limit = kMaxShareOfDefault * ApplyKeptShareLimit(zstd.default_share);
  return ApplyKeptShareLimit(zstd.share) < limit ||
         (!zstd.capacity_by_share.empty() && zstd.capacity_by_share.begin()->first < limit) ||
         ApplyKeptShareLimit(kColumnEstimateMargin * EstimateColumnBytes(blocks) /
                             BytesOf(blocks)) < limit;
}

// The fastest level within 1% of the default level's size. That makes up for part of the CPU time
// that RocksDB spends on buffering the blocks for us.
std::unique_ptr<BlockEncoder> ChooseFastZstd(Strings judged) {
  auto by_default = std::make_unique<BlockEncoder>(kDefaultZstdLevel);
  BlockEncoder::Workspace workspace;
  const double limit = 1.01 * SumStoredSizes(*by_default, judged, &workspace);
  for (const int level : {-1, 1}) {
    auto encoder = std::make_unique<BlockEncoder>(level);
    if (SumStoredSizes(*encoder, judged, &workspace) <= limit) return encoder;
  }
  return by_default;
}

}  // namespace

size_t StoredSize(const BlockEncoder& encoder, std::string_view plain,
                  BlockEncoder::Workspace* workspace) {
  std::string coded;
  const bool is_coded = encoder.Encode(plain, workspace, &coded);
  const double most = kMostKeptShare * static_cast<double>(plain.size());
  return is_coded && static_cast<double>(coded.size()) <= most ? coded.size() : plain.size();
}

std::unique_ptr<BlockEncoder> LearnZstd(Strings blocks, size_t dictionary_capacity) {
  const std::string dictionary =
      dictionary_capacity == 0 ? "" : TrainZstdDictionary(blocks, dictionary_capacity);
  if (dictionary.empty()) return std::make_unique<BlockEncoder>();
  return std::make_unique<BlockEncoder>(std::make_shared<Plan>(), std::span<std::string>(),
                                        dictionary);
}

std::unique_ptr<BlockEncoder> LearnEncoder(Strings blocks, std::span<const Layout> described_keys) {
  if (BytesOf(blocks) == 0) return std::make_unique<BlockEncoder>();
  Contest contest(blocks);
  const ZstdEstimate zstd(blocks, contest);
  if (described_keys.empty() && !IsWorthLearning(blocks, zstd)) {
    return ChooseFastZstd(contest.judged());
  }

  std::vector<std::string> tables;
  const auto plan = std::make_shared<const Plan>(LearnPlan(blocks, described_keys, &tables));
  if (!plan->patterns.empty()) {
    const double share =
        contest.Enter(std::make_unique<BlockEncoder>(plan, tables, "", zstd.level));
    const std::string for_texts = TrainForTexts(*plan, blocks, contest, share);
    if (!for_texts.empty()) contest.Enter(std::make_unique<BlockEncoder>(plan, tables, for_texts));
  }

  double by_zstd = zstd.share;
  if (plan->patterns.empty() || contest.best_share() > 0.7 * by_zstd) {
    by_zstd = contest.Enter(std::make_unique<BlockEncoder>(zstd.level));
  }

  // Training takes longer than all the rest, so it is left out where it cannot win.
  for (const auto& [predicted_share, capacity] : zstd.capacity_by_share) {
    if (predicted_share >= contest.best_share()) break;
    contest.Widen(blocks);
    contest.Enter(LearnZstd(blocks, capacity));
  }

  const double suspect = std::min(1.5 * contest.best_block_share(), 0.8 * by_zstd);
  std::unique_ptr<BlockEncoder> best = contest.TakeBest();
  best->set_suspect_share(suspect);
  return best;
}

std::vector<std::string> DescribeEncoder(const BlockEncoder& encoder) {
  const std::vector<Shape>& shapes = encoder.decoder().dictionary().shapes;
  if (shapes.empty()) return {"none, since zstd does about as well"};
  // The last shape is for records that fit no other.
  std::vector<std::string> words;
  std::transform(shapes.begin(), shapes.end() - (shapes.size() > 1), std::back_inserter(words),
                 DescribeShape);
  return words;
}

}  // namespace tilegraph::codec::block
