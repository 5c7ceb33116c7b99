#include "codec/block/learn/field_estimate.h"

#include <array>
#include <cassert>
#include <cmath>

#include "codec/block/id_set.h"
#include "codec/block/id_table.h"

namespace tilegraph::codec::block {
namespace {

// Each field takes time to decode, and constant bytes are better left out of one.
constexpr double kBitsOfField = 0.4;
constexpr double kBitsOfWidth = 0.004;

// zstd does not know a byte's column, and pays for a match even where that is constant.
constexpr double kSpellingOverhead = 1.03;
constexpr double kBitsOfSpelledByte = 0.25;

// The cost of numbers as their widths and the bits below the highest.
class WidthCounts {
 public:
  void Add(uint64_t number) { ++counts_[BitWidth(number)], ++total_; }

  double Bits() const {
    double bits = 0;
    for (size_t width = 0; width < counts_.size(); ++width) {
      if (counts_[width] == 0) continue;
      bits += counts_[width] *
              (std::log2(total_ / counts_[width]) + static_cast<double>(width - (width > 0)));
    }
    return bits;
  }

 private:
  std::array<uint32_t, 65> counts_{};
  double total_ = 0;
};

Change ChangeOf(const Example& example, std::string_view text, bool in_key) {
  const auto start = static_cast<size_t>(text.data() - example.bytes);
  if (!in_key || example.shared < start) return kFresh;
  return example.shared < start + text.size() ? kGap : kSame;
}

// For all examples together.
double BitsAsNumber(const Group& group, std::span<const std::string_view> texts, bool in_key,
                    bool little_endian) {
  WidthCounts gaps, from_previous;
  uint64_t least = UINT64_MAX, most = 0;
  std::vector<uint64_t> freshes;
  for (size_t i = 0; i < texts.size(); ++i) {
    const Example& example = group.examples[i];
    const Change change = ChangeOf(example, texts[i], in_key);
    if (change == kSame) continue;
    const uint64_t number = LoadNumber(texts[i].data(), texts[i].size(), little_endian);
    auto start = static_cast<size_t>(texts[i].data() - example.bytes);
    if (!in_key) start += example.previous.record.key_size - size_t{example.record.key_size};
    const uint64_t previous =
        start + texts[i].size() <= example.previous.record.size
            ? LoadNumber(example.previous.bytes + start, texts[i].size(), little_endian)
            : 0;
    if (change == kGap) {
      gaps.Add(little_endian ? Zigzag(number - previous)
                             : std::max(number, previous) - std::min(number, previous));
      continue;
    }
    from_previous.Add(Zigzag(number - previous));
    freshes.push_back(number);
    least = std::min(least, number);
    most = std::max(most, number);
  }
  WidthCounts from_least;
  for (const uint64_t number : freshes) from_least.Add(number - least);
  const double in_range =
      static_cast<double>(freshes.size()) * std::log2(static_cast<double>(most - least) + 1);
  return gaps.Bits() + std::min({from_previous.Bits(), from_least.Bits(), in_range});
}

}  // namespace

void Tally::Reset(size_t most) {
  slots_.assign(std::bit_ceil(2 * most + 2), Slot{});
  total_ = distinct_ = once_ = twice_ = 0;
}

uint32_t Tally::Add(uint64_t value) {
  assert(2 * distinct_ < slots_.size());  // Else SlotOf() might find no empty slot.
  Slot& slot = slots_[SlotOf(value)];
  const uint32_t before = slot.count++;
  slot.value = value;
  slot.first = static_cast<uint32_t>(Select(before == 0, total_, slot.first));
  ++total_;
  distinct_ += before == 0;
  once_ = once_ + (before == 0) - (before == 1);
  twice_ = twice_ + (before == 1) - (before == 2);
  return slot.first;
}

double Tally::DistinctAmong(double count) const {
  const auto total = static_cast<double>(total_), distinct = static_cast<double>(distinct_);
  const auto once = static_cast<double>(once_), twice = static_cast<double>(twice_);
  if (once_ == 0 || count <= total) return distinct;
  if (distinct_ + 2 >= total_ && twice < 3 && total > 8) return count;

  // Chao's estimate is right if all values are equally likely, and too low otherwise. A power law
  // through the rate at which new values come is too high. The truth is between them.
  const double unseen = once * once / (2 * std::max(twice, 0.5));
  const double even = unseen * -std::expm1(-(count - total) * once / (total * unseen));
  const double exponent = std::max(1 - 2 * twice / once, 0.05);
  const double skewed = once * (std::pow(count / total, exponent) - 1) / exponent;
  return std::min(distinct + std::pow(even, 0.8) * std::pow(skewed, 0.2), count);
}

double Tally::BitsOfValue() const {
  double bits = 0;
  for (const Slot& slot : slots_) {
    if (slot.count > 0) bits += slot.count * std::log2(static_cast<double>(total_) / slot.count);
  }
  return total_ == 0 ? 0 : bits / static_cast<double>(total_);
}

Field FieldEstimate::Cheapest() const {
  const double as_id = as_rank + table;
  return {.kind = is_constant                              ? FieldKind::kConstant
                  : as_number <= std::min(as_id, as_bytes) ? FieldKind::kNumber
                  : as_id < as_bytes                       ? FieldKind::kId
                                                           : FieldKind::kBytes,
          .width = width,
          .little_endian = little_endian};
}

double FieldEstimate::Bits() const {
  if (is_constant) return 1e-4;
  const double level = gap_share > 0 ? -gap_share * std::log2(gap_share) : 0;
  return std::min({as_number, as_rank + table, as_bytes}) + level + kBitsOfField;
}

FieldEstimate EstimateField(const Group& group, std::span<const std::string_view> texts,
                            bool in_key, FieldBits bits, Tally* values) {
  assert(!texts.empty() && texts.size() == group.examples.size());
  FieldEstimate estimate;
  const auto examples = static_cast<double>(texts.size());
  size_t shortest = SIZE_MAX, longest = 0;
  double bytes = 0, gaps = 0, freshes = 0, spelled_bytes = 0;
  estimate.is_constant = !texts[0].empty() && texts[0].size() <= kMaxConstantBytes / 4;
  values->Reset(texts.size());
  for (size_t i = 0; i < texts.size(); ++i) {
    const std::string_view text = texts[i];
    estimate.is_constant = estimate.is_constant && EqualWide(text, texts[0]);
    shortest = std::min(shortest, text.size());
    longest = std::max(longest, text.size());
    bytes += static_cast<double>(text.size());
    const Change change = ChangeOf(group.examples[i], text, in_key);
    if (change == kSame) continue;
    ++(change == kGap ? gaps : freshes);
    const char* const start =
        change == kGap ? group.examples[i].bytes + group.examples[i].shared : text.data();
    spelled_bytes += static_cast<double>(text.data() + text.size() - start);
    values->Add(HashWide(text.substr(0, kMaxIdBytes)));
  }
  estimate.width = shortest == longest ? static_cast<uint32_t>(longest) : 0;
  if (estimate.is_constant) return estimate;

  const double bits_of_size = std::log2(static_cast<double>(longest - shortest) + 1) / 2;
  const double coded = gaps + freshes;
  const double for_width = kBitsOfWidth * bytes / examples;
  estimate.gap_share = gaps / examples;
  estimate.coded = group.records * coded / examples;
  estimate.as_bytes =
      for_width + kSpellingOverhead * bits.unshared +
      (kBitsOfSpelledByte * spelled_bytes + coded * (bits_of_size + 1) + gaps) / examples;

  if (estimate.width > 0 && estimate.width <= 8) {
    const double big = BitsAsNumber(group, texts, in_key, false);
    const double little = estimate.width > 1 ? BitsAsNumber(group, texts, in_key, true) : big;
    estimate.little_endian = little < big;
    estimate.as_number = for_width + std::min(big, little) / examples;
  }

  // A field that only ever rises has each value once.
  estimate.distinct = freshes == 0 ? estimate.coded : values->DistinctAmong(estimate.coded);
  if (longest <= kMaxIdBytes && coded > 0) {
    const double rank = std::log2(estimate.distinct);
    const double run = coded / std::max(freshes, examples / group.records);
    const double gap = std::max(rank - std::log2(run) + 1.44, 0.5);
    const double fresh = estimate.distinct <= 32 ? values->BitsOfValue() : rank;
    estimate.as_rank = for_width + (gaps * gap + freshes * fresh) / examples;
    estimate.table =
        estimate.distinct * std::max(bits.whole + bits_of_size - rank + 2.5, 1.5) / group.records;

    // A table is for ids that recur. Values must show that clearly: they are often text, whose rare
    // strings are many more than the examples suggest.
    if (estimate.distinct > (in_key ? 0.8 : 0.15) * estimate.coded && estimate.distinct > 32) {
      estimate.table = std::max(estimate.table, 1.1 * estimate.as_bytes);
    }
  }
  return estimate;
}

}  // namespace tilegraph::codec::block
