#include "tools/bench/blocks/record_layouts.h"

#include <fmt/core.h>

#include "tools/generate/random.h"

namespace tilegraph::bench {
namespace {

std::string MakeRandomBytes(uint64_t seed, size_t size) {
  tools::SplitMix random(seed);
  std::string bytes;
  while (bytes.size() < size) bytes.push_back(static_cast<char>(random.Next()));
  return bytes;
}

// Spaced like the sorted values of a 128-bit hash.
std::string MakeHashKey(uint64_t index) {
  constexpr uint64_t kSpacing = UINT64_MAX / kRecordLayoutCount;
  const uint64_t high =
      __builtin_bswap64(index * kSpacing + tools::SplitMix(index).Below(kSpacing));
  return std::string(reinterpret_cast<const char*>(&high), 8) + MakeRandomBytes(~index, 8);
}

std::string MakeDecimalKey(uint64_t index) { return fmt::format("user{:012}", index); }

std::string MakeRandomValue(uint64_t index) {
  return MakeRandomBytes(index + kRecordLayoutCount, 100);
}

std::string MakeRepeatedValue(uint64_t index) {
  const std::string half = MakeRandomValue(index).substr(0, 50);
  return half + half;
}

std::string MakeTextValue(uint64_t index) {
  tools::SplitMix random(index);
  std::string text;
  while (text.size() < 100) {
    const uint64_t word = random.Below(1 + random.Below(5000));
    for (const char byte : MakeRandomBytes(word, 3 + word % 7)) {
      text.push_back(static_cast<char>('a' + static_cast<uint8_t>(byte) % 26));
    }
    text.push_back(' ');
  }
  return text;
}

constexpr RecordLayout kRecordLayouts[] = {{"random", MakeHashKey, MakeRandomValue},
                                           {"repeated", MakeHashKey, MakeRepeatedValue},
                                           {"sequential", MakeDecimalKey, MakeRepeatedValue},
                                           {"text", MakeDecimalKey, MakeTextValue}};

}  // namespace

std::span<const RecordLayout> GetRecordLayouts() { return kRecordLayouts; }

}  // namespace tilegraph::bench
