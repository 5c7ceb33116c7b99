// For targets whose input is a bundle of the values under one key.

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "codec/tile/value.h"

namespace tilegraph::fuzz {

using Values = std::vector<std::string_view>;

class MendedBundle {
 public:
  // `mend` gives a value its right checksum. False unless `input` is a bundle with none inside.
  [[nodiscard]] bool Split(std::string_view input, std::string (*mend)(std::string_view value)) {
    if (!codec::IsBundle(input) || !codec::ParseBundle(input, &values_).ok()) return false;
    for (std::string_view& value : values_) {
      if (codec::IsBundle(value)) return false;
      const std::string bytes = mend(value);
      value = {copies_.emplace_back(bytes.begin(), bytes.end()).data(), bytes.size()};
    }
    return true;
  }

  const Values& values() const { return values_; }

 private:
  Values values_;
  std::vector<std::vector<char>> copies_;  // Each of its exact size, for AddressSanitizer.
};

}  // namespace tilegraph::fuzz
