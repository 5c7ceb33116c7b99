// A writer's side of an id table: it gathers the ids, and then finds the rank of each.

#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "codec/block/wide_bytes.h"

namespace tilegraph::codec::block {

// `bytes` are followed by kSlack readable ones.
uint64_t HashWide(std::string_view bytes);

// The ids that it takes and gives are all followed by kSlack readable bytes.
class IdSet {
 public:
  static constexpr uint64_t kAbsent = UINT64_MAX;

  size_t size() const { return size_; }

  // What the set takes of kMaxTableBytes.
  size_t charge() const;

  // Leaves out ids that are too long for a table. The charge must stay below kMaxTableBytes.
  void Add(std::span<const std::string_view> ids);

  // Valid until the next Add().
  std::vector<std::string_view> Ids() const;

  // Gives each id its rank, and returns them in that order.
  std::vector<std::string_view> Rank();

  // Sets each rank, or kAbsent. Before Rank(), all that are present have rank 0.
  void Find(std::span<const std::string_view> ids, uint64_t* ranks) const;

 private:
  struct Slot {
    uint64_t place : 27;  // Of the id's bytes, which follow its size. 0 in an empty slot.
    uint64_t rank : 24;
    uint64_t tag : 13;
  };

  std::string_view IdAt(size_t place) const {
    return {&bytes_[place], static_cast<uint8_t>(bytes_[place - 1])};
  }
  size_t SlotOf(std::string_view id, uint64_t hash) const;
  void Grow(size_t ids);
  template <typename Visit>
  void ForEachSlot(std::span<const std::string_view> ids, Visit visit) const;

  Scratch<char> bytes_;
  size_t used_ = 0;
  size_t size_ = 0;
  std::vector<Slot> slots_ = std::vector<Slot>(16);
};

}  // namespace tilegraph::codec::block
