#include "codec/block/learn/anchors.h"

#include <bitset>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace tilegraph::codec::block {
namespace {

constexpr size_t kMaxAnchors = 6;
constexpr size_t kStringsForAnchors = 192;
constexpr size_t kFarthestRule = 48;

// An anchor must save this much for each example.
constexpr double kLeastAnchorGain = 1.5;

bool IsLetterOrDigit(unsigned byte) { return byte - '0' < 10 || (byte | 32) - 'a' < 26; }

std::bitset<256> BytesInColumn(std::span<const std::string_view> strings, size_t column) {
  std::bitset<256> seen;
  for (const std::string_view string : strings) seen.set(static_cast<uint8_t>(string[column]));
  return seen;
}

bool IsText(const std::bitset<256>& seen) { return (seen >> 127).none() && (seen << 224).none(); }

// Bytes that are no letters or digits, and that most of the strings have from `offset` on.
void ProposeSeparators(std::span<const std::string_view> strings, size_t offset,
                       std::vector<Cut>* cuts) {
  std::array<size_t, 256> strings_with{};
  for (const std::string_view string : strings) {
    std::bitset<256> seen;
    for (const char c : string.substr(offset, 256)) {
      const auto byte = static_cast<uint8_t>(c);
      strings_with[byte] += !seen[byte];
      seen.set(byte);
    }
  }
  for (unsigned byte = 0; byte < 256; ++byte) {
    if (IsLetterOrDigit(byte) || 4 * strings_with[byte] < 3 * strings.size()) continue;
    cuts->push_back({.offset = static_cast<int32_t>(offset),
                     .rule = Cut::kAtSeparator,
                     .byte = static_cast<uint8_t>(byte)});
  }
}

// The ways in which the byte at `offset`, with the values `seen`, might hold a length.
void ProposeLengths(const std::bitset<256>& seen, size_t offset, std::vector<Cut>* cuts) {
  for (const unsigned mask : {0xffU, 0x0fU, 0x70U, 0xe0U, 0xc0U}) {
    unsigned least = 255, most = 0;
    for (unsigned byte = 0; byte < 256; ++byte) {
      if (!seen[byte]) continue;
      least = std::min(least, (byte & mask) >> std::countr_zero(mask));
      most = std::max(most, (byte & mask) >> std::countr_zero(mask));
    }
    if (least == most || (seen.count() > 64 && most - least > 4)) continue;
    // A length may be counted from anything, and the cut need only be at a fixed distance.
    cuts->push_back({.offset = static_cast<int32_t>(offset),
                     .rule = Cut::kAfterLength,
                     .byte = static_cast<uint8_t>(mask),
                     .bias = static_cast<uint8_t>(least)});
  }
}

std::vector<Cut> ProposeCuts(std::span<const std::string_view> strings, size_t shortest) {
  std::vector<Cut> cuts;
  bool after_constant = true, after_text = false, first = true;
  for (size_t offset = 0; offset < std::min(shortest, kFarthestRule); ++offset) {
    const std::bitset<256> seen = BytesInColumn(strings, offset);
    const bool is_text = IsText(seen);
    if (seen.count() > 1) {
      if (first || (is_text && (after_constant || !after_text))) {
        ProposeSeparators(strings, offset, &cuts);
      }
      if (!is_text || (seen.count() < 8 && after_constant)) ProposeLengths(seen, offset, &cuts);
      if (!is_text && (after_constant || offset % 4 == 0) && (seen >> 128).any()) {
        cuts.push_back({.offset = static_cast<int32_t>(offset), .rule = Cut::kAfterVarint});
        cuts.push_back({.offset = static_cast<int32_t>(offset), .rule = Cut::kAfterOnes});
      }
      first = false;
    }
    after_constant = seen.count() == 1;
    after_text = is_text;
  }
  if (first) ProposeSeparators(strings, std::min(shortest, kFarthestRule), &cuts);
  return cuts;
}

// The cut that lines up `strings` best, and the bits that it saves for each.
std::pair<double, Cut> BestCut(std::span<const std::string_view> strings) {
  std::pair<double, Cut> best;
  const auto [shortest, longest] = std::ranges::minmax(strings, {}, &std::string_view::size);
  if (shortest.size() == longest.size()) return best;
  const double uncut = ColumnCounts(strings, true).total_bits();
  std::vector<std::string_view> before(strings.size()), after(strings.size());
  for (const Cut& cut : ProposeCuts(strings, shortest.size())) {
    size_t at_end = 0;
    for (size_t i = 0; i < strings.size(); ++i) {
      const std::array<uint32_t, 2> places{0, static_cast<uint32_t>(strings[i].size())};
      const uint32_t at = cut.Apply(strings[i].data(), places.data());
      before[i] = strings[i].substr(0, at);
      after[i] = strings[i].substr(at);
      at_end += after[i].empty();
    }
    if (at_end > strings.size() / (cut.rule == Cut::kAtSeparator ? 4 : 32)) continue;
    const double gain = (uncut - ColumnCounts(before, cut.rule == Cut::kAtSeparator).total_bits() -
                         ColumnCounts(after, true).total_bits()) /
                        static_cast<double>(strings.size());
    if (gain > best.first) best = {gain, cut};
  }
  return best;
}

}  // namespace

