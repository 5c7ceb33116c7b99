// Looks names and ids up in one state of a graph: in its base, its plain names and its tombstones.

#pragma once

#include "adapters/graph/packed_names.h"
#include "adapters/graph/plain_names.h"

namespace tilegraph {

// For one thread at a time.
class NameReader {
 public:
  NameReader(const Base& base, const ViewReader& reader)
      : base_(base), reader_(reader), packed_(base, reader), plain_(base, reader) {}

  // Each result is unset if the graph has no such entry. There is one for each input.
  rocksdb::Status FindVertices(std::span<const std::string_view> names,
                               std::span<std::optional<VertexId>> vertices);
  rocksdb::Status FindNames(std::span<const VertexId> vertices,
                            std::span<std::optional<std::string>> names);

  rocksdb::Status CountIds(uint64_t* id_count) const { return plain_.CountIds(id_count); }

  // Ascending.
  rocksdb::Status ListErasedVertices(std::vector<VertexId>* vertices);

  // Reads all tombstones, if that costs less than a Get() for each of `lookup_count` lookups. Not
  // for a secondary instance, where an iterator may see a later state than the reader.
  void PrefetchTombstones(size_t lookup_count);

 private:
  rocksdb::Status HasTombstone(VertexId vertex, bool* found) const;
  rocksdb::Status ResetIfErased(std::optional<VertexId>* vertex) const;

  const Base& base_;
  const ViewReader& reader_;
  PackedNames packed_;
  const PlainNames plain_;
  std::optional<std::vector<VertexId>> tombstones_;  // Ascending, if they were prefetched.
};

}  // namespace tilegraph
