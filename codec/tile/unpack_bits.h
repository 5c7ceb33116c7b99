// Expands numbers of a fixed width in bits with vector instructions.

#pragma once

#include <cstddef>
#include <cstdint>

namespace tilegraph::codec {

inline constexpr size_t kUnpackGroupSize = 8;
inline constexpr size_t kUnpackPaddingBytes = 16;  // It may read this far past the numbers.

// Writes `base` plus each of the first numbers in `packed` to `out`, and returns how many. That is
// at most `count`, and 0 where the processor or the width allows no speed-up.
size_t UnpackGroups(const char* packed, size_t width, uint64_t base, size_t count, uint64_t* out);

}  // namespace tilegraph::codec
