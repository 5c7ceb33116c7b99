//   record := width:u8 size:varint first:varint offset*    each offset has `width` bits

#include "codec/tile/packed_rows.h"

#include <algorithm>
#include <bit>
#include <cassert>

#include "codec/tile/unpack_bits.h"

namespace tilegraph::codec {
namespace {

// One unaligned load covers this many bits at any bit offset. Wider rows take whole words.
constexpr size_t kMaxPackedWidth = 57;

// A direct index takes 4 bytes for each row in the range, and a sorted one 12 for each with arcs.
constexpr uint64_t kMaxRangePerRow = 3;

// The bytes are our own, so they need no checks.
uint64_t TakeTrustedVarint(const char** bytes) {
  uint64_t value = 0;
  for (int shift = 0;; shift += 7) {
    const auto byte = static_cast<uint8_t>(*(*bytes)++);
    value |= uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) return value;
  }
}

void AppendRecord(std::span<const Edge> row, std::string* records) {
  size_t width = std::bit_width(row.back().target - row.front().target);
  if (width > kMaxPackedWidth) width = 64;
  const VertexId first = width == 64 ? 0 : row.front().target;
  records->push_back(static_cast<char>(width));
  PutVarint(row.size(), records);
  PutVarint(first, records);
  const size_t start = records->size();
  const size_t end = start + (row.size() * width + 7) / 8;
  records->resize(end + sizeof(uint64_t));
  char* out = records->data() + start;
  uint64_t pending = 0;
  size_t pending_bits = 0;
  for (const Edge& arc : row) {
    pending |= (arc.target - first) << pending_bits;
    std::memcpy(out, &pending, sizeof pending);
    pending_bits += width;
    out += pending_bits / 8;
    pending = pending_bits == 64 ? 0 : pending >> (pending_bits & ~size_t{7});
    pending_bits %= 8;
  }
  records->resize(end);
}

}  // namespace

PackedRow::PackedRow(const char* record) : width_(static_cast<uint8_t>(*record++)) {
  size_ = TakeTrustedVarint(&record);
  first_ = TakeTrustedVarint(&record);
  offsets_ = record;
  mask_ = width_ == 64 ? UINT64_MAX : (uint64_t{1} << width_) - 1;
}

size_t PackedRow::LowerBound(VertexId target) const {
  if (size_ == 0) return 0;
  size_t index = 0;
  for (size_t count = size_; count > 1; count -= count / 2) {
    index += (*this)[index + count / 2] < target ? count / 2 : 0;
  }
  return (*this)[index] < target ? index + 1 : index;
}

bool PackedRow::Contains(VertexId target) const {
  const size_t index = LowerBound(target);
  return index < size_ && (*this)[index] == target;
}

void PackedRow::Read(const RowWindow& window, std::vector<VertexId>* targets) const {
  const size_t begin = window.first == 0 ? 0 : LowerBound(window.first);
  const size_t end = window.last == kMaxVertexId ? size_ : LowerBound(window.last + 1);
  const size_t count = std::min(std::max(begin, end) - begin, window.limit);
  targets->resize(count);
  CopyTo(begin, count, targets->data());
}

void PackedRow::CopyTo(size_t begin, size_t count, VertexId* targets) const {
  const PackedRow row = *this;  // A copy, so that the stores cannot alias its fields.
  size_t i = 0;
  if (begin == 0 && count >= kUnpackGroupSize)
    i = UnpackGroups(offsets_, width_, first_, count, targets);
  for (; i < count; ++i) targets[i] = row[begin + i];
}

PackedRows::PackedRows(std::span<const Edge> arcs) : first_row_(arcs.front().source) {
  records_.assign(3, '\0');
  for (size_t begin = 0, end = 0; begin < arcs.size(); begin = end) {
    while (end < arcs.size() && arcs[end].source == arcs[begin].source) ++end;
    sparse_rows_.push_back(arcs[begin].source);
    offsets_.push_back(static_cast<uint32_t>(records_.size()));
    AppendRecord(arcs.subspan(begin, end - begin), &records_);
  }
  records_.append(kUnpackPaddingBytes, '\0');  // The last load may pass the end.
  if (const uint64_t range = arcs.back().source - first_row_;
      range < kMaxRangePerRow * sparse_rows_.size()) {
    std::vector<uint32_t> by_row(range + 1);
    for (size_t i = 0; i < offsets_.size(); ++i) by_row[sparse_rows_[i] - first_row_] = offsets_[i];
    offsets_ = std::move(by_row);
    sparse_rows_.clear();
  }
  sparse_rows_.shrink_to_fit();
  offsets_.shrink_to_fit();
  records_.shrink_to_fit();
}

const char* PackedRows::FindRecord(uint64_t row) const {
  uint64_t index = row - first_row_;
  if (!sparse_rows_.empty()) {
    const auto found = std::ranges::lower_bound(sparse_rows_, row);
    if (found == sparse_rows_.end() || *found != row) return records_.data();
    index = static_cast<uint64_t>(found - sparse_rows_.begin());
  }
  return &records_[index < offsets_.size() ? offsets_[index] : 0];
}

size_t PackedRows::GetMemoryBytes() const {
  return sizeof *this + sparse_rows_.capacity() * sizeof(uint64_t) +
         offsets_.capacity() * sizeof(uint32_t) + records_.capacity();
}

}  // namespace tilegraph::codec
