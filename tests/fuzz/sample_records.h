// Record changes for the targets that read them.

#pragma once

#include <algorithm>
#include <vector>

#include "codec/records/record_changes.h"

namespace tilegraph::fuzz {

// Net changes with every operation, enough for three blocks of a record body.
inline std::vector<codec::RecordChange> MakeSampleRecordChanges() {
  using enum codec::RecordOperation;
  std::vector<codec::RecordChange> changes;
  for (uint64_t i = 0; i < 20; ++i) {
    const Edge arc{i / 3 << i / 3 * 9, i * 50};
    changes.push_back({arc, 0, kRemoveArc});
    changes.push_back({arc, INT64_MIN, kRemoveKey});
    changes.push_back({arc, 0, kAddArc});
    changes.push_back({arc, static_cast<int64_t>(i + 1), kPut, i % 2 == 0 ? "\x01\x54" : ""});
  }
  return changes;
}

inline bool AreEqual(std::span<const codec::RecordChange> a,
                     std::span<const codec::RecordChange> b) {
  return std::ranges::equal(a, b, [](const auto& x, const auto& y) {
    return x.GetIdentity() == y.GetIdentity() && x.operation == y.operation && x.values == y.values;
  });
}

}  // namespace tilegraph::fuzz
