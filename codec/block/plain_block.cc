#include "codec/block/plain_block.h"

#include <cassert>

namespace tilegraph::codec::block {
namespace {

constexpr uint32_t kHashIndexFlag = 1U << 31;
constexpr uint32_t kValuesApartFlag = 1U << 28;
constexpr uint8_t kEmptyBucket = 255;
constexpr uint8_t kCrowdedBucket = 254;

template <typename Integer>
bool TakeLast(std::string_view* bytes, Integer* value) {
  if (bytes->size() < sizeof(Integer)) return false;
  bytes->remove_suffix(sizeof(Integer));
  *value = LoadFixed<Integer>(bytes->data() + bytes->size());
  return true;
}

// The function that RocksDB's hash index is defined by. It takes the last bytes as signed.
uint32_t BucketHash(const char* key, uint32_t size) {
  constexpr uint32_t kFactor = 0xc6a4a793;
  uint32_t hash = 397 ^ size * kFactor;
  for (; size >= 4; size -= 4, key += 4) {
    hash = (hash + LoadFixed<uint32_t>(key)) * kFactor;
    hash ^= hash >> 16;
  }
  if (size == 0) return hash;
  for (uint32_t i = 0; i < size; ++i) {
    hash += static_cast<uint32_t>(static_cast<int8_t>(key[i])) << 8 * i;
  }
  hash *= kFactor;
  return hash ^ hash >> 24;
}

void FillBuckets(const BlockStyle& style, std::span<const Record> records, const char* bytes,
                 uint8_t* buckets) {
  std::memset(buckets, kEmptyBucket, style.hash_buckets);
  uint8_t restart = 0;
  uint32_t left = style.restart_interval;
  for (const Record& record : records) {
    const uint32_t hash = BucketHash(bytes + record.offset, record.key_size - kTrailerBytes);
    uint8_t& bucket = buckets[hash % style.hash_buckets];
    bucket = bucket == kEmptyBucket || bucket == restart ? restart : kCrowdedBucket;
    if (--left == 0) left = style.restart_interval, ++restart;
  }
}

// Writes an entry of any kind, with the record's bytes from `begin` to `end`, and no byte past it.
// Returns the byte after, or null at `limit`.
char* WriteEntryExactly(const Record& record, const char* bytes, size_t shared, size_t begin,
                        size_t end, const uint32_t* value_offset, char* out, const char* limit) {
  char header[4 * kMaxVarintBytes];
  char* at = WriteVarint(shared, header);
  at = WriteVarint(record.key_size - begin, at);
  at = WriteVarint(record.size - record.key_size, at);
  if (value_offset != nullptr) at = WriteVarint(*value_offset, at);
  if (static_cast<size_t>(at - header) + end - begin > static_cast<size_t>(limit - out)) {
    return nullptr;
  }
  out = std::copy(header, at, out);
  return std::copy(bytes + record.offset + begin, bytes + record.offset + end, out);
}

// Writes the prefix and the entries from `first` on, and their offsets from there at `restarts`,
// which is also their limit. Returns the byte after the last, or null.
template <bool kValuesApart>
char* WriteEntries(const BlockStyle style, std::span<const Record> records, const char* bytes,
                   char* const first, char* restarts) {
  const char* const limit = restarts;
  if (style.common_prefix_size > std::min<int64_t>(records[0].key_size, limit - first)) {
    return nullptr;
  }
  char* out = std::copy_n(bytes + records[0].offset, style.common_prefix_size, first);
  const char* previous = bytes;
  uint32_t shareable = 0;  // Of the previous key.
  uint32_t until_restart = 0;
  uint32_t value_offset = 0;
  for (const Record record : records) {
    const bool is_restart = until_restart == 0;
    if (is_restart) {
      if (style.common_prefix_size > record.key_size) return nullptr;
      const auto offset = static_cast<uint32_t>(out - first);
      std::memcpy(restarts, &offset, sizeof offset);
      restarts += sizeof offset;
      until_restart = style.restart_interval;
      shareable = 0;
    }
    --until_restart;
    const char* const key = bytes + record.offset;
    const size_t shared = SharedBytes(previous, key, std::min(shareable, record.key_size));
    const size_t begin = is_restart ? style.common_prefix_size : shared;
    const size_t end = kValuesApart ? record.key_size : record.size;
    const uint32_t value_size = record.size - record.key_size;

    // Nearly always each varint is one byte, and there is room to write past the entry.
    if ((record.key_size | value_size) < 128 && !(kValuesApart && is_restart) &&
        static_cast<size_t>(limit - out) >= 3 + end + kSlack) [[likely]] {
      const auto header =
          static_cast<uint32_t>(shared | (record.key_size - begin) << 8 | value_size << 16);
      std::memcpy(out, &header, sizeof header);
      CopyWide(out + 3, key + begin, end - begin);
      out += 3 + end - begin;
    } else {
      const uint32_t offset = value_offset;
      out = WriteEntryExactly(record, bytes, shared, begin, end,
                              kValuesApart && is_restart ? &offset : nullptr, out, limit);
      if (out == nullptr) return nullptr;
    }
    value_offset += value_size;
    previous = key;
    shareable = style.shares_prefixes ? record.key_size : 0;
  }
  return out;
}

}  // namespace

bool PlainBlock::Parse(std::string_view bytes) {
  style_ = {};
  records_.clear();
  uint32_t footer = 0;
  if (bytes.size() > kMaxBlockBytes || !TakeLast(&bytes, &footer)) return false;
  style_.values_apart = (footer & kValuesApartFlag) != 0;
  uint32_t values_start = 0;
  if (style_.values_apart && !TakeLast(&bytes, &values_start)) return false;
  if ((footer & kHashIndexFlag) != 0) {
    uint16_t buckets = 0;
    if (!TakeLast(&bytes, &buckets) || buckets > bytes.size()) return false;
    bytes.remove_suffix(buckets);
    style_.hash_buckets = buckets;
  }

  const size_t restarts = footer & ~(kHashIndexFlag | kValuesApartFlag);
  if (restarts == 0 || restarts > bytes.size() / 4) return false;
  bytes.remove_suffix(4 * restarts);
  const uint32_t second_restart =
      restarts > 1 ? LoadFixed<uint32_t>(bytes.data() + bytes.size() + 4) : UINT32_MAX;
  if (values_start > bytes.size()) return false;
  const size_t keys_end = style_.values_apart ? values_start : bytes.size();
  const auto prefix_size = LoadFixed<uint32_t>(bytes.data() + bytes.size());
  if (prefix_size > keys_end) return false;
  style_.common_prefix_size = prefix_size;
  return ParseEntries(bytes.substr(0, prefix_size),
                      bytes.substr(prefix_size, keys_end - prefix_size), bytes.substr(keys_end),
                      second_restart);
}

bool PlainBlock::ParseEntries(std::string_view prefix, std::string_view entries,
                              std::string_view values, uint32_t second_restart) {
  size_t interval = 0;  // Until the second restart is reached.
  uint64_t any_shared = 0;
  Record previous{0, 0, 0};
  while (!entries.empty()) {
    if (entries.data() - prefix.data() == second_restart) interval = records_.size();
    uint64_t shared = 0, unshared = 0, value_size = 0, value_offset = 0;
    if (!GetVarint(&entries, &shared) || !GetVarint(&entries, &unshared) ||
        !GetVarint(&entries, &value_size)) {
      return false;
    }
    if (style_.values_apart &&
        (interval == 0 ? records_.size() : records_.size() % interval) == 0 &&
        !GetVarint(&entries, &value_offset)) {
      return false;
    }
    const uint64_t omitted = shared > 0 ? shared : prefix.size();
    std::string_view key_end, value;
    if (shared > previous.key_size || !GetBytes(&entries, unshared, &key_end) ||
        !GetBytes(style_.values_apart ? &values : &entries, value_size, &value) ||
        omitted + unshared < kTrailerBytes) {
      return false;
    }

    const auto key_size = static_cast<uint32_t>(omitted + unshared);
    const Record record{previous.offset + previous.size, key_size,
                        key_size + static_cast<uint32_t>(value_size)};
    if (record.offset + record.size > kMaxRecordBytes) return false;
    char* const bytes = bytes_.Reserve(record.offset + record.size);
    std::memcpy(bytes + record.offset, shared > 0 ? bytes + previous.offset : prefix.data(),
                omitted);
    std::memcpy(bytes + record.offset + omitted, key_end.data(), unshared);
    if (value_size > 0) std::memcpy(bytes + record.offset + key_size, value.data(), value_size);
    records_.push_back(record);
    previous = record;
    any_shared |= shared;
  }
  // With one restart, any interval that is long enough gives the same bytes.
  style_.restart_interval =
      static_cast<uint32_t>(interval > 0 ? interval : std::max<size_t>(records_.size(), 16));
  style_.shares_prefixes = any_shared != 0 || records_.size() == 1;
  return !records_.empty();
}

size_t BuildBlock(const BlockStyle& style, std::span<const Record> records, const char* bytes,
                  std::span<char> out) {
  assert(!records.empty() && style.restart_interval > 0);
  const size_t restarts = (records.size() - 1) / style.restart_interval + 1;
  const size_t tail = 4 * restarts + (style.hash_buckets > 0 ? style.hash_buckets + 2 : 0) +
                      (style.values_apart ? 8 : 4);
  if (tail > out.size()) return 0;

  // The restarts wait at the end of `out` until it is known where the entries end.
  char* const parked = out.data() + out.size() - tail;
  char* at = style.values_apart ? WriteEntries<true>(style, records, bytes, out.data(), parked)
                                : WriteEntries<false>(style, records, bytes, out.data(), parked);
  if (at == nullptr) return 0;
  const auto values_start = static_cast<uint32_t>(at - out.data());
  if (style.values_apart) {
    for (const Record& record : records) {
      if (record.size - record.key_size > parked - at) return 0;
      at = std::copy(bytes + record.offset + record.key_size, bytes + record.offset + record.size,
                     at);
    }
  }
  std::memmove(at, parked, 4 * restarts);
  at += 4 * restarts;

  const auto put = [&at](auto number) {
    std::memcpy(at, &number, sizeof number);
    at += sizeof number;
  };
  auto footer = static_cast<uint32_t>(restarts);
  if (style.hash_buckets > 0) {
    FillBuckets(style, records, bytes, reinterpret_cast<uint8_t*>(at));
    at += style.hash_buckets;
    put(static_cast<uint16_t>(style.hash_buckets));
    footer |= kHashIndexFlag;
  }
  if (style.values_apart) {
    put(values_start);
    footer |= kValuesApartFlag;
  }
  put(footer);
  return static_cast<size_t>(at - out.data());
}

bool IsSupportedBlock(std::string_view bytes) {
  PlainBlock block;
  if (!block.Parse(bytes)) return false;
  std::string rebuilt(bytes.size(), '\0');
  return BuildBlock(block.style(), block.records(), block.bytes(), rebuilt) == bytes.size() &&
         rebuilt == bytes;
}

}  // namespace tilegraph::codec::block
