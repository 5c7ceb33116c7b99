//   page      := packed(count:varint (shared:varint size:varint)* step:varint* suffix*)
//   piece     := packed(step:varint*)
//   packed(x) := a Zstandard frame of x, which says its size, then checksum
//   directory := (size:varint separator)* checksum
//
// A name is `shared` bytes of the one before it and a suffix of `size` bytes. A step is the zigzag
// code of an id less one more than the id before, or of a page less the page before. A separator is
// the shortest beginning of a page's first name that is above all earlier names.

#include "codec/names/name_pages.h"

#include <zstd.h>

#include <algorithm>
#include <cassert>
#include <memory>
#include <new>

#include "codec/bytes.h"
#include "codec/checksum.h"

namespace tilegraph::codec {
namespace {

constexpr size_t kPageNames = 256;
constexpr size_t kPageNameBytes = size_t{8} << 10;

// Well above what a page can hold: one name of 64 KiB behind others that almost fill it.
constexpr size_t kMaxUnpackedBytes = size_t{128} << 10;

// An unpacked page is a fixed32 count, a fixed64 id for each name, a fixed32 end for each name, and
// the names.
constexpr size_t kCountBytes = sizeof(uint32_t);
constexpr size_t kEntryBytes = sizeof(VertexId) + sizeof(uint32_t);

void PutPacked(std::string_view plain, std::string* out) {
  constexpr int kLevel = 1;
  const size_t start = out->size();
  out->resize(start + ZSTD_compressBound(plain.size()));
  const size_t size =
      ZSTD_compress(out->data() + start, out->size() - start, plain.data(), plain.size(), kLevel);
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();  // The room suffices, so nothing else fails.
  out->resize(start + size);
  PutShortChecksum(start, out);
}

bool GetPacked(std::string_view bytes, std::string* plain) {
  if (!StripShortChecksum(&bytes)) return false;
  const uint64_t size = ZSTD_getFrameContentSize(bytes.data(), bytes.size());
  if (size > kMaxUnpackedBytes) return false;
  plain->resize(size);
  return ZSTD_decompress(plain->data(), size, bytes.data(), bytes.size()) == size;
}

size_t SharedBytes(std::string_view a, std::string_view b) {
  return static_cast<size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
}

bool UnpackNames(std::string_view input, std::string* unpacked) {
  uint64_t count = 0;
  if (!GetVarint(&input, &count) || count == 0 || count > kPageNames) return false;
  std::vector<std::pair<uint64_t, uint64_t>> lengths(count);
  for (auto& [shared, size] : lengths) {
    if (!GetVarint(&input, &shared) || !GetVarint(&input, &size)) return false;
  }
  PutFixed(static_cast<uint32_t>(count), unpacked);
  for (VertexId next = 0; count > 0; --count) {
    uint64_t step = 0;
    if (!GetVarint(&input, &step)) return false;
    next += Unzigzag(step);
    PutFixed(next++, unpacked);
  }
  std::string names;
  std::string name;
  for (const auto& [shared, size] : lengths) {
    std::string_view suffix;
    if (shared > name.size() || !GetBytes(&input, size, &suffix) ||
        suffix <= std::string_view(name).substr(shared)) {
      return false;
    }
    name.resize(shared);
    names += name.append(suffix);
    if (names.size() > kMaxUnpackedBytes) return false;
    PutFixed(static_cast<uint32_t>(names.size()), unpacked);
  }
  *unpacked += names;
  return input.empty();
}

}  // namespace

bool NamePageBuilder::full() const { return count_ == kPageNames || name_bytes_ >= kPageNameBytes; }

void NamePageBuilder::Add(std::string_view name, VertexId id) {
  assert(!full() && name > last_name_);
  size_t shared = SharedBytes(name, last_name_);
  if (empty()) {
    PutSized(name.substr(0, separators_.empty() ? 0 : shared + 1), &separators_);
    shared = 0;
  }
  PutVarint(shared, &lengths_);
  PutVarint(name.size() - shared, &lengths_);
  PutVarint(Zigzag(id - next_id_), &ids_);
  suffixes_ += name.substr(shared);
  last_name_ = name;
  next_id_ = id + 1;
  name_bytes_ += name.size();
  ++count_;
}

void NamePageBuilder::Finish(std::string* page) {
  assert(!empty());
  std::string plain;
  PutVarint(count_, &plain);
  for (std::string* column : {&lengths_, &ids_, &suffixes_}) {
    plain += *column;
    column->clear();
  }
  PutPacked(plain, page);
  count_ = name_bytes_ = next_id_ = 0;
}

void NamePageBuilder::FinishDirectory(std::string* directory) const {
  const size_t start = directory->size();
  *directory += separators_;
  PutShortChecksum(start, directory);
}

Result NamePage::Unpack(std::string_view page, std::string* unpacked) {
  unpacked->clear();
  std::string plain;
  return GetPacked(page, &plain) && UnpackNames(plain, unpacked)
             ? Result()
             : Result::Corrupt("a page of names is damaged");
}

NamePage::NamePage(std::string_view unpacked)
    : bytes_(unpacked), size_(LoadFixed<uint32_t>(unpacked.data())) {}

VertexId NamePage::id(size_t place) const {
  return LoadFixed<VertexId>(&bytes_[kCountBytes + place * sizeof(VertexId)]);
}

std::string_view NamePage::name(size_t place) const {
  const char* const ends = &bytes_[kCountBytes + size_ * sizeof(VertexId)];
  const size_t begin = place == 0 ? 0 : LoadFixed<uint32_t>(ends + (place - 1) * sizeof(uint32_t));
  const size_t end = LoadFixed<uint32_t>(ends + place * sizeof(uint32_t));
  return bytes_.substr(kCountBytes + size_ * kEntryBytes + begin, end - begin);
}

size_t NamePage::Find(std::string_view name) const {
  size_t place = 0;
  for (size_t count = size_; count > 1; count -= count / 2) {
    if (this->name(place + count / 2) <= name) place += count / 2;
  }
  return this->name(place) == name ? place : size_;
}

size_t NamePage::FindId(VertexId id) const {
  // A load gives out ids in the order of the names.
  if (const uint64_t guess = id - this->id(0); guess < size_ && this->id(guess) == id) return guess;
  size_t place = 0;
  while (place < size_ && this->id(place) != id) ++place;
  return place;
}

Result NameDirectory::DecodeFrom(std::string bytes) {
  bytes_ = std::move(bytes);
  separators_.clear();
  std::string_view input = bytes_;
  bool intact = StripShortChecksum(&input);
  while (intact && !input.empty()) intact = GetSized(&input, &separators_.emplace_back());
  return intact && (separators_.empty() || separators_[0].empty()) &&
                 std::ranges::is_sorted(separators_)
             ? Result()
             : Result::Corrupt("the directory of names is damaged");
}

size_t NameDirectory::PageOf(std::string_view name) const {
  return static_cast<size_t>(std::ranges::upper_bound(separators_, name) - separators_.begin()) - 1;
}

void EncodeNameIndexPiece(std::span<const uint32_t> pages, std::string* piece) {
  assert(pages.size() <= kNameIndexPieceIds);
  std::string plain;
  uint64_t last = 0;
  for (const uint64_t page : pages) PutVarint(Zigzag(page - std::exchange(last, page)), &plain);
  PutPacked(plain, piece);
}

Result UnpackNameIndexPiece(std::string_view piece, std::string* unpacked) {
  unpacked->clear();
  std::string plain;
  bool intact = GetPacked(piece, &plain);
  uint64_t page = 0;
  for (std::string_view input = plain; intact && !input.empty();) {
    uint64_t step = 0;
    intact = GetVarint(&input, &step) && (page += Unzigzag(step)) <= UINT32_MAX;
    PutFixed(static_cast<uint32_t>(page), unpacked);
  }
  return intact ? Result() : Result::Corrupt("a piece of the index of names is damaged");
}

}  // namespace tilegraph::codec
