#pragma once

#include <cstdint>

#include "tilegraph/types.h"

namespace tilegraph::bench {

// Stands for a sequence of answers, so that two stores' can be compared. Fletcher's two sums see
// order as well as values, and cost almost nothing beside the query that is being timed.
class Digest {
 public:
  void Add(uint64_t value) {
    sum_ += value + 1;
    sum_of_sums_ += sum_;
  }

  void Add(Edge arc) {
    Add(arc.source);
    Add(arc.target);
  }

  void Add(const Digest& part) {
    Add(part.sum_);
    Add(part.sum_of_sums_);
  }

  friend bool operator==(const Digest&, const Digest&) = default;

 private:
  uint64_t sum_ = 0;
  uint64_t sum_of_sums_ = 0;
};

}  // namespace tilegraph::bench
