#include "codec/checksum.h"

// Compiled in, so that hosts have no further library to link.
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cassert>

#include "codec/bytes.h"

namespace tilegraph::codec {

uint64_t Checksum(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

void PutShortChecksum(size_t start, std::string* out) {
  assert(start <= out->size());
  PutFixed(static_cast<uint32_t>(Checksum(std::string_view(*out).substr(start))), out);
}

bool StripShortChecksum(std::string_view* bytes) {
  if (bytes->size() < sizeof(uint32_t)) return false;
  bytes->remove_suffix(sizeof(uint32_t));
  return static_cast<uint32_t>(Checksum(*bytes)) ==
         LoadFixed<uint32_t>(bytes->data() + bytes->size());
}

}  // namespace tilegraph::codec
