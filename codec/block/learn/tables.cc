#include "codec/block/learn/tables.h"

#include "codec/block/id_table.h"
#include "codec/block/sections.h"

namespace tilegraph::codec::block {
namespace {

// Ids beyond these limits, for all fields together, are spelled out. A block adds at most
// kMaxRecordBytes.
constexpr size_t kMostGatheredBytes = kMaxTableBytes - 2 * kMaxRecordBytes;
constexpr size_t kMostGatheredIds = size_t{4} << 20;

struct Gathered {
  IdSet ids;
  size_t uses = 0;
  std::vector<std::pair<DraftPattern*, size_t>> fields;

  uint32_t width() const { return fields[0].first->pattern.shape.fields[fields[0].second].width; }
};

// One for each field that may be an id, in the order of the patterns and their fields.
std::vector<Gathered> GatherByField(std::span<const std::string_view> blocks,
                                    std::span<DraftPattern> drafts,
                                    std::vector<std::vector<std::string_view>>* blocks_of) {
  std::vector<Gathered> gathered;
  std::vector<Pattern> patterns;
  std::vector<size_t> first_of{0};
  for (DraftPattern& draft : drafts) {
    const std::vector<Field>& fields = patterns.emplace_back(draft.pattern).shape.fields;
    for (size_t place = 0; place < fields.size(); ++place) {
      if (fields[place].kind != FieldKind::kId && !draft.is_open[place]) continue;
      gathered.emplace_back().fields.emplace_back(&draft, place);
    }
    first_of.push_back(gathered.size());
  }

  blocks_of->assign(drafts.size(), {});
  PlainBlock block;
  Sections sections;
  std::vector<std::string_view> ids;
  size_t charge = 0, count = 0;
  for (const std::string_view plain : blocks) {
    if (!block.Parse(plain)) continue;
    sections.Sort(patterns, block);
    for (const Section& section : sections.sections()) {
      const size_t pattern = section.pattern_index();
      (*blocks_of)[pattern].push_back(plain);
      for (size_t i = first_of[pattern]; i < first_of[pattern + 1]; ++i) {
        if (charge >= kMostGatheredBytes || count >= kMostGatheredIds) break;
        const size_t place = gathered[i].fields[0].second;
        const bool repeats = place < section.shape().leaf;
        ids.clear();
        for (size_t record = 0; record < section.size(); ++record) {
          const std::string_view id = section.FieldOf(record, place);
          if (!repeats || ids.empty() || !EqualWide(id, ids.back())) ids.push_back(id);
        }
        charge -= gathered[i].ids.charge();
        count -= gathered[i].ids.size();
        gathered[i].ids.Add(ids);
        count += gathered[i].ids.size();
        charge += gathered[i].ids.charge();
        gathered[i].uses += ids.size();
      }
    }
  }
  return gathered;
}

// Whether one table for both is smaller than one each, though its ranks are longer.
bool ShouldShare(const Gathered& larger, const Gathered& smaller,
                 std::span<const std::string_view> smaller_ids) {
  if (larger.width() != smaller.width() && larger.width() != 0 && smaller.width() != 0)
    return false;
  const std::vector<std::string_view> some = Spaced(smaller_ids, 512);
  std::vector<uint64_t> ranks(some.size());
  larger.ids.Find(some, ranks.data());
  const auto absent = static_cast<size_t>(std::ranges::count(ranks, IdSet::kAbsent));
  const bool same_width = larger.width() == smaller.width();
  const bool is_tag =
      smaller.ids.size() * 64 < larger.ids.size() && smaller.ids.size() * 64 < smaller.uses;
  return !is_tag && some.size() - absent > some.size() / (same_width ? 8 : 2);
}

std::vector<Gathered> ShareTables(std::vector<Gathered> by_field) {
  std::ranges::stable_sort(by_field, std::greater(),
                           [](const Gathered& one) { return one.ids.size(); });
  std::vector<Gathered> tables;
  for (Gathered& one : by_field) {
    const std::vector<std::string_view> ids = one.ids.Ids();
    const auto shared = std::ranges::find_if(
        tables, [&](const Gathered& table) { return ShouldShare(table, one, ids); });
    if (shared == tables.end()) {
      tables.push_back(std::move(one));
      continue;
    }
    for (size_t first = 0; first < ids.size(); first += 4096) {
      shared->ids.Add(std::span(ids).subspan(first, std::min<size_t>(4096, ids.size() - first)));
    }
    shared->uses += one.uses;
    shared->fields.push_back(one.fields[0]);
    one.ids = {};
  }
  return tables;
}

}  // namespace

std::vector<IdSet> GatherTables(std::span<const std::string_view> blocks,
                                std::span<DraftPattern> drafts,
                                std::vector<std::vector<std::string_view>>* blocks_of) {
  std::vector<IdSet> tables;
  for (Gathered& table : ShareTables(GatherByField(blocks, drafts, blocks_of))) {
    const bool keep = table.ids.size() > 0 && 10 * table.ids.size() <= 9 * table.uses &&
                      tables.size() < kMaxTables;
    for (const auto& [draft, place] : table.fields) {
      Field& field = draft->pattern.shape.fields[place];
      if (keep) {
        field.kind = FieldKind::kId;
        field.table = static_cast<uint8_t>(tables.size());
      } else {
        field.kind = field.width > 0 && field.width <= 8 ? FieldKind::kNumber : FieldKind::kBytes;
        draft->is_open[place] = false;
      }
    }
    if (keep) tables.push_back(std::move(table.ids));
  }
  return tables;
}

}  // namespace tilegraph::codec::block
