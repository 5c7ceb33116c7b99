#include "codec/block/learn/draft.h"

#include <cassert>

namespace tilegraph::codec::block {
namespace {

constexpr size_t kMaxValueFields = kMaxFields - kMaxKeyFields - 2;

// Longer values are left to zstd, but for their ends.
constexpr double kLongestValueWithAnchors = 96;

// A few records of another size would spoil the widths for all. They go to the last pattern.
template <typename SizeOf>
Group WithoutOddSizes(const Group& group, SizeOf size_of) {
  std::vector<uint32_t> sizes;
  for (const Example& example : group.examples) sizes.push_back(size_of(example));
  std::ranges::sort(sizes);
  const size_t odd = sizes.size() / 400;
  const uint32_t least = sizes[odd];
  const uint32_t most = sizes[sizes.size() - 1 - odd] == least ? least : UINT32_MAX;
  return group.Part(
      [&](const Example& one) { return size_of(one) >= least && size_of(one) <= most; });
}

FieldSearch SearchRegion(const Group& group, Landmark start, size_t most_fields, bool try_anchors) {
  Region region(group, start);
  FieldSearch plain(region, most_fields);
  if (!try_anchors || !region.FindAnchors()) return plain;
  FieldSearch anchored(std::move(region), most_fields);
  return anchored.bits() < 0.98 * plain.bits() ? std::move(anchored) : std::move(plain);
}

void AppendLayout(const Layout& layout, Pattern* pattern) {
  const size_t earlier_cuts = pattern->splitter.cuts.size();
  const auto renumber = [&](uint8_t place) {
    return static_cast<uint8_t>(place < kLandmarks ? place : place + earlier_cuts);
  };
  for (Cut cut : layout.splitter.cuts) {
    cut.from = renumber(cut.from);
    cut.limit = renumber(cut.limit);
    pattern->splitter.Add(cut);
  }
  for (const uint8_t end : layout.splitter.ends) pattern->splitter.ends.push_back(renumber(end));
  Shape& shape = pattern->shape;
  shape.fields.insert(shape.fields.end(), layout.fields.begin(), layout.fields.end());
  shape.constants.append(layout.constants);
}

// The estimates know neither how close a row's ranks are, nor how well a table of numbers shrinks.
bool IsOpen(const FieldEstimate& estimate) {
  return !estimate.is_constant && estimate.width >= 2 && estimate.width <= 8 &&
         estimate.Cheapest().kind != FieldKind::kBytes &&
         (estimate.distinct < 0.7 * estimate.coded || estimate.gap_share > 0);
}

}  // namespace

Draft::Draft(const Group& group, const Layout* key) : described_key_(key) {
  group_ = WithoutOddSizes(group, [](const Example& one) { return one.value_size(); });
  if (key == nullptr) {
    group_ = WithoutOddSizes(group_, [](const Example& one) { return one.user_key_size(); });
    key_ = SearchRegion(group_, kKeyStart, kMaxKeyFields, true);
  }
  double value_bytes = 0;
  for (const Example& example : group_.examples) value_bytes += example.value_size();
  value_ = SearchRegion(
      group_, kValueStart, kMaxValueFields,
      value_bytes <= kLongestValueWithAnchors * static_cast<double>(group_.examples.size()));
}

void Draft::AddKnownIds(std::vector<FieldSearch::KnownIds>* known) {
  if (key_) key_->AddKnownIds(known);
  value_->AddKnownIds(known);
}

void Draft::ShareWith(std::span<const FieldSearch::KnownIds> known) {
  if (key_) key_->ShareWith(known);
  value_->ShareWith(known);
}

// The type, and the sequence number, which the last level of a database mostly has as 0.
Layout Draft::TrailerLayout() const {
  const auto trailer = [](const Example& one) { return one.bytes + one.user_key_size(); };
  const char* const first = trailer(group_.examples[0]);
  uint64_t differs = 0;
  for (const Example& example : group_.examples) {
    differs |= LoadFixed<uint64_t>(trailer(example)) ^ LoadFixed<uint64_t>(first);
  }
  if (differs == 0) {
    return {{{.kind = FieldKind::kConstant, .width = kTrailerBytes}},
            {first, kTrailerBytes},
            {{}, {kValueStart}}};
  }
  const Pattern anything = Pattern::ForAnything();
  Layout layout{{anything.shape.fields[1], anything.shape.fields[2]},
                {},
                {anything.splitter.cuts, {kLandmarks, kValueStart}}};
  if ((differs & 0xff) == 0) {
    layout.fields[0].kind = FieldKind::kConstant;
    layout.constants.push_back(*first);
  }
  return layout;
}

// The last field in which many records first differ from the one before.
size_t Draft::FindLeaf(const Pattern& pattern, size_t user_key_fields) const {
  std::array<size_t, kMaxFields> gaps{};
  std::array<uint32_t, kMaxFields + 1> bounds;
  for (const Example& example : group_.examples) {
    if (!pattern.splitter.Split(pattern.shape, example.bytes, example.record, bounds.data()))
      continue;
    size_t field = 0;
    while (field < user_key_fields && bounds[field + 1] <= example.shared) ++field;
    ++gaps[field];
  }
  size_t leaf = 0, most = 0;
  for (size_t field = 0; field < user_key_fields; ++field) {
    if (pattern.shape.fields[field].kind == FieldKind::kConstant) continue;
    if (gaps[field] >= std::min(most, group_.examples.size() / 64)) leaf = field;
    most = std::max(most, gaps[field]);
  }
  return leaf;
}

DraftPattern Draft::Finish() const {
  DraftPattern draft;
  Shape& shape = draft.pattern.shape;
  const auto append_search = [&](const FieldSearch& search) {
    std::vector<FieldEstimate> estimates;
    const Layout layout = search.MakeLayout(&estimates);
    draft.is_open.resize(shape.fields.size());
    for (const FieldEstimate& estimate : estimates) draft.is_open.push_back(IsOpen(estimate));
    AppendLayout(layout, &draft.pattern);
  };
  key_ ? append_search(*key_) : AppendLayout(*described_key_, &draft.pattern);
  const size_t user_key_fields = shape.fields.size();
  AppendLayout(TrailerLayout(), &draft.pattern);
  shape.key_fields = shape.fields.size();
  append_search(*value_);
  assert(shape.fields.size() <= kMaxFields);
  assert(draft.pattern.splitter.ends.size() == shape.fields.size());
  shape.leaf = FindLeaf(draft.pattern, user_key_fields);
  return draft;
}

bool FitsKey(const Layout& key, const RecordCopy& record) {
  Pattern pattern;
  AppendLayout(key, &pattern);
  AppendLayout({{{.width = kTrailerBytes}, {}}, {}, {{}, {kValueStart, kValueEnd}}}, &pattern);
  pattern.shape.key_fields = key.fields.size() + 1;
  return pattern.Fits(record.bytes, record.record);
}

}  // namespace tilegraph::codec::block
