// Gathers the ids of a file into tables.

#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "codec/block/learn/draft.h"

namespace tilegraph::codec::block {

// Gives each id field and each open one a table, which fields with many ids in common share. Open
// fields become ids. A field whose ids do not recur gets another kind, and is no longer open.
//
// `blocks_of` gets, for each pattern, the blocks in which it occurs.
std::vector<IdSet> GatherTables(std::span<const std::string_view> blocks,
                                std::span<DraftPattern> drafts,
                                std::vector<std::vector<std::string_view>>* blocks_of);

}  // namespace tilegraph::codec::block
