// Iterates over the names of a graph in bytewise order: those of its base and the plain ones,
// without those that are erased.

#pragma once

#include "adapters/graph/packed_names.h"
#include "adapters/graph/plain_names.h"
#include "adapters/sort/name_sorter.h"

namespace tilegraph {

class NameCursor {
 public:
  // The reader sees one state, whose base this is. Plain names beyond `memory_bytes` are sorted in
  // `scratch`.
  NameCursor(const Base& base, const ViewReader& reader, size_t memory_bytes,
             std::unique_ptr<ScratchDirectory> scratch);

  NameCursor(const NameCursor&) = delete;
  NameCursor& operator=(const NameCursor&) = delete;

  // Moves to the next name, at first to the first. Leaves name() empty at the end. An error is
  // final.
  rocksdb::Status Next();

  std::string_view name() const { return name_; }
  VertexId id() const { return id_; }

 private:
  rocksdb::Status Start();
  rocksdb::Status SeekPackedName();
  bool HasTombstone(VertexId vertex) const;

  const Base& base_;
  bool has_started_ = false;
  std::vector<VertexId> tombstones_;

  PackedNames packed_;
  size_t page_count_ = 0;
  size_t next_page_ = 0;
  std::optional<codec::NamePage> page_;
  size_t index_in_page_ = 0;

  const PlainNames plain_;
  const std::unique_ptr<ScratchDirectory> scratch_;
  NameSorter sorted_plain_;
  std::string_view plain_name_;  // Empty after the last.
  VertexId plain_id_ = 0;

  std::string name_;
  VertexId id_ = 0;
};

}  // namespace tilegraph
