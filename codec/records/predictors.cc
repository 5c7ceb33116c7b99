//   kNone      kOtherValues: each value
//   kRepeat    a free number: the runs of equal values, less 1;  kRowValues: their values;
//              kOtherValues: their lengths less 1, with the value as the context
//   kPrevious  a free number, kRowValues and kOtherValues: the first value, the other rows' first
//              values and the rest, each but the first as the zigzag of its step from the one
//              before
//   kSorted    a free number and kRowValues: the rows' minimums, in the same way;  kRowScales;
//              kOtherValues: the gaps between each row's sorted values;  raw bits: its permutation
//
// The context of a value is its row's length, or for kSorted the scale of a long row.

#include "codec/records/predictors.h"

#include <algorithm>
#include <numeric>

#include <boost/sort/pdqsort/pdqsort.hpp>

namespace tilegraph::codec {
namespace {

using Contexts = std::array<uint8_t, kMaxGroupRecords>;
using Values = std::array<uint64_t, kMaxGroupRecords>;

// A shorter row does not pay for a scale.
constexpr size_t kMinScaledRowLength = 16;
constexpr unsigned kFirstScaleContext = 5;
constexpr uint64_t kMaxRowScale = block::kContexts - 1 - kFirstScaleContext;

// The mean width of the gaps, in steps of two bits.
uint64_t GetRowScale(std::span<const uint64_t> gaps) {
  uint64_t widths = 0;
  for (const uint64_t gap : gaps) widths += BitWidth(gap);
  return std::min(widths / gaps.size() / 2, kMaxRowScale);
}

// The truncated binary code of `choice` among `count`, whose short codewords come first.
void WriteChoice(uint64_t choice, uint64_t count, PageWriter* page) {
  const unsigned width = BitWidth(count) - 1;
  const uint64_t short_count = (uint64_t{2} << width) - count;
  if (choice < short_count) return page->AddBits(choice, width);
  const uint64_t code = choice + short_count;
  page->AddBits(code >> 1 | (code & 1) << width, width + 1);
}

uint64_t ReadChoice(uint64_t count, block::StreamReader* reader) {
  const unsigned width = BitWidth(count) - 1;
  const uint64_t short_count = (uint64_t{2} << width) - count;
  const uint64_t high = reader->RawBits(width);
  const unsigned is_long = high >= short_count ? 1 : 0;
  return ((high << is_long) | reader->RawBits(is_long)) - is_long * short_count;
}

void WriteSorted(std::span<const uint64_t> values, const RowLengths& rows, PageWriter* page) {
  std::array<std::pair<uint64_t, uint16_t>, kMaxGroupRecords> sorted;
  Values gaps;
  uint64_t previous_min = 0;
  for (size_t begin = 0; const size_t length : rows.span()) {
    auto* const row = &sorted[begin];
    for (size_t i = 0; i < length; ++i) row[i] = {values[begin + i], static_cast<uint16_t>(i)};
    boost::sort::pdqsort_branchless(row, row + length,
                                    [](const auto& a, const auto& b) { return a.first < b.first; });
    if (begin == 0) page->AddFreeNumber(row[0].first);
    if (begin > 0) page->AddNumber(kRowValues, Zigzag(row[0].first - previous_min));
    previous_min = row[0].first;
    for (size_t i = 1; i < length; ++i) gaps[i - 1] = row[i].first - row[i - 1].first;
    unsigned context = GetLengthContext(length);
    if (length >= kMinScaledRowLength) {
      const uint64_t scale = GetRowScale({gaps.data(), length - 1});
      page->AddNumber(kRowScales, scale);
      context = kFirstScaleContext + static_cast<unsigned>(scale);
    }
    for (size_t i = 1; i < length; ++i) page->AddNumber(kOtherValues, gaps[i - 1], context);
    begin += length;
  }
  for (const size_t stream : {kRowValues, kRowScales, kOtherValues}) page->EndNumbers(stream);

  // The swaps of a Fisher-Yates shuffle, which turns the sorted row into the given one.
  std::array<uint16_t, kMaxGroupRecords> index_of_value;
  for (size_t begin = 0; const size_t length : rows.span()) {
    auto* const row = &sorted[begin];
    for (size_t i = 0; i < length; ++i) index_of_value[row[i].second] = static_cast<uint16_t>(i);
    for (size_t last = length - 1; last > 0; --last) {
      const uint16_t index = index_of_value[last];
      WriteChoice(index, last + 1, page);
      row[index] = row[last];
      index_of_value[row[index].second] = index;
    }
    begin += length;
  }
}

// Reads each row's first value, or the step to it, and the other values, and interleaves them.
template <typename GetContext>
void ReadRowsAndRest(const RowLengths& rows, const PageReader& page, bool has_scales,
                     GetContext get_context, block::StreamReader* reader,
                     std::span<uint64_t> values) {
  Values firsts;
  Values rest;
  Contexts contexts;
  firsts[0] = Zigzag(reader->FreeNumber());
  reader->Numbers(page.code(kRowValues), nullptr, {&firsts[1], rows.count - 1});
  if (has_scales) {
    const auto is_long = [](size_t length) { return length >= kMinScaledRowLength; };
    const auto count = static_cast<size_t>(std::ranges::count_if(rows.span(), is_long));
    reader->Numbers(page.code(kRowScales), nullptr, {rest.data(), count});
  }
  const uint64_t* scale = rest.data();
  uint8_t* context = contexts.data();
  for (const size_t length : rows.span()) {
    context = std::fill_n(context, length - 1, get_context(length, &scale));
  }
  reader->Numbers(page.code(kOtherValues), contexts.data(),
                  {rest.data(), values.size() - rows.count});
  uint64_t* out = values.data();
  const uint64_t* next = rest.data();
  for (size_t row = 0; row < rows.count; ++row) {
    *out++ = firsts[row];
    for (size_t i = 1; i < rows.lengths[row]; ++i) *out++ = *next++;
  }
}

void ReadSorted(const RowLengths& rows, const PageReader& page, block::StreamReader* reader,
                std::span<uint64_t> values) {
  const auto get_context = [](size_t length, const uint64_t** scale) -> uint64_t {
    if (length < kMinScaledRowLength) return GetLengthContext(length);
    return kFirstScaleContext + std::min(*(*scale)++, kMaxRowScale);
  };
  ReadRowsAndRest(rows, page, /*has_scales=*/true, get_context, reader, values);
  uint64_t min = 0;
  for (uint64_t* row = values.data(); const size_t length : rows.span()) {
    row[0] = min += Unzigzag(row[0]);
    std::partial_sum(row, row + length, row);
    for (size_t last = length - 1; last > 0; --last) {
      std::swap(row[ReadChoice(last + 1, reader)], row[last]);
    }
    row += length;
  }
}

uint8_t GetRunContext(uint64_t value) {
  return static_cast<uint8_t>(std::min<uint64_t>(value, block::kContexts - 1));
}

void WriteRuns(std::span<const uint64_t> values, PageWriter* page) {
  size_t run_count = 0;
  for (size_t begin = 0, end = 0; begin < values.size(); begin = end, ++run_count) {
    while (end < values.size() && values[end] == values[begin]) ++end;
    page->AddNumber(kRowValues, values[begin]);
    page->AddNumber(kOtherValues, end - begin - 1, GetRunContext(values[begin]));
  }
  page->AddFreeNumber(run_count - 1);
  page->EndNumbers(kRowValues);
  page->EndNumbers(kOtherValues);
}

bool ReadRuns(const PageReader& page, block::StreamReader* reader, std::span<uint64_t> values) {
  const uint64_t last_run = reader->FreeNumber();
  if (last_run >= values.size()) return false;
  Values run_values;
  Values lengths;
  Contexts contexts;
  reader->Numbers(page.code(kRowValues), nullptr, {run_values.data(), last_run + 1});
  std::transform(run_values.data(), run_values.data() + last_run + 1, contexts.data(),
                 GetRunContext);
  reader->Numbers(page.code(kOtherValues), contexts.data(), {lengths.data(), last_run + 1});
  for (size_t run = 0; run <= last_run; ++run) {
    if (lengths[run] >= values.size()) return false;
    std::ranges::fill(values.first(lengths[run] + 1), run_values[run]);
    values = values.subspan(lengths[run] + 1);
  }
  return values.empty();
}

}  // namespace

void WriteIntegers(Predictor predictor, std::span<const uint64_t> values, const RowLengths& rows,
                   PageWriter* page) {
  if (values.empty()) return;
  if (predictor == Predictor::kRepeat) return WriteRuns(values, page);
  if (predictor == Predictor::kSorted) return WriteSorted(values, rows, page);
  uint64_t previous = 0;
  for (size_t begin = 0; const size_t length : rows.span()) {
    const unsigned context = GetLengthContext(length);
    for (size_t i = begin; i < begin + length; previous = values[i++]) {
      if (predictor == Predictor::kNone) {
        page->AddNumber(kOtherValues, values[i], context);
      } else if (i == 0) {
        page->AddFreeNumber(values[i]);
      } else {
        page->AddNumber(i == begin ? kRowValues : kOtherValues, Zigzag(values[i] - previous),
                        i == begin ? 0 : context);
      }
    }
    begin += length;
  }
  page->EndNumbers(kRowValues);
  page->EndNumbers(kOtherValues);
}

bool ReadIntegers(Predictor predictor, const RowLengths& rows, const PageReader& page,
                  block::StreamReader* reader, std::span<uint64_t> values) {
  if (values.empty()) return true;
  if (predictor == Predictor::kRepeat) return ReadRuns(page, reader, values);
  if (predictor == Predictor::kSorted) {
    ReadSorted(rows, page, reader, values);
  } else if (predictor == Predictor::kPrevious) {
    const auto get_context = [](size_t length, const uint64_t** /*scale*/) {
      return GetLengthContext(length);
    };
    ReadRowsAndRest(rows, page, /*has_scales=*/false, get_context, reader, values);
    for (uint64_t previous = 0; uint64_t & value : values) value = previous += Unzigzag(value);
  } else {
    Contexts contexts;
    for (uint8_t* context = contexts.data(); const size_t length : rows.span()) {
      context = std::fill_n(context, length, GetLengthContext(length));
    }
    reader->Numbers(page.code(kOtherValues), contexts.data(), values);
  }
  return true;
}

}  // namespace tilegraph::codec
