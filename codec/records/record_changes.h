// Changes to the records of a graph that has properties.

#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "codec/result.h"
#include "tilegraph/types.h"

namespace tilegraph::codec {

// A fold may apply the latest changes twice, so each of these is idempotent. The numbers are
// stored.
enum class RecordOperation : uint8_t {
  kRemoveArc = 0,  // With all of its records.
  kAddArc = 1,     // Inserts a record of nulls with the key 0, unless there is one with that key.
  kRemoveKey = 2,
  kPut = 3,
};

// Without an edge key, every record has the key 0.
struct RecordChange {
  // The order of net changes.
  auto GetIdentity() const {
    return std::tuple(edge.source, edge.target, operation != RecordOperation::kRemoveArc, key);
  }

  Edge edge{};
  int64_t key = 0;
  RecordOperation operation = RecordOperation::kRemoveArc;
  std::string_view values = {};  // Of kPut, as in values.h. They lack the edge key.
};

inline RecordChange ToRecordChange(const EdgeChange& change) {
  return {change.edge, 0,
          change.type == ChangeType::kAdd ? RecordOperation::kAddArc : RecordOperation::kRemoveArc};
}

// Turns changes in the order of time into *net* changes with the same effect: they ascend by their
// identity, and no two have the same.
void KeepNetChanges(std::vector<RecordChange>* changes);

// Appends the net changes with the effect of `older` and then `newer`, which are both net.
void MergeNetChanges(std::span<const RecordChange> older, std::span<const RecordChange> newer,
                     std::vector<RecordChange>* merged);

// Takes the changes of the first arc off the front of net changes, which are not empty.
std::span<const RecordChange> TakeFirstArc(std::span<const RecordChange>* changes);

// Whether the arc exists after its net changes. Unset if they only remove keys, so that it depends
// on the keys that the arc had before.
std::optional<ChangeType> GetEffectOnArc(std::span<const RecordChange> changes);

// Copies the values of `changes` into `storage`, and makes them point there.
void CopyValues(std::span<RecordChange> changes, std::vector<char>* storage);

// Appends a *record body*, which holds net changes and is seekable.
void EncodeRecordBody(std::span<const RecordChange> changes, std::string* out);

// Appends the changes to the arcs from `first` to `last`. They point into `body`.
Result DecodeRecordBody(std::string_view body, Edge first, Edge last,
                        std::vector<RecordChange>* changes);

}  // namespace tilegraph::codec
