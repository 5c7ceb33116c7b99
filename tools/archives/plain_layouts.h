// The two usual ways to keep a graph in memory. Each takes arcs that are ascending and distinct,
// and at least one.

#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph::tools {

using ArcVisitor = std::function<void(const Edge&)>;

// Compressed sparse rows, in 32-bit numbers where they suffice. If most rows are empty, the others
// are listed, as in a doubly compressed matrix.
class SparseRows {
 public:
  explicit SparseRows(std::span<const Edge> arcs);

  uint64_t bytes() const { return sources_.bytes() + offsets_.bytes() + targets_.bytes(); }
  void ForEach(const ArcVisitor& visit) const;

 private:
  struct Numbers {
    void Add(uint64_t number);
    uint64_t operator[](size_t i) const;
    size_t size() const { return low.size(); }
    uint64_t bytes() const { return sizeof(uint32_t) * (low.size() + high.size()); }

    std::vector<uint32_t> low;
    std::vector<uint32_t> high;  // Empty while all numbers are small.
  };

  Numbers sources_;
  Numbers offsets_;
  Numbers targets_;
};

// For each source, in varints: its gap from the last, the size of its list, and the list's gaps.
class ByteCodedGaps {
 public:
  explicit ByteCodedGaps(std::span<const Edge> arcs);

  uint64_t bytes() const { return sources_.size() + ends_.size() + lists_.size(); }
  void ForEach(const ArcVisitor& visit) const;

 private:
  std::string sources_;
  std::string ends_;
  std::string lists_;
};

}  // namespace tilegraph::tools
