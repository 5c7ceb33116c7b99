#include "codec/tile/changes.h"

#include <algorithm>
#include <bit>
#include <functional>

#include "codec/hash.h"

namespace tilegraph::codec {

void KeepLatestChanges(std::vector<EdgeChange>* changes) {
  if (changes->size() < 2) return;
  constexpr size_t kMaxInsertionSortSize = 24;  // A stable sort would allocate.
  if (changes->size() <= kMaxInsertionSortSize) {
    for (size_t end = 1; end < changes->size(); ++end) {
      const EdgeChange change = (*changes)[end];
      size_t index = end;
      for (; index > 0 && change.edge < (*changes)[index - 1].edge; --index) {
        (*changes)[index] = (*changes)[index - 1];
      }
      (*changes)[index] = change;
    }
  } else if (!std::ranges::is_sorted(*changes, {}, &EdgeChange::edge)) {
    std::stable_sort(changes->begin(), changes->end(),
                     [](const EdgeChange& a, const EdgeChange& b) { return a.edge < b.edge; });
  }
  size_t last = 0;
  for (const EdgeChange& change : *changes) {
    if (change.edge != (*changes)[last].edge) ++last;
    (*changes)[last] = change;
  }
  changes->resize(last + 1);
}

void RemoveOverriddenChanges(std::vector<EdgeChange>* changes) {
  if (std::ranges::adjacent_find(*changes, std::not_equal_to(), &EdgeChange::type) ==
      changes->end()) {
    return;
  }
  // An open-addressed table of the kept changes, each as its index plus one.
  std::vector<size_t> slots(std::bit_ceil(2 * changes->size()));
  size_t kept = 0;
  for (const EdgeChange change : *changes) {
    size_t slot = MixBits(MixBits(change.edge.source) + change.edge.target) & (slots.size() - 1);
    while (slots[slot] != 0 && (*changes)[slots[slot] - 1].edge != change.edge) {
      slot = (slot + 1) & (slots.size() - 1);
    }
    if (slots[slot] == 0) slots[slot] = ++kept;
    (*changes)[slots[slot] - 1] = change;
  }
  changes->resize(kept);
}

}  // namespace tilegraph::codec
