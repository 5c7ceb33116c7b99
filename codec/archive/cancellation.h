// Stops the encoder of a part when PackOptions::cancelled is set. It throws, because only an
// exception can leave a sort, and EncodePart() catches that.

#pragma once

#include <algorithm>
#include <functional>

#include "tilegraph/archive_types.h"

namespace tilegraph::codec {

class Cancellation {
 public:
  struct Exception {};

  Cancellation() = default;
  explicit Cancellation(const PackOptions& options) : cancelled_(options.cancelled) {}

  void ThrowIfCancelled() const {
    if (cancelled_ != nullptr && cancelled_->load(std::memory_order_relaxed)) throw Exception();
  }

  template <typename Range, typename GetKey = std::identity>
  void Sort(Range* range, GetKey get_key = {}) const {
    std::sort(range->begin(), range->end(), [*this, get_key](const auto& a, const auto& b) {
      ThrowIfCancelled();
      return get_key(a) < get_key(b);
    });
  }

 private:
  const std::atomic<bool>* cancelled_ = nullptr;
};

}  // namespace tilegraph::codec
