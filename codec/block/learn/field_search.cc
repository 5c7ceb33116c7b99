#include "codec/block/learn/field_search.h"

#include <cassert>
#include <cmath>
#include <set>

#include "codec/block/id_set.h"
#include "codec/block/zstd_frames.h"

namespace tilegraph::codec::block {
namespace {

// Enough for the means of a node.
constexpr size_t kExamplesForMeans = 1024;

// Short ids match by chance nearly anywhere, and the search takes time with the square of this.
constexpr size_t kMostNodes = 40;

// A smaller table, in bits for each record, is not worth sharing.
constexpr double kLeastSharedTable = 0.05;

// Cutting text takes from zstd what it finds across the cut. That is about this share of all that
// it finds.
constexpr double kTollOfText = 0.02;

// For each of `texts`, when they fill a block.
double BitsByZstd(std::span<const std::string_view> texts) {
  std::string joined, frame;
  size_t count = 0;
  while (count < texts.size() && joined.size() < 32 << 10) joined.append(texts[count++]);
  ZstdEncoder::Context context;
  ZstdEncoder({}, kDefaultZstdLevel).Compress(joined, false, &context, &frame);
  return 8 * static_cast<double>(frame.size()) / static_cast<double>(count);
}

}  // namespace

FieldSearch::FieldSearch(Region region, size_t most_fields)
    : region_(std::move(region)), most_fields_(most_fields) {
  const std::vector<uint8_t>& anchors = region_.anchors();
  for (size_t piece = 0; piece + 1 < anchors.size(); ++piece) {
    GatherTexts({{anchors[piece], 0}}, {{anchors[piece + 1], 0}});
    pieces_.emplace_back(Spaced<std::string_view>(texts_, 2048), false);
  }
  if (!region_.is_key()) {
    // Values are often text, in which zstd finds much that no column shows.
    const Node start{{kValueStart, 0}}, end = *MakeNode({kValueEnd, 0});
    GatherTexts(start, end);
    if (end.bytes > 16) scale_ = std::min(BitsByZstd(texts_) / (end.bits + 1), 1.0);
  }
  for (const Spot spot : ProposeSpots(region_)) nodes_.push_back(*MakeNode(spot));
  Solve();
}

double FieldSearch::BitsBefore(size_t example, int64_t place) const {
  double bits = 0;
  for (size_t piece = 0; piece < pieces_.size(); ++piece) {
    const int64_t start = region_.places(region_.anchors()[piece])[example];
    const int64_t end = region_.places(region_.anchors()[piece + 1])[example];
    bits += pieces_[piece].BitsOfFirst(static_cast<size_t>(std::clamp(place, start, end) - start));
  }
  return bits;
}

// Nothing if the spot is outside the region in some example.
std::optional<FieldSearch::Node> FieldSearch::MakeNode(Spot spot) const {
  const std::vector<uint8_t>& anchors = region_.anchors();
  const size_t examples = region_.group().examples.size();
  const auto place = [&](size_t i) {
    return int64_t{region_.places(spot.anchor)[i]} + spot.offset;
  };
  Node node{spot};
  for (size_t i = 0; i < examples; ++i) {
    const int64_t offset = place(i) - region_.places(anchors.front())[i];
    if (offset < 0 || place(i) > region_.places(anchors.back())[i]) return std::nullopt;
    node.bytes += static_cast<double>(offset);
  }
  node.bytes /= static_cast<double>(examples);

  const size_t count = std::min(examples, kExamplesForMeans);
  for (size_t drawn = 0; drawn < count; ++drawn) {
    const size_t i = drawn * examples / count;
    const int64_t shared = region_.is_key() ? region_.group().examples[i].shared : 0;
    node.bits += BitsBefore(i, place(i)) / static_cast<double>(count);
    node.shared_bits += BitsBefore(i, std::min(place(i), shared)) / static_cast<double>(count);
  }
  return node;
}

// False if the nodes are out of order in some example.
bool FieldSearch::GatherTexts(const Node& from, const Node& to) {
  const std::vector<Example>& examples = region_.group().examples;
  const std::vector<uint32_t>& starts = region_.places(from.spot.anchor);
  const std::vector<uint32_t>& ends = region_.places(to.spot.anchor);
  texts_.resize(examples.size());
  for (size_t i = 0; i < examples.size(); ++i) {
    const char* const start = examples[i].bytes + starts[i] + from.spot.offset;
    const char* const end = examples[i].bytes + ends[i] + to.spot.offset;
    if (end < start) return false;
    texts_[i] = {start, end};
  }
  return true;
}

// Null if there is no such field.
FieldEstimate* FieldSearch::Estimate(const Node& from, const Node& to) {
  const auto [entry, is_new] = estimates_.try_emplace({from.spot, to.spot});
  if (is_new && GatherTexts(from, to)) {
    const double whole = to.bits - from.bits;
    const FieldBits bits{whole, scale_ * (whole - (to.shared_bits - from.shared_bits))};
    entry->second = EstimateField(region_.group(), texts_, region_.is_key(), bits, &values_);
  }
  return entry->second ? &*entry->second : nullptr;
}

void FieldSearch::Solve() {
  assert(!nodes_.empty() && nodes_.size() <= kMostNodes);
  // Of spots that are one place in each example, the first stays. Anchors come first.
  std::ranges::stable_sort(nodes_, {}, &Node::bytes);
  std::vector<Node> nodes;
  for (const Node& node : nodes_) {
    if (nodes.empty() || node.bytes > nodes.back().bytes) nodes.push_back(node);
  }
  nodes_ = std::move(nodes);

  // Each round makes fields dearer, until the path has few enough.
  path_.clear();
  for (double toll = kTollOfText * (1 - scale_) * nodes_.back().bits;
       path_.empty() || path_.size() > most_fields_ + 1; toll = 2 * toll + 0.25) {
    std::vector<double> bits(nodes_.size(), HUGE_VAL);
    std::vector<size_t> before(nodes_.size(), 0);
    bits[0] = 0;
    for (size_t to = 1; to < nodes_.size(); ++to) {
      for (size_t from = 0; from < to; ++from) {
        const FieldEstimate* const estimate = Estimate(nodes_[from], nodes_[to]);
        if (estimate == nullptr || bits[from] + estimate->Bits() + toll >= bits[to]) continue;
        bits[to] = bits[from] + estimate->Bits() + toll;
        before[to] = from;
      }
    }
    path_.assign(1, nodes_.back());
    for (size_t at = nodes_.size() - 1; at > 0;) path_.push_back(nodes_[at = before[at]]);
    std::ranges::reverse(path_);
    bits_ = bits.back();
  }
}

void FieldSearch::AddKnownIds(std::vector<KnownIds>* known) {
  for (size_t i = 0; i + 1 < path_.size(); ++i) {
    const FieldEstimate& estimate = *Estimate(path_[i], path_[i + 1]);
    if (estimate.table < kLeastSharedTable) continue;
    GatherTexts(path_[i], path_[i + 1]);
    Tally hashes;
    hashes.Reset(texts_.size());
    for (const std::string_view text : texts_) hashes.Add(HashWide(text));
    known->push_back({this, path_[i].bytes, path_[i + 1].bytes, estimate.width, estimate.distinct,
                      std::move(hashes)});
  }
}

// False if the nodes are out of order in some example.
bool FieldSearch::GatherHashes(const Node& from, const Node& to) {
  if (hashed_ == std::pair(from.spot, to.spot)) return true;
  if (!GatherTexts(from, to)) return false;
  hashed_ = {from.spot, to.spot};
  hashes_.clear();
  values_.Reset(texts_.size());
  for (size_t i = 0; i < texts_.size(); ++i) {
    if (const uint64_t hash = HashWide(texts_[i]); values_.Add(hash) == i) hashes_.push_back(hash);
  }
  return true;
}

// The share of the ids between two nodes that are in the table of `known`.
double FieldSearch::ShareIn(const KnownIds& known, const Node& from, const Node& to) {
  const double size = to.bytes - from.bytes, known_size = known.end - known.start;
  const bool is_itself = known.owner == this && from.bytes < known.end && to.bytes > known.start;
  if (is_itself || std::abs(size - known_size) > (known.width > 0 ? 1e-6 : 0.5 + known_size / 8) ||
      !GatherHashes(from, to)) {
    return 0;
  }
  const auto hits = static_cast<double>(
      std::ranges::count_if(hashes_, [&](uint64_t hash) { return known.hashes.Has(hash); }));
  if (hits < 4) return 0;
  const double sampled =
      std::min(static_cast<double>(known.hashes.distinct()) / known.distinct, 1.0);
  return std::min(1.5 * hits / (static_cast<double>(hashes_.size()) * sampled), 1.0);
}

// An id that sorts first may begin with bytes that are constant in this file, or that follow from
// those before it. Then no spot is at its edge, until the width of its kind shows where that is.
void FieldSearch::AddSpotsFor(std::span<const KnownIds> known, uint32_t width) {
  for (size_t i = 0; i < nodes_.size(); ++i) {
    for (const int32_t distance : {-static_cast<int32_t>(width), static_cast<int32_t>(width)}) {
      if (nodes_.size() >= kMostNodes) return;
      const Node node = nodes_[i];
      const Spot spot{node.spot.anchor, node.spot.offset + distance};
      if (std::ranges::count(nodes_, spot, &Node::spot) > 0) continue;
      const std::optional<Node> other = MakeNode(spot);
      const auto shares = [&](const KnownIds& ids) {
        return ids.width == width &&
               (distance < 0 ? ShareIn(ids, *other, node) : ShareIn(ids, node, *other)) > 0;
      };
      if (other && std::ranges::any_of(known, shares)) nodes_.push_back(*other);
    }
  }
}

void FieldSearch::ShareWith(std::span<const KnownIds> known) {
  if (known.empty()) return;
  std::set<uint32_t, std::greater<>> widths;  // Wide ids have the most to gain.
  for (const KnownIds& ids : known) widths.insert(ids.width);
  widths.erase(0);
  for (const uint32_t width : widths) AddSpotsFor(known, width);
  Solve();
  for (size_t to = 1; to < nodes_.size(); ++to) {
    for (size_t from = 0; from < to; ++from) {
      FieldEstimate* const estimate = Estimate(nodes_[from], nodes_[to]);
      if (estimate == nullptr || estimate->is_constant) continue;
      double share = 0;
      for (const KnownIds& ids : known) {
        // Each pays for the common table by how many ids it brings.
        const double others_part = ids.distinct / (ids.distinct + estimate->distinct);
        if (others_part <= share) continue;
        share = std::max(share, others_part * ShareIn(ids, nodes_[from], nodes_[to]));
      }
      estimate->table *= 1 - share;
    }
  }
  Solve();
}

Layout FieldSearch::MakeLayout(std::vector<FieldEstimate>* estimates) const {
  Layout layout{{}, {}, region_.splitter()};
  for (size_t i = 0; i + 1 < path_.size(); ++i) {
    const Spot start = path_[i].spot, end = path_[i + 1].spot;
    const FieldEstimate& estimate = estimates->emplace_back(*estimates_.at({start, end}));
    layout.fields.push_back(estimate.Cheapest());
    if (estimate.is_constant) {
      layout.constants.append(
          region_.group().examples[0].bytes + region_.places(start.anchor)[0] + start.offset,
          estimate.width);
    }
    const uint8_t last = region_.anchors().back();
    layout.splitter.ends.push_back(
        end.offset == 0
            ? end.anchor
            : layout.splitter.Add({.from = end.anchor, .limit = last, .offset = end.offset}));
  }
  return layout;
}

}  // namespace tilegraph::codec::block
