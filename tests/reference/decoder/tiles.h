// docs/format.md, "Base tiles", "Live tiles" and "Format 1": the values that hold arcs.

#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "tests/reference/decoder/arc.h"
#include "tests/reference/decoder/live_records.h"

namespace tilegraph::reference {

// What RocksDB holds under one key: a value, merge operands, or both, oldest first.
using Values = std::vector<std::string>;

// The last change to each arc: true if it was added, and false if it was removed.
using Changes = std::map<Arc, bool>;

void Apply(const Changes& changes, std::set<Arc>* arcs);

// A tile of a base, of either format.
std::set<Arc> DecodeBaseTile(const Values& values);

// The number of the live tile that holds the changes to `row`.
uint64_t GetLiveTileNumber(uint64_t row, unsigned bucket_bits);

// The changes of a live tile that the base of `epoch` lacks, oldest first.
std::vector<RecordChange> DecodeLiveRecords(const Values& values, uint64_t epoch);

// The same in a graph without a schema.
Changes DecodeLiveTile(const Values& values, uint64_t epoch);

}  // namespace tilegraph::reference
