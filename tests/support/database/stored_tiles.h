// Looks below the API at what a column family holds.

#pragma once

#include <map>
#include <set>
#include <string>

#include "tilegraph/store.h"
#include "tilegraph/types.h"

namespace tilegraph::test {

// Every key with its value. A tile that has deltas comes as their bundle.
std::map<std::string, std::string> StoredValues(const Store& store);

// The same without the descriptors, which record the options of a load.
std::map<std::string, std::string> StoredBases(const Store& store);

struct StoredTiles {
  size_t tiles = 0;  // Of bases.
  size_t live_tiles = 0;
  uint64_t changes = 0;    // In live tiles, cut or not, and in the tails and deltas of format 1.
  std::set<Codec> codecs;  // Of the bodies.
};

// Sums up the tiles of all graphs. Throws if one is damaged.
StoredTiles SurveyTiles(const Store& store);

}  // namespace tilegraph::test
