// Settles by trial what the estimates leave open, and learns the codes.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/block/learn/draft.h"

namespace tilegraph::codec::block {

// Learns all that it takes to code `blocks` by columns. `tables` gets those of the plan, as they
// are stored. The plan has no patterns if there is too little to learn from.
Plan LearnPlan(std::span<const std::string_view> blocks, std::span<const Layout> described_keys,
               std::vector<std::string>* tables);

}  // namespace tilegraph::codec::block
