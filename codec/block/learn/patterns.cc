// A group of examples is tried as one shape, and as several: by a tag byte, or by the size of the
// key or the value. The cheapest way wins, and its parts are tried in turn. What told the parts
// apart need not be kept, since each has it as a constant or a width.

#include "codec/block/learn/patterns.h"

#include <cmath>
#include <deque>
#include <functional>
#include <map>

#include <fmt/core.h>

namespace tilegraph::codec::block {
namespace {

constexpr size_t kMaxLearnedShapes = 24;
constexpr size_t kMostPasses = 4;  // Over all examples, in trying to divide them.
constexpr size_t kMostParts = 12;
constexpr uint32_t kFarthestTag = 64;

// What a change of shape between two records costs, in runs and in rows cut in two.
constexpr double kBitsOfChange = 8;

constexpr char kConstantColumn = '=';

using Classifier = std::function<uint64_t(const RecordCopy&)>;
using Drafts = std::vector<std::unique_ptr<Draft>>;

Classifier ByByte(uint32_t column) {
  return [column](const RecordCopy& one) {
    return column < one.user_key_size() ? static_cast<uint8_t>(one.bytes[column]) : 256U;
  };
}

// Empty if there are too many classes.
std::map<uint64_t, Group> Classify(const Group& group, const Classifier& classify) {
  std::map<uint64_t, Group> parts;
  for (const Example& example : group.examples) {
    parts[classify(example)].examples.push_back(example);
    if (parts.size() > kMostParts) return {};
  }
  for (auto& [name, part] : parts) part.records = group.RecordsOf(part.examples.size());
  return parts;
}

// The bits that the sizes of a record hold.
double BitsOfSizes(const Group& group, Tally* sizes) {
  sizes->Reset(group.examples.size());
  for (const Example& example : group.examples) {
    sizes->Add(uint64_t{example.record.key_size} << 32 | BitWidth(example.value_size()));
  }
  return sizes->BitsOfValue();
}

// Which bytes at the start of the key are constant, and the range of the sizes. Parts that are
// alike in these are hardly of different shapes.
std::string Outline(const Group& group) {
  const auto [short_key, long_key] =
      std::ranges::minmax(group.examples, {}, &Example::user_key_size);
  const auto [short_value, long_value] =
      std::ranges::minmax(group.examples, {}, &Example::value_size);
  const uint32_t value_size = long_value.value_size();
  std::string outline = fmt::format(
      "{}-{} {}", short_key.user_key_size(), long_key.user_key_size(),
      short_value.value_size() == value_size ? value_size : ~(BitWidth(value_size) / 2));
  for (uint32_t column = 0; column < std::min(short_key.user_key_size(), kFarthestTag); ++column) {
    const bool is_constant = std::ranges::all_of(group.examples, [&](const Example& one) {
      return one.bytes[column] == group.examples[0].bytes[column];
    });
    outline.push_back(is_constant ? kConstantColumn : '?');
  }
  return outline;
}

std::vector<Classifier> ProposeClassifiers(const Group& all) {
  const Group group{Spaced<Example>(all.examples, 1024), all.records};
  std::vector<Classifier> classifiers;
  Tally tally;
  const double of_sizes = BitsOfSizes(group, &tally);

  // The first byte that varies, and the one that says most about the sizes.
  std::optional<uint32_t> first, most_telling;
  double least_left = of_sizes - 0.1;
  for (uint32_t column = 0; column < kFarthestTag && (!first || of_sizes > 0); ++column) {
    const std::map<uint64_t, Group> parts = Classify(group, ByByte(column));
    if (parts.size() == 1) continue;
    if (!first) first = column;
    if (parts.empty() || parts.contains(256)) continue;
    double left = 0;
    for (const auto& [name, part] : parts)
      left += BitsOfSizes(part, &tally) * part.records / group.records;
    if (left < least_left) most_telling = column, least_left = left - 0.1;
  }
  if (first) classifiers.push_back(ByByte(*first));
  if (most_telling && most_telling != first) classifiers.push_back(ByByte(*most_telling));
  classifiers.emplace_back(&RecordCopy::user_key_size);
  classifiers.emplace_back([](const RecordCopy& one) { return one.value_size() == 0; });
  return classifiers;
}

// Drafts the parts, and returns their bits for each record, unless that passes `limit`.
double TryParts(const Group& group, const Classifier& classify, double limit, Drafts* drafts) {
  std::map<uint64_t, Group> parts = Classify(group, classify);
  std::vector<std::string> outlines;
  double bits = 0, changes = 0;
  const auto examples = static_cast<double>(group.examples.size());
  for (const auto& [name, part] : parts) {
    if (part.examples.size() >= kMinDraftExamples) {
      outlines.push_back(Outline(part));
      continue;
    }
    for (const Example& one : part.examples)
      bits += 5.0 * (one.record.size - one.shared - kTrailerBytes) / examples;
  }
  if (parts.size() < 2 || outlines.empty() ||
      static_cast<size_t>(std::ranges::count(outlines, outlines[0])) == parts.size()) {
    return HUGE_VAL;
  }
  for (const Example& example : group.examples) {
    changes += classify(example) != classify(example.previous);
  }
  // The estimates are rough, and more shapes take more time. But a byte that decides several others
  // is the start of a tag, and parts by it may have ids in common that the estimates do not show.
  const auto constants = [](const std::string& outline) {
    return std::ranges::count(outline, kConstantColumn);
  };
  const bool by_tag = std::ranges::all_of(
      outlines, [&, before = constants(Outline(group))](const std::string& outline) {
        return constants(outline) >= before + 4;
      });
  const double factor = changes > 0.002 * examples ? 1.05 : by_tag ? 0.7 : 1.03;
  bits += kBitsOfChange * changes / examples;
  for (auto& [name, part] : parts) {
    if (part.examples.size() < kMinDraftExamples) continue;
    const double share = part.records / group.records;
    bits += share * drafts->emplace_back(std::make_unique<Draft>(part))->bits();
    if (factor * bits >= limit) return HUGE_VAL;
  }
  return factor * bits;
}

// The parts that `draft` is better divided into, if any.
Drafts Divide(const Draft& draft) {
  Drafts best;
  double least = draft.bits();
  for (const Classifier& classify : ProposeClassifiers(draft.group())) {
    Drafts parts;
    const double bits = TryParts(draft.group(), classify, least, &parts);
    if (bits >= least) continue;
    best = std::move(parts);
    least = bits;
    if (least < 0.7 * draft.bits()) break;
  }
  return best;
}

Drafts DraftShapes(Group group, std::span<const Layout> described_keys) {
  Drafts drafts;
  for (const Layout& key : described_keys) {
    Group part = group.Part([&](const Example& one) { return FitsKey(key, one); });
    if (part.examples.empty()) continue;
    drafts.push_back(std::make_unique<Draft>(part, &key));
    group = group.Part([&](const Example& one) { return !FitsKey(key, one); });
  }
  std::deque<std::unique_ptr<Draft>> waiting;
  if (group.examples.size() >= kMinDraftExamples) {
    waiting.push_back(std::make_unique<Draft>(group));
  }
  const size_t budget = waiting.empty() ? 0 : kMostPasses * waiting[0]->group().examples.size();
  for (size_t work = 0; !waiting.empty(); waiting.pop_front()) {
    work += waiting.front()->group().examples.size();
    Drafts parts = work <= budget ? Divide(*waiting.front()) : Drafts();
    if (parts.empty() || drafts.size() + waiting.size() + parts.size() > kMaxLearnedShapes) {
      drafts.push_back(std::move(waiting.front()));
      continue;
    }
    std::ranges::move(parts, std::back_inserter(waiting));
  }
  return drafts;
}

// How many of the examples of other drafts would fit the pattern.
size_t CountStrangers(const Pattern& pattern, const Draft& own, const Drafts& drafts) {
  size_t strangers = 0;
  for (const auto& other : drafts) {
    if (other.get() == &own) continue;
    for (const Example& example : Spaced<Example>(other->group().examples, 256)) {
      strangers += pattern.Fits(example.bytes, example.record);
    }
  }
  return strangers;
}

}  // namespace

std::vector<DraftPattern> LearnPatterns(const Group& group,
                                        std::span<const Layout> described_keys) {
  const Drafts drafts = DraftShapes(group, described_keys);
  std::vector<FieldSearch::KnownIds> known;
  for (const auto& draft : drafts) draft->AddKnownIds(&known);

  std::multimap<size_t, DraftPattern> by_strangers;
  for (const auto& draft : drafts) {
    draft->ShareWith(known);
    DraftPattern finished = draft->Finish();
    if (finished.pattern.shape.constants.size() > kMaxConstantBytes) continue;
    const size_t strangers =
        draft->is_described() ? 0 : CountStrangers(finished.pattern, *draft, drafts);
    finished.pattern.is_exclusive = strangers == 0;
    by_strangers.emplace(strangers, std::move(finished));
  }
  std::vector<DraftPattern> patterns;
  for (auto& [strangers, pattern] : by_strangers) patterns.push_back(std::move(pattern));
  const Pattern anything = Pattern::ForAnything();
  patterns.push_back({anything, std::vector<bool>(anything.shape.fields.size())});
  return patterns;
}

}  // namespace tilegraph::codec::block
