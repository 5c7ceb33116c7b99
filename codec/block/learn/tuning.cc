#include "codec/block/learn/tuning.h"

#include <cassert>
#include <set>

#include "codec/block/id_table.h"
#include "codec/block/learn/patterns.h"
#include "codec/block/learn/tables.h"
#include "codec/block/learn/trial.h"

namespace tilegraph::codec::block {
namespace {

using Blocks = std::vector<std::string_view>;

// Numbers need no memory, and do as well past the blocks that were learned from.
constexpr double kWorthATable = 0.96;

// About one block in `one_in`, but from `least` to `most`, and some of each pattern.
std::vector<PlainBlock> ParseSome(std::span<const Blocks> blocks_of, size_t blocks, size_t one_in,
                                  size_t least, size_t most) {
  const size_t wanted = std::clamp(blocks / one_in, least, most);
  std::set<const char*> taken;
  std::vector<PlainBlock> parsed;
  size_t bytes = 0;
  for (const Blocks& own : blocks_of) {
    size_t have = 0;
    for (const std::string_view block : own) have += taken.count(block.data());
    const size_t need = std::max(wanted * own.size() / blocks, least / 2);
    if (2 * have > need) continue;
    for (const std::string_view block : Spaced<std::string_view>(own, need)) {
      if (bytes > 4 * kMaxRecordBytes || !taken.insert(block.data()).second) continue;
      [[maybe_unused]] const bool parses = parsed.emplace_back().Parse(block);
      assert(parses);
      bytes += parsed.back().records().back().offset + parsed.back().records().back().size;
    }
  }
  return parsed;
}

template <typename Visit>
void ForEachField(Plan* plan, Visit visit) {
  for (size_t i = 0; i < plan->patterns.size(); ++i) {
    std::vector<Field>& fields = plan->patterns[i].shape.fields;
    for (size_t place = 0; place < fields.size(); ++place) visit(i, place, &fields[place]);
  }
}

// Ranks the tables, and returns them as they are stored.
std::vector<std::string> StoreTables(Plan* plan) {
  std::vector<std::string> stored;
  for (IdSet& table : plan->tables) {
    const std::vector<std::string_view> ids = table.Rank();
    PutIdTable(ids, &stored.emplace_back());
    const auto [shortest, longest] = std::ranges::minmax(ids, {}, &std::string_view::size);
    const size_t width = shortest.size() == longest.size() ? longest.size() : 0;
    const bool looks_random = 10 * stored.back().size() > 7 * ids.size() * longest.size();
    ForEachField(plan, [&](size_t, size_t, Field* field) {
      if (field->kind != FieldKind::kId || field->table + 1U != stored.size()) return;
      field->width = static_cast<uint32_t>(width);
      field->compressible = field->width == 0 || !looks_random;
    });
  }
  return stored;
}

// Chooses all fields' rules, and makes numbers of the open fields whose table does not pay. The
// blocks are `share` of those that the tables are from.
void ChooseKinds(std::span<const DraftPattern> drafts, std::span<const PlainBlock> blocks,
                 double share, std::span<const std::string> stored, Plan* plan) {
  const std::vector<std::vector<double>> as_ids = ChooseFieldRules(plan, blocks);
  std::vector<bool> is_open(stored.size(), true);
  ForEachField(plan, [&](size_t i, size_t place, Field* field) {
    if (field->kind == FieldKind::kId && (!drafts[i].is_open[place] || field->width == 0)) {
      is_open[field->table] = false;
    }
  });
  if (std::ranges::count(is_open, true) == 0) return;

  const std::vector<Pattern> with_ids = plan->patterns;
  const auto table_of = [&](size_t i, size_t place) -> std::optional<size_t> {
    const Field& field = with_ids[i].shape.fields[place];
    if (field.kind != FieldKind::kId || !is_open[field.table]) return std::nullopt;
    return field.table;
  };
  ForEachField(plan, [&](size_t i, size_t place, Field* field) {
    if (table_of(i, place)) field->kind = FieldKind::kNumber;
  });
  const std::vector<std::vector<double>> as_numbers = ChooseFieldRules(plan, blocks);

  std::vector<double> saving;
  for (const std::string& table : stored)
    saving.push_back(-8 * share * static_cast<double>(table.size()));
  ForEachField(plan, [&](size_t i, size_t place, Field*) {
    if (const auto table = table_of(i, place)) {
      saving[*table] += kWorthATable * as_numbers[i][place] - as_ids[i][place];
    }
  });
  ForEachField(plan, [&](size_t i, size_t place, Field* field) {
    const auto table = table_of(i, place);
    if (table && saving[*table] > 0) *field = with_ids[i].shape.fields[place];
    if (field->guess == Guess::kOtherField &&
        plan->patterns[i].shape.fields[field->other_field].kind != field->kind) {
      field->guess = Guess::kPrevious;
    }
  });
}

void DropUnusedTables(Plan* plan, std::vector<std::string>* stored) {
  for (size_t table = stored->size(); table-- > 0;) {
    bool is_used = false;
    ForEachField(plan, [&](size_t, size_t, Field* field) {
      is_used |= field->kind == FieldKind::kId && field->table == table;
    });
    if (is_used) continue;
    ForEachField(plan, [&](size_t, size_t, Field* field) {
      if (field->table > table) --field->table;
    });
    plan->tables.erase(plan->tables.begin() + static_cast<ptrdiff_t>(table));
    stored->erase(stored->begin() + static_cast<ptrdiff_t>(table));
  }
}

void EraseField(size_t place, size_t end_to_drop, Pattern* pattern) {
  Shape& shape = pattern->shape;
  shape.fields.erase(shape.fields.begin() + static_cast<ptrdiff_t>(place));
  pattern->splitter.ends.erase(pattern->splitter.ends.begin() +
                               static_cast<ptrdiff_t>(end_to_drop));
  for (Field& field : shape.fields) {
    if (field.other_field > place) --field.other_field;
  }
  shape.leaf -= shape.leaf > place;
  shape.key_fields -= shape.key_fields > place;
}

// Gives each number the zeros beside its high end. It may grow into them later in the file, and
// they then take no time of their own.
void WidenNumbers(Pattern* pattern) {
  Shape& shape = pattern->shape;
  size_t trailer = shape.key_fields;
  for (size_t bytes = 0; bytes < kTrailerBytes;) bytes += shape.fields[--trailer].width;
  for (size_t place = shape.fields.size(); place-- > 0;) {
    Field& number = shape.fields[place];
    const size_t beside = number.little_endian ? place + 1 : place - 1;
    const size_t border = std::max(place, beside);
    if (number.kind != FieldKind::kNumber || beside >= shape.fields.size() ||
        shape.fields[beside].kind != FieldKind::kConstant ||
        (border >= trailer && border <= shape.key_fields) || shape.leaf == beside) {
      continue;
    }
    size_t at = 0;  // Of the border, among the constants.
    for (size_t i = 0; i < border; ++i) {
      if (shape.fields[i].kind == FieldKind::kConstant) at += shape.fields[i].width;
    }
    int32_t moved = 0;
    for (Field& constant = shape.fields[beside]; number.width < 8 && constant.width > 0;) {
      if (shape.constants[number.little_endian ? at : at - 1] != 0) break;
      shape.constants.erase(number.little_endian ? at : --at, 1);
      ++number.width, --constant.width;
      moved += number.little_endian ? 1 : -1;
    }
    uint8_t& end = pattern->splitter.ends[border - 1];
    if (shape.fields[beside].width == 0) {
      EraseField(beside, border - 1, pattern);
      trailer -= trailer > beside;
      place = std::min(place, beside);
    } else if (moved != 0) {
      end = pattern->splitter.Add({.from = end, .limit = kValueEnd, .offset = moved});
    }
  }
}

}  // namespace

Plan LearnPlan(std::span<const std::string_view> blocks, std::span<const Layout> described_keys,
               std::vector<std::string>* tables) {
  Plan plan;
  std::vector<DraftPattern> drafts;
  {
    std::string storage;
    const Group examples = DrawExamples(blocks, &storage);
    if (examples.examples.empty()) return plan;
    drafts = LearnPatterns(examples, described_keys);
  }
  std::vector<Blocks> blocks_of;
  plan.tables = GatherTables(blocks, drafts, &blocks_of);
  for (const DraftPattern& draft : drafts) plan.patterns.push_back(draft.pattern);
  *tables = StoreTables(&plan);

  const std::vector<PlainBlock> few = ParseSome(blocks_of, blocks.size(), 64, 6, 32);
  ChooseKinds(drafts, few, static_cast<double>(few.size()) / static_cast<double>(blocks.size()),
              *tables, &plan);
  DropUnusedTables(&plan, tables);
  for (Pattern& pattern : plan.patterns) WidenNumbers(&pattern);
  plan.codes = Trial(&plan, ParseSome(blocks_of, blocks.size(), 8, 32, 256)).Codes();
  return plan;
}

}  // namespace tilegraph::codec::block
