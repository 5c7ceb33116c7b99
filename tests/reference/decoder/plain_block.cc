#include "tests/reference/decoder/plain_block.h"

#include <algorithm>

#include "tests/reference/decoder/bytes.h"

namespace tilegraph::reference {
namespace {

constexpr size_t kTrailerBytes = 8;
constexpr uint8_t kEmptyBucket = 255;
constexpr uint8_t kSharedBucket = 254;
constexpr uint64_t kFooterValuesApart = uint64_t{1} << 28;
constexpr uint64_t kFooterBuckets = uint64_t{1} << 31;

void AppendVarint(uint64_t number, std::string* bytes) {
  for (; number >= 128; number /= 128) *bytes += static_cast<char>(128 + number % 128);
  *bytes += static_cast<char>(number);
}

void AppendLittleEndian(uint64_t number, size_t size, std::string* bytes) {
  for (size_t place = 0; place < size; ++place) *bytes += static_cast<char>(number >> (8 * place));
}

size_t CommonStart(const std::string& a, const std::string& b) {
  return static_cast<size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
}

uint32_t BucketHash(std::string_view key) {
  constexpr uint32_t kMultiplier = 0xc6a4a793;
  uint32_t hash = 397 ^ (kMultiplier * static_cast<uint32_t>(key.size()));
  ByteReader input(key);
  while (input.rest().size() >= sizeof(uint32_t)) {
    hash = (hash + static_cast<uint32_t>(input.U32())) * kMultiplier;
    hash ^= hash >> 16;
  }
  if (input.AtEnd()) return hash;
  for (unsigned place = 0; !input.AtEnd(); ++place) {
    hash += static_cast<uint32_t>(static_cast<int8_t>(input.U8())) << (8 * place);
  }
  hash *= kMultiplier;
  return hash ^ (hash >> 24);
}

void AppendBuckets(const std::vector<Record>& records, const Style& style, std::string* block) {
  std::vector<uint8_t> buckets(style.buckets, kEmptyBucket);
  for (size_t i = 0; i < records.size(); ++i) {
    const std::string_view key = records[i].key;
    Check(key.size() >= kTrailerBytes, "a key has no trailer");
    uint8_t& bucket =
        buckets[BucketHash(key.substr(0, key.size() - kTrailerBytes)) % style.buckets];
    const auto restart = static_cast<uint8_t>(i / style.restart_interval);
    bucket = bucket == kEmptyBucket || bucket == restart ? restart : kSharedBucket;
  }
  block->append(buckets.begin(), buckets.end());
  AppendLittleEndian(style.buckets, sizeof(uint16_t), block);
}

}  // namespace

std::string BuildPlainBlock(const std::vector<Record>& records, const Style& style) {
  std::string entries = records.at(0).key.substr(0, style.prefix_size);
  std::string values_apart;
  std::vector<uint64_t> restarts;
  for (size_t i = 0; i < records.size(); ++i) {
    const auto& [key, value] = records[i];
    const bool is_restart = i % style.restart_interval == 0;
    if (is_restart) restarts.push_back(entries.size());
    const size_t shared =
        is_restart || !style.shares_prefixes ? 0 : CommonStart(key, records[i - 1].key);
    const size_t omitted = is_restart ? style.prefix_size : shared;
    Check(omitted <= key.size(), "a restart key is shorter than the common prefix");
    AppendVarint(shared, &entries);
    AppendVarint(key.size() - omitted, &entries);
    AppendVarint(value.size(), &entries);
    if (style.has_values_apart && is_restart) AppendVarint(values_apart.size(), &entries);
    entries += key.substr(omitted);
    (style.has_values_apart ? values_apart : entries) += value;
  }

  std::string block = entries + values_apart;
  for (const uint64_t restart : restarts) AppendLittleEndian(restart, sizeof(uint32_t), &block);
  uint64_t footer = restarts.size();
  if (style.buckets > 0) {
    AppendBuckets(records, style, &block);
    footer += kFooterBuckets;
  }
  if (style.has_values_apart) {
    AppendLittleEndian(entries.size(), sizeof(uint32_t), &block);
    footer += kFooterValuesApart;
  }
  AppendLittleEndian(footer, sizeof(uint32_t), &block);
  return block;
}

}  // namespace tilegraph::reference
