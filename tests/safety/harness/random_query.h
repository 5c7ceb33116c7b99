// One query of a random kind, checked against a model.

#pragma once

#include <random>

#include "tests/support/graph_model.h"
#include "tilegraph/graph.h"

namespace tilegraph::test {

// Asks about the edge, or about the neighbours of one of its ends.
void ExpectRandomQueryToAgree(const Graph& graph, const ReadView& view, const GraphModel& model,
                              Edge edge, std::mt19937_64* random);

}  // namespace tilegraph::test