ColumnCounts::ColumnCounts(std::span<const std::string_view> strings, bool count_ends) {
  constexpr size_t kEnd = 256;
  std::vector<std::string_view> left(strings.begin(), strings.end());
  std::array<uint32_t, kEnd + 1> counts{};
  std::array<uint16_t, kEnd + 1> seen;
  for (size_t column = 0; column <= kLastColumn && !left.empty(); ++column) {
    size_t distinct = 0, kept = 0;
    double total = 0;
    const auto count = [&](size_t symbol) {
      if (counts[symbol]++ == 0) seen[distinct++] = static_cast<uint16_t>(symbol);
      ++total;
    };
    for (const std::string_view string : left) {
      if (string.size() == column) {
        if (count_ends) count(kEnd);
        continue;
      }
      for (const char byte : string.substr(column, column < kLastColumn ? 1 : 256)) {
        count(static_cast<uint8_t>(byte));
      }
      left[kept++] = string;
    }
    left.resize(kept);
    if (total == 0) break;

    // A symbol costs 8 bits when it is first met, and from then on what its share says. Were it
    // free at first, spreading bytes over more columns would seem to pay.
    double bits = 0;
    for (const uint16_t symbol : std::span(seen.data(), distinct)) {
      const uint32_t uses = std::exchange(counts[symbol], 0);
      bits += 8 + (uses > 1 ? (uses - 1) * std::log2(total / uses) : 0);
    }
    bits = std::min(bits, 8 * total);
    total_bits_ += bits;
    (column < kLastColumn ? bits_before_[column + 1] : bits_of_later_byte_) = bits / total;
  }
  std::partial_sum(bits_before_.begin(), bits_before_.end(), bits_before_.begin());
}

Region::Region(const Group& group, Landmark start)
    : group_(&group), order_{start, static_cast<uint8_t>(start + 1)}, places_(kLandmarks) {
  for (const Example& example : group.examples) {
    std::array<uint32_t, kLandmarks> landmarks;
    SetLandmarks(example.record, landmarks.data());
    for (const uint8_t anchor : order_) places_[anchor].push_back(landmarks[anchor]);
  }
}

bool Region::FindAnchors() {
  const std::vector<Example>& examples = group_->examples;
  std::map<std::pair<uint8_t, uint8_t>, std::pair<double, Cut>> best_between;
  while (splitter_.cuts.size() < kMaxAnchors) {
    std::pair<double, Cut> best{kLeastAnchorGain, {}};
    for (size_t piece = 0; piece + 1 < order_.size(); ++piece) {
      const uint8_t from = order_[piece], to = order_[piece + 1];
      const auto [known, is_new] = best_between.try_emplace({from, to});
      if (is_new) {
        std::vector<std::string_view> strings;
        for (size_t i = 0; i < examples.size(); ++i) {
          strings.emplace_back(examples[i].bytes + places_[from][i],
                               examples[i].bytes + places_[to][i]);
        }
        known->second = BestCut(Spaced<std::string_view>(strings, kStringsForAnchors));
        known->second.second.from = from;
        known->second.second.limit = to;
      }
      if (known->second.first > best.first) best = known->second;
    }
    if (best.first == kLeastAnchorGain) break;
    AddAnchor(best.second);
  }
  return !splitter_.cuts.empty();
}

void Region::AddAnchor(const Cut& cut) {
  std::vector<uint32_t> found;
  Places places;
  for (size_t i = 0; i < group_->examples.size(); ++i) {
    for (const uint8_t known : {cut.from, cut.limit}) places[known] = places_[known][i];
    found.push_back(cut.Apply(group_->examples[i].bytes, places.data()));
  }
  places_.push_back(std::move(found));
  order_.insert(std::ranges::find(order_, cut.limit), splitter_.Add(cut));
}

}  // namespace tilegraph::codec::block
