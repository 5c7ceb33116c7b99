#pragma once

#include <atomic>
#include <cstdint>

#include "codec/entropy/integer_math.h"

namespace tilegraph::codec {

// What the threads of a bisection share with the one that watches them.
class BisectionWork {
 public:
  // The work of one recursion through so many vertices.
  static uint64_t Of(uint64_t vertices) {
    return vertices * static_cast<uint64_t>(FixedLog(vertices));
  }

  // Records one step of a recursion, which leaves `first` and `second` vertices to later steps.
  // To keep threads from contending here, a small recursion counts as done once it is reached.
  void Step(uint64_t vertices, uint64_t first, uint64_t second) {
    const auto left = [](uint64_t size) { return size < kSmall ? 0 : Of(size); };
    if (vertices >= kSmall) done_ += Of(vertices) - left(first) - left(second);
  }

  uint64_t done() const { return done_; }

  // Each stage then returns soon, with a result that is not to be used.
  void Cancel() { cancelled_ = true; }
  bool cancelled() const { return cancelled_; }

 private:
  static constexpr uint64_t kSmall = 256;

  std::atomic<uint64_t> done_ = 0;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace tilegraph::codec
