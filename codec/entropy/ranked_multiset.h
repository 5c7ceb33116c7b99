// A sorted multiset that knows each key's rank: the frequency table of an alphabet too large to
// list. It is a B+ tree of counts. Each call takes logarithmic time, and memory follows the number
// of distinct keys ever added. It holds fewer than 2^32 copies in all.

#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <numeric>
#include <utility>

namespace tilegraph::codec {

template <typename Key>
class RankedMultiset {
 public:
  // The copies of a key have the ranks [below, below + copies).
  struct Ranks {
    uint64_t below = 0;
    uint64_t copies = 0;
  };

  struct Entry {
    const Key* key;  // Valid until the next Add().
    Ranks ranks;
  };

  uint64_t size() const { return size_; }

  void Clear() {
    nodes_.resize(1);
    nodes_[0].used = 0;
    root_ = 0;
    size_ = 0;
  }

  // Returns the ranks with the new copy.
  Ranks Add(const Key& key) {
    assert(size_ < UINT32_MAX);
    if (nodes_[root_].used == kFanout) GrowRoot();
    ++size_;
    uint64_t below = 0;
    for (Node* node = &nodes_[root_];;) {
      size_t i = node->Find([&](const Key& other, uint64_t) { return other <= key; }, &below);
      if (node->leaf) {
        if (node->used > 0 && node->keys[i] < key) below += node->counts[i++];
        if (i == node->used || node->keys[i] != key) node->Insert(i, key, 0, 0);
        return {below, ++node->counts[i]};
      }
      if (nodes_[node->children[i]].used == kFanout) {
        SplitChild(node, i);
        if (node->keys[i + 1] <= key) below += node->counts[i++];
      }
      ++node->counts[i];
      node = &nodes_[node->children[i]];
    }
  }

  // These two take one copy that is there, and return the ranks from before.
  Ranks Remove(const Key& key) {
    return Take([&](const Key& other, uint64_t) { return other <= key; }).ranks;
  }
  Entry RemoveAt(uint64_t rank) {
    assert(rank < size_);
    return Take([&](const Key&, uint64_t below) { return below <= rank; });
  }

  // The last key for which `reached(key, copies below it)` holds, or else the first key. The set is
  // not empty, and `reached` never holds behind a key for which it does not.
  template <typename Predicate>
  Entry FindLast(Predicate reached) const {
    assert(size_ > 0);
    uint64_t below = 0;
    for (const Node* node = &nodes_[root_];;) {
      const size_t i = node->Find(reached, &below);
      if (node->leaf) return {&node->keys[i], {below, node->counts[i]}};
      node = &nodes_[node->children[i]];
    }
  }

 private:
  static constexpr size_t kFanout = 32;

  struct Node {
    template <typename Predicate>
    size_t Find(Predicate reached, uint64_t* below) const {
      size_t i = 0;
      while (i + 1 < used && reached(keys[i + 1], *below + counts[i])) *below += counts[i++];
      return i;
    }

    void Insert(size_t at, const Key& key, uint32_t count, uint32_t child) {
      assert(at <= used && used < kFanout);
      for (size_t i = used++; i > at; --i) MoveEntry(i - 1, this, i);
      keys[at] = key;
      counts[at] = count;
      children[at] = child;
    }

    void MoveEntry(size_t from, Node* target, size_t to) {
      target->keys[to] = std::move(keys[from]);
      target->counts[to] = counts[from];
      target->children[to] = children[from];
    }

    uint32_t used = 0;
    bool leaf = true;
    std::array<uint32_t, kFanout> counts{};
    std::array<Key, kFanout> keys{};  // Above the leaves, the least of each child but the first.
    std::array<uint32_t, kFanout> children{};
  };

  template <typename Predicate>
  Entry Take(Predicate reached) {
    --size_;
    uint64_t below = 0;
    for (Node* node = &nodes_[root_];;) {
      const size_t i = node->Find(reached, &below);
      const uint32_t copies = node->counts[i]--;
      assert(copies > 0);
      if (node->leaf) return {&node->keys[i], {below, copies}};
      node = &nodes_[node->children[i]];
    }
  }

  void GrowRoot() {
    Node& root = nodes_.emplace_back();
    root.leaf = false;
    root.Insert(0, Key{}, static_cast<uint32_t>(size_), root_);
    root_ = static_cast<uint32_t>(nodes_.size() - 1);
  }

  void SplitChild(Node* parent, size_t i) {
    Node& left = nodes_[parent->children[i]];
    assert(left.used == kFanout);
    Node& right = nodes_.emplace_back();
    right.leaf = left.leaf;
    left.used = right.used = kFanout / 2;
    for (size_t j = 0; j < right.used; ++j) left.MoveEntry(left.used + j, &right, j);
    const uint32_t moved = std::accumulate(right.counts.begin(), right.counts.end(), uint32_t{0});
    parent->counts[i] -= moved;
    parent->Insert(i + 1, right.keys[0], moved, static_cast<uint32_t>(nodes_.size() - 1));
  }

  std::deque<Node> nodes_ = std::deque<Node>(1);  // Growing moves no node. The first is a leaf.
  uint32_t root_ = 0;
  uint64_t size_ = 0;
};

}  // namespace tilegraph::codec
