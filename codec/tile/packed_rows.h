// The rows of one tile in a form that is quick to read. It exists only in memory. Each row stores
// its targets as fixed-width offsets from the first, so it can be searched and sampled.

#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "codec/bytes.h"
#include "codec/tile/body_codec.h"

namespace tilegraph::codec {

// Points into a PackedRows.
class PackedRow {
 public:
  PackedRow() = default;
  explicit PackedRow(const char* record);

  size_t size() const { return size_; }
  VertexId operator[](size_t index) const {
    const size_t bit = index * width_;
    return first_ + (LoadFixed<uint64_t>(offsets_ + bit / 8) >> bit % 8 & mask_);
  }

  // The index of the first target that is at least `target`.
  size_t LowerBound(VertexId target) const;
  bool Contains(VertexId target) const;

  // Writes `count` targets, from index `begin` on.
  void CopyTo(size_t begin, size_t count, VertexId* targets) const;

  void Prefetch() const { __builtin_prefetch(offsets_); }

  // Replaces `targets` with those in the window, whose source is ignored.
  void Read(const RowWindow& window, std::vector<VertexId>* targets) const;

 private:
  const char* offsets_ = nullptr;
  size_t size_ = 0;
  size_t width_ = 0;
  uint64_t mask_ = 0;
  VertexId first_ = 0;
};

class PackedRows {
 public:
  // `arcs` are ascending and not empty, and there are fewer than 2^28.
  explicit PackedRows(std::span<const Edge> arcs);

  PackedRow GetRow(uint64_t row) const { return PackedRow(FindRecord(row)); }

  // The argument for the row's PackedRow. It is not read yet, so that it can be prefetched.
  const char* FindRecord(uint64_t row) const;

  size_t GetMemoryBytes() const;

 private:
  uint64_t first_row_;
  std::vector<uint64_t> sparse_rows_;  // Empty if `offsets_` is indexed by row - `first_row_`.
  std::vector<uint32_t> offsets_;      // Into `records_`. Offset 0 is that of an empty row.
  std::string records_;
};

}  // namespace tilegraph::codec
