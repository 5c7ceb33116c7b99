#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace tilegraph::codec {

// XXH3, 64 bits, seed 0.
uint64_t Checksum(std::string_view bytes);

// Appends, as a fixed32, the low half of the checksum of `out` from `start` on.
void PutShortChecksum(size_t start, std::string* out);

// Takes such a checksum off the end of `bytes`. False if it is missing or wrong.
[[nodiscard]] bool StripShortChecksum(std::string_view* bytes);

}  // namespace tilegraph::codec
