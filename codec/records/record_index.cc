//   group := free number   rows, less 1
//            kRowGaps      for each row but the first, less 1
//            kRowArcs      for each row, less 1
//            kArcRecords   with an edge key: for each arc, less 1, in the context of its row's arcs

#include "codec/records/record_index.h"

#include <array>

#include <fmt/core.h>

namespace tilegraph::codec {
namespace {

enum IndexStream : size_t { kRowGaps, kRowArcs, kArcRecords, kIndexStreamCount };

// Fills `starts` with the sums of the lengths, each of which is stored less 1.
bool SumLengths(std::span<const uint64_t> lengths, std::vector<uint16_t>* starts) {
  starts->resize(lengths.size() + 1);
  uint64_t sum = 0;
  for (size_t i = 0; i < lengths.size(); ++i) {
    (*starts)[i] = static_cast<uint16_t>(sum);
    sum += std::min<uint64_t>(lengths[i], kMaxGroupRecords) + 1;
  }
  starts->back() = static_cast<uint16_t>(sum);
  return sum <= kMaxGroupRecords;
}

}  // namespace

size_t RecordIndex::GetMemoryBytes() const {
  return rows.capacity() * sizeof rows[0] +
         (first_arcs.capacity() + first_records.capacity()) * sizeof first_arcs[0];
}

void EncodeIndexPage(std::span<const RecordIndex> groups, std::string* out) {
  PageWriter page(kIndexStreamCount);
  for (const RecordIndex& index : groups) {
    page.AddFreeNumber(index.rows.size() - 1);
    for (size_t row = 0; row < index.rows.size(); ++row) {
      const size_t begin = index.first_arcs[row];
      const size_t end = index.first_arcs[row + 1];
      if (row > 0) page.AddNumber(kRowGaps, index.rows[row] - index.rows[row - 1] - 1);
      page.AddNumber(kRowArcs, end - begin - 1);
      for (size_t arc = begin; arc < end && !index.first_records.empty(); ++arc) {
        page.AddNumber(kArcRecords, index.GetFirstRecord(arc + 1) - index.GetFirstRecord(arc) - 1,
                       GetLengthContext(end - begin));
      }
    }
    for (const size_t stream : {kRowGaps, kRowArcs, kArcRecords}) page.EndNumbers(stream);
    page.EndGroup();
  }
  page.Finish({}, out);
}

Result IndexPage::Parse(std::string_view page) { return page_.Parse(page, kIndexStreamCount); }

Result IndexPage::DecodeGroup(size_t group, uint64_t first_row, size_t record_count,
                              bool has_edge_key, RecordIndex* index) const {
  const auto malformed = [&] {
    return Result::Corrupt(fmt::format("group {} is no index of {} records", group, record_count));
  };
  block::StreamReader* const reader = page_.OpenGroup(group);
  if (reader == nullptr) return malformed();
  const uint64_t gap_count = reader->FreeNumber();
  if (gap_count >= kMaxGroupRecords) return malformed();
  index->rows.resize(gap_count + 1);
  index->rows[0] = first_row;
  reader->Numbers(page_.code(kRowGaps), nullptr, std::span(index->rows).subspan(1));
  for (size_t row = 1; row <= gap_count; ++row) index->rows[row] += index->rows[row - 1] + 1;

  std::array<uint64_t, kMaxGroupRecords> buffer;
  std::span<uint64_t> lengths = std::span(buffer).first(gap_count + 1);
  reader->Numbers(page_.code(kRowArcs), nullptr, lengths);
  if (!SumLengths(lengths, &index->first_arcs)) return malformed();
  index->first_records.clear();
  if (has_edge_key) {
    std::array<uint8_t, kMaxGroupRecords> contexts;
    for (size_t row = 0; row < lengths.size(); ++row) {
      std::fill_n(&contexts[index->first_arcs[row]], lengths[row] + 1,
                  GetLengthContext(lengths[row] + 1));
    }
    lengths = std::span(buffer).first(index->arc_count());
    reader->Numbers(page_.code(kArcRecords), contexts.data(), lengths);
    if (!SumLengths(lengths, &index->first_records)) return malformed();
  }
  return reader->IsUsedUp() && index->record_count() == record_count ? Result() : malformed();
}

}  // namespace tilegraph::codec
