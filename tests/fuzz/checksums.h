// Lets damage get past the checksum at the end of a value.

#pragma once

#include <string>
#include <string_view>

#include "codec/checksum.h"

namespace tilegraph::fuzz {

inline std::string WithChecksum(std::string_view bytes) {
  std::string value(bytes);
  codec::PutShortChecksum(0, &value);
  return value;
}

inline std::string WithoutChecksum(std::string_view value) {
  return std::string(value.substr(0, value.size() - sizeof(uint32_t)));
}

}  // namespace tilegraph::fuzz
