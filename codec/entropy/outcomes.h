#pragma once

#include <cstdint>

namespace tilegraph::codec {

// The last kDepth outcomes of something, or as many as there were, behind a leading one.
template <int kDepth>
struct Outcomes {
  static_assert(kDepth < 8);

  void Add(bool outcome) {
    constexpr unsigned kLead = 1U << kDepth;
    const unsigned longer = unsigned{bits} << 1 | (outcome ? 1 : 0);
    bits = static_cast<uint8_t>(longer < 2 * kLead ? longer : kLead + longer % kLead);
  }

  uint8_t bits = 1;
};

}  // namespace tilegraph::codec
