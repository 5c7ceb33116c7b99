#include "codec/block/id_table.h"

#include <array>
#include <cassert>

#include "codec/block/raw_bits.h"
#include "codec/block/zstd_frames.h"

namespace tilegraph::codec::block {
namespace {

enum TableForm : uint8_t { kPacked = 0, kListed = 1 };

constexpr size_t kGroupIds = 64;
constexpr size_t kMaxHeadBytes = kMaxShortBits / 8;

uint64_t HeadOf(std::string_view id, size_t head_size) {
  uint64_t head = 0;
  for (size_t i = 0; i < head_size; ++i) head = head << 8 | static_cast<uint8_t>(id[i]);
  return head;
}

unsigned RiseBits(std::span<const std::string_view> ids, size_t head_size) {
  uint64_t rises = 0;
  for (size_t first = 0; first < ids.size(); first += kGroupIds) {
    const size_t last = std::min(first + kGroupIds, ids.size()) - 1;
    rises |= HeadOf(ids[last], head_size) - HeadOf(ids[first], head_size);
  }
  return BitWidth(rises);
}

std::string Pack(std::span<const std::string_view> ids) {
  // An id that is all head takes one load. Otherwise a short head keeps the rises in the cache.
  const size_t width = ids[0].size();
  size_t head_size = std::min(width, kMaxHeadBytes);
  unsigned bits = RiseBits(ids, head_size);
  for (; width > kMaxHeadBytes && head_size > 1 && bits >= 16; bits = RiseBits(ids, head_size)) {
    --head_size;
  }

  std::string out{kPacked, static_cast<char>(head_size), static_cast<char>(bits)};
  RawBitWriter rises;
  uint64_t base = 0;
  for (size_t rank = 0; rank < ids.size(); ++rank) {
    const uint64_t head = HeadOf(ids[rank], head_size);
    if (rank % kGroupIds == 0) PutFixed(base = head, &out);
    rises.Put(head - base, bits);
  }
  rises.MoveTo(&out);
  for (const std::string_view id : ids) out.append(id.substr(head_size));
  return out;
}

std::string List(std::span<const std::string_view> ids) {
  std::array<std::string, 3> parts;
  std::string_view previous;
  size_t bytes = 0;
  for (const std::string_view id : ids) {
    const auto shared = static_cast<size_t>(std::ranges::mismatch(id, previous).in1 - id.begin());
    parts[0].push_back(static_cast<char>(shared));
    parts[1].push_back(static_cast<char>(id.size() - shared));
    parts[2].append(id.substr(shared));
    bytes += id.size();
    previous = id;
  }
  std::string out(1, kListed);
  PutVarint(bytes, &out);
  ZstdEncoder::Context context;
  for (const std::string& part : parts) {
    // Higher levels find matches by chance in random text, and lose by them.
    std::string fast, thorough;
    ZstdEncoder({}, 1).Compress(part, false, &context, &fast);
    if (fast.size() < part.size() / 3)
      ZstdEncoder({}, 5).Compress(part, false, &context, &thorough);
    PutVarint(part.size(), &out);
    PutSized(!thorough.empty() && thorough.size() < fast.size() ? thorough : fast, &out);
  }
  return out;
}

}  // namespace

void PutIdTable(std::span<const std::string_view> ids, std::string* out) {
  assert(!ids.empty() && std::ranges::is_sorted(ids));
  const bool one_width =
      std::ranges::all_of(ids, [&](std::string_view id) { return id.size() == ids[0].size(); });
  const size_t width = one_width ? ids[0].size() : 0;
  PutVarint(ids.size(), out);
  PutFixed(static_cast<uint8_t>(width), out);
  if (width == 0) {
    out->append(List(ids));
    return;
  }
  // Listing costs memory and time in each reader, so it must save a fifth. A piece tells.
  const std::string packed = Pack(ids);
  const auto piece = ids.subspan(ids.size() / 2, std::min<size_t>((ids.size() + 1) / 2, 4096));
  const bool list = 5 * List(piece).size() * ids.size() < 4 * packed.size() * piece.size();
  out->append(list ? List(ids) : packed);
}

bool IdTable::Parse(std::string_view* input, size_t* budget) {
  uint8_t width = 0, form = 0;
  uint64_t size = 0;
  if (!GetVarint(input, &size) || size == 0 || size > kMaxTableBytes / kIdOverhead ||
      !GetFixed(input, &width) || !GetFixed(input, &form)) {
    return false;
  }
  size_ = size;
  width_ = width;
  return form == kPacked ? ParsePacked(input) : form == kListed && ParseListed(input, budget);
}

bool IdTable::ParsePacked(std::string_view* input) {
  return GetFixed(input, &head_size_) && head_size_ > 0 &&
         head_size_ <= std::min(width_, kMaxHeadBytes) && GetFixed(input, &rise_bits_) &&
         rise_bits_ <= kMaxShortBits &&
         GetBytes(input, 8 * ((size_ + kGroupIds - 1) / kGroupIds), &heads_) &&
         GetBytes(input, (size_ * rise_bits_ + 7) / 8, &rises_) &&
         GetBytes(input, size_ * (width_ - head_size_), &tails_);
}

bool IdTable::ParseListed(std::string_view* input, size_t* budget) {
  uint64_t bytes = 0;
  if (!GetVarint(input, &bytes) || bytes > *budget || kIdOverhead * size_ > *budget - bytes) {
    return false;
  }
  *budget -= bytes + kIdOverhead * size_;
  std::array<std::string, 3> parts;
  for (std::string& part : parts) {
    uint64_t size = 0;
    std::string_view frame;
    if (!GetVarint(input, &size) || (&part == &parts[2] ? size > bytes : size != size_) ||
        !GetSized(input, &frame) || size > MostInZstdFrame(frame.size())) {
      return false;
    }
    part.resize(size);
    if (!ZstdDecoder().Decompress(frame, part)) return false;
  }

  listed_.resize(bytes + kSlack);
  if (width_ == 0) offsets_.resize(size_ + 1);
  std::string_view rests = parts[2];
  size_t end = 0, previous_size = 0;
  for (size_t rank = 0; rank < size_; ++rank) {
    const size_t shared = static_cast<uint8_t>(parts[0][rank]);
    const size_t size = shared + static_cast<uint8_t>(parts[1][rank]);
    std::string_view rest;
    if (shared > previous_size || size > std::min(bytes - end, kMaxIdBytes) ||
        (width_ > 0 && size != width_) || !GetBytes(&rests, size - shared, &rest)) {
      return false;
    }
    char* const id = listed_.data() + end;
    std::ranges::copy(rest, std::copy_n(id - previous_size, shared, id));
    end += previous_size = size;
    if (width_ == 0) offsets_[rank + 1] = static_cast<uint32_t>(end);
  }
  return end == bytes && rests.empty();
}

void IdTable::Copy(std::span<const uint64_t> ranks, char* bytes, const uint32_t* places) const {
  assert(width_ > 0);
  // The members are copied, since the compiler must assume that `bytes` overlaps them.
  const size_t head_size = head_size_, tail_size = width_ - head_size;
  const char* const tails = head_size == 0 ? listed_.data() : tails_.data();
  if (head_size > 0) {
    const char* const heads = heads_.data();
    const char* const rises = rises_.data();
    const unsigned bits = rise_bits_;
    for (size_t i = 0; i < ranks.size(); ++i) {
      const uint64_t rank = ranks[i];
      __builtin_prefetch(tails + rank * tail_size);
      const uint64_t head =
          LoadFixed<uint64_t>(heads + rank / kGroupIds * 8) + LoadBits(rises, rank * bits, bits);
      StoreNumber(head, head_size, false, bytes + places[i]);
    }
  }
  if (tail_size == 0) return;
  for (size_t i = 0; i < ranks.size(); ++i) {
    CopyWide(bytes + places[i] + head_size, tails + ranks[i] * tail_size, tail_size);
  }
}

}  // namespace tilegraph::codec::block
