// Reads the part of a dictionary that is newer than its base: plain names and tombstones.

#pragma once

#include <optional>

#include "adapters/graph/base.h"
#include "adapters/graph/dictionary.h"
#include "adapters/sort/name_runs.h"

namespace tilegraph {

// The calls for names skip those that the base has packed, but not those with a tombstone.
class PlainNames {
 public:
  PlainNames(const Base& base, const ViewReader& reader) : base_(base), reader_(reader) {}

  // These unset the result if there is none. Of the ids that a name has had, they give the last.
  rocksdb::Status FindVertex(std::string_view name, std::optional<VertexId>* vertex) const;
  rocksdb::Status FindName(VertexId vertex, std::optional<std::string>* name) const;

  // The number of ids ever allocated, those of the base included.
  rocksdb::Status CountIds(uint64_t* id_count) const;

  // Each reads one of the two copies: in the order of the ids, or in no defined order.
  rocksdb::Status VisitById(const NameVisitor& visit) const;
  rocksdb::Status VisitByName(const NameVisitor& visit) const;

  rocksdb::Status HasTombstone(VertexId vertex, bool* found) const;

  // Ascending. Incomplete if there are more than `max_count`.
  rocksdb::Status ReadTombstones(std::vector<VertexId>* vertices,
                                 size_t max_count = SIZE_MAX) const;

 private:
  template <typename Visit>
  rocksdb::Status VisitKeys(const KeyRange& keys, Visit visit) const;
  uint64_t first_id() const { return base_.descriptor().base.names; }

  const Base& base_;
  const ViewReader& reader_;
};

// Leaves `bucket` empty if `key` is missing.
rocksdb::Status ReadNameBucket(std::string_view graph, const KeySource& keys,
                               const std::string& key, NameBucket* bucket);

}  // namespace tilegraph
