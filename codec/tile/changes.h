// Lists of inserts and deletes.

#pragma once

#include <span>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph::codec {

// Sorts changes that are in the order of time by edge, and keeps the last one of each edge.
void KeepLatestChanges(std::vector<EdgeChange>* changes);

// Removes each change that a later one to its edge overrides, and leaves the order unspecified. It
// may keep repeats of one change.
void RemoveOverriddenChanges(std::vector<EdgeChange>* changes);

// Applies changes to a set. Both are ascending and distinct. `key` gives an edge's item in the set.
template <typename Item, typename Key>
void ApplyChanges(std::span<const EdgeChange> changes, Key key, std::vector<Item>* set) {
  if (changes.empty()) return;
  // Works in place: with the old items moved to the back, writing never overtakes reading.
  set->insert(set->begin(), changes.size(), Item{});
  auto out = set->begin();
  auto old = out + static_cast<std::ptrdiff_t>(changes.size());
  for (const EdgeChange& change : changes) {
    const Item item = key(change.edge);
    while (old != set->end() && *old < item) *out++ = *old++;
    if (old != set->end() && *old == item) ++old;
    if (change.type == ChangeType::kAdd) *out++ = item;
  }
  set->erase(out, old);
}

inline void ApplyChanges(std::span<const EdgeChange> changes, std::vector<Edge>* arcs) {
  ApplyChanges(
      changes, [](Edge arc) { return arc; }, arcs);
}

}  // namespace tilegraph::codec
