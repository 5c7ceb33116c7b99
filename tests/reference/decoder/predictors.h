// docs/format-properties.md, "Predictors": the integers of one group of a column page.

#pragma once

#include <cstdint>
#include <vector>

#include "tests/reference/decoder/block_streams.h"

namespace tilegraph::reference {

struct PredictorCodes {
  const Code& row_values;
  const Code& other_values;
  const Code& row_scales;
};

unsigned GetLengthContext(uint64_t length);

// Returns as many integers as the sum of `row_lengths`, none of which is 0.
std::vector<uint64_t> ReadPredictedIntegers(unsigned predictor,
                                            const std::vector<uint64_t>& row_lengths,
                                            const PredictorCodes& codes, Streams* streams);

}  // namespace tilegraph::reference
