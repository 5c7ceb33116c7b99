// The vertices that a search has reached, in the order in which it reached them.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph {

// An array of flags while the ids are dense, and otherwise a hash table. Time and memory follow the
// search and not the graph.
class VisitedSet {
 public:
  size_t size() const { return size_; }

  // Valid until the next insert. The caller may reorder it.
  std::span<VertexId> vertices() { return {vertices_.data(), size_}; }

  // The index of the first of `candidates` that is in the set, or their count.
  size_t FindFirstMember(std::span<const VertexId> candidates) const;

  // Appends those of `candidates` that are new.
  void Insert(std::span<const VertexId> candidates);

  // The index of the candidate that inserted vertices()[index], counted over all calls. It needs
  // RecordOrigins() before the first insert.
  uint64_t GetOrigin(size_t index) const { return origins_[index]; }
  void RecordOrigins() { records_origins_ = true; }

  // Leaves the set empty.
  std::vector<VertexId> TakeVertices();

  // Keeps the memory for the next search.
  void Clear();
  size_t GetMemoryBytes() const;

 private:
  static constexpr size_t kBlockSize = 64;

  bool is_hashed() const { return hash_shift_ != 0; }

  // These take a block of up to kBlockSize candidates, and a mask with a bit for each. The first
  // may include members. The second returns those that it has left, because they have no flag.
  uint64_t FindLikelyNew(std::span<const VertexId> block) const;
  uint64_t InsertFlagged(const VertexId* block, uint64_t mask);
  void InsertHashed(const VertexId* block, uint64_t mask);

  // Chooses the representation for `expected_size` vertices, and `next` among them.
  void Grow(VertexId next, size_t expected_size);
  void ClearFlags();

  size_t size_ = 0;
  std::vector<VertexId> vertices_;  // With space for a block after the first `size_`.

  bool records_origins_ = false;
  uint64_t candidate_count_ = 0;
  std::vector<uint64_t> origins_;

  std::vector<uint64_t> flags_ = {0};  // A bit for each id. All are clear while it is hashed.

  // Linear probing. A member marks the empty slots, so no id is reserved. One more slot, which is
  // always empty, lets a lookup read two without wrapping.
  std::vector<VertexId> slots_;
  VertexId empty_slot_ = 0;
  unsigned hash_shift_ = 0;
  size_t max_hashed_size_ = 0;  // One block may exceed it.
};

}  // namespace tilegraph
