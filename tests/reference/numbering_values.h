// The stored values of a numbering, and what the product makes of them.

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "codec/numbering/numbering.h"
#include "tests/reference/decoder/numbering.h"
#include "tests/support/checks.h"

namespace tilegraph::test {

struct NumberingValues final : codec::PieceSource {
  codec::Result Fetch(size_t piece, std::string* bytes) override {
    *bytes = pieces.at(piece);
    return {};
  }

  void Reject(size_t /*piece*/, const codec::Result& /*reason*/) override {}

  std::string directory;
  std::vector<std::string> pieces;
};

// Compares the ids of one cell in each row and column.
inline void ExpectProductAgrees(const reference::Numbering& wanted, NumberingValues* values) {
  std::unique_ptr<codec::Numbering> numbering;
  ASSERT_OK(codec::Numbering::Open(values->directory, &numbering));
  const uint64_t vertices = wanted.ids.size();
  const uint64_t first_column = wanted.kind == reference::Numbering::kPopularity ? vertices : 0;
  for (uint64_t row = 0; row < vertices; ++row) {
    const uint64_t column = first_column + vertices - 1 - row;
    uint32_t rank = 0;
    VertexId source = 0;
    std::vector<VertexId> targets{column};
    ASSERT_OK(numbering->RankOfRow(row, values, &rank));
    ASSERT_OK(numbering->IdOf(rank, values, &source));
    const bool is_plain =
        wanted.kind == reference::Numbering::kRank || wanted.plain_ranks.contains(rank);
    ASSERT_OK(numbering->ColumnsToIds(is_plain, targets, values));
    ASSERT_TRUE(wanted.ToIds({row, column}) == (reference::Arc{source, targets[0]})) << row;
  }
}

}  // namespace tilegraph::test
