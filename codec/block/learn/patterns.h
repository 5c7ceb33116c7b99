// Learns which shapes a file's records have.

#pragma once

#include <span>
#include <vector>

#include "codec/block/learn/draft.h"

namespace tilegraph::codec::block {

// In the order of Plan::patterns. Records that fit one of `described_keys` get that.
std::vector<DraftPattern> LearnPatterns(const Group& group, std::span<const Layout> described_keys);

}  // namespace tilegraph::codec::block
