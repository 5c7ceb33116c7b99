#include <array>

#include "tilegraph/types.h"

namespace tilegraph {
namespace {

// Indexed by Codec.
constexpr std::array<std::string_view, 5> kCodecNames = {"raw", "snappy", "lz4", "kt", "kt-seq"};

}  // namespace

std::string_view CodecName(Codec codec) {
  const auto index = static_cast<size_t>(codec);
  return index < kCodecNames.size() ? kCodecNames[index] : "unknown";
}

std::optional<Codec> CodecFromName(std::string_view name) {
  for (size_t index = 0; index < kCodecNames.size(); ++index) {
    if (kCodecNames[index] == name) return static_cast<Codec>(index);
  }
  return std::nullopt;
}

}  // namespace tilegraph
