#include "tests/reference/decoder/predictors.h"

#include <algorithm>
#include <numeric>

#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

using Integers = std::vector<uint64_t>;

constexpr uint64_t kMinScaledRowLength = 16;

Integers ReadPlain(const Integers& row_lengths, const PredictorCodes& codes, Streams* streams) {
  std::vector<unsigned> contexts;
  for (const uint64_t length : row_lengths) {
    contexts.insert(contexts.end(), length, GetLengthContext(length));
  }
  return streams->Column(codes.other_values, contexts);
}

Integers ReadRepeats(const Integers& row_lengths, const PredictorCodes& codes, Streams* streams) {
  const uint64_t count = std::accumulate(row_lengths.begin(), row_lengths.end(), uint64_t{0});
  const uint64_t last_run = streams->FreeNumber();
  Check(last_run < count, "a group has more runs than integers");
  const Integers run_values = streams->Column(codes.row_values, last_run + 1);
  std::vector<unsigned> contexts;
  for (const uint64_t value : run_values) {
    contexts.push_back(
        Mode("records: run value is its context", value < 31) ? static_cast<unsigned>(value) : 31);
  }
  const Integers run_lengths = streams->Column(codes.other_values, contexts);
  Integers integers;
  for (size_t run = 0; run <= last_run; ++run) {
    Check(run_lengths[run] < count, "a run is longer than its group");
    integers.insert(integers.end(), run_lengths[run] + 1, run_values[run]);
  }
  Check(integers.size() == count, "the runs do not fill their group");
  return integers;
}

// The first row's step is from 0.
Integers ReadRowSteps(size_t row_count, const PredictorCodes& codes, Streams* streams) {
  Integers steps{streams->FreeNumber()};
  for (const uint64_t code : streams->Column(codes.row_values, row_count - 1)) {
    steps.push_back(FromZigzag(code));
  }
  return steps;
}

Integers ReadDifferences(const Integers& row_lengths, const PredictorCodes& codes,
                         Streams* streams) {
  const Integers row_steps = ReadRowSteps(row_lengths.size(), codes, streams);
  std::vector<unsigned> contexts;
  for (const uint64_t length : row_lengths) {
    contexts.insert(contexts.end(), length - 1, GetLengthContext(length));
  }
  const Integers other_steps = streams->Column(codes.other_values, contexts);
  auto other_step = other_steps.begin();
  Integers integers;
  uint64_t integer = 0;
  for (size_t row = 0; row < row_lengths.size(); ++row) {
    for (uint64_t i = 0; i < row_lengths[row]; ++i) {
      integer += i == 0 ? row_steps[row] : FromZigzag(*other_step++);
      integers.push_back(integer);
    }
  }
  return integers;
}

uint64_t ReadChoice(uint64_t count, Streams* streams) {
  const uint64_t short_count = PowerOfTwo(Width(count)) - count;
  const uint64_t prefix = streams->RawBits(Width(count) - 1);
  if (Mode("records: choice is short", prefix < short_count)) return prefix;
  return 2 * prefix + streams->RawBits(1) - short_count;
}

Integers ReadSortedRows(const Integers& row_lengths, const PredictorCodes& codes,
                        Streams* streams) {
  const Integers row_steps = ReadRowSteps(row_lengths.size(), codes, streams);
  const auto scale_count = std::ranges::count_if(
      row_lengths, [](uint64_t length) { return length >= kMinScaledRowLength; });
  const Integers scales = streams->Column(codes.row_scales, static_cast<size_t>(scale_count));
  auto scale = scales.begin();
  std::vector<unsigned> contexts;
  for (const uint64_t length : row_lengths) {
    unsigned context = GetLengthContext(length);
    if (Mode("records: row has a scale", length >= kMinScaledRowLength)) {
      Check(*scale <= 26, "a row's scale is above 26");
      context = 5 + static_cast<unsigned>(*scale++);
    }
    contexts.insert(contexts.end(), length - 1, context);
  }
  const Integers gaps = streams->Column(codes.other_values, contexts);
  auto gap = gaps.begin();
  Integers integers;
  uint64_t minimum = 0;
  for (size_t row = 0; row < row_lengths.size(); ++row) {
    minimum += row_steps[row];
    Integers values{minimum};
    while (values.size() < row_lengths[row]) values.push_back(values.back() + *gap++);
    for (size_t count = values.size(); count >= 2; --count) {
      std::swap(values[ReadChoice(count, streams)], values[count - 1]);
    }
    integers.insert(integers.end(), values.begin(), values.end());
  }
  return integers;
}

}  // namespace

unsigned GetLengthContext(uint64_t length) {
  return length < 4 ? static_cast<unsigned>(length - 1) : Width(length);
}

Integers ReadPredictedIntegers(unsigned predictor, const Integers& row_lengths,
                               const PredictorCodes& codes, Streams* streams) {
  if (Mode("records: group has no integers", row_lengths.empty())) return {};
  constexpr decltype(&ReadPlain) kReaders[] = {ReadPlain, ReadRepeats, ReadDifferences,
                                               ReadSortedRows};
  return kReaders[Mode("records: predictor", predictor, 4)](row_lengths, codes, streams);
}

}  // namespace tilegraph::reference
