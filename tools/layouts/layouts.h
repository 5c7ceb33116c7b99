// The two usual ways to keep a graph in RocksDB, which tilegraph is measured against.
//
//   edge-key:     key = source, target (8 big-endian bytes each); the value is empty
//   vertex-list:  key = source; value = varints: the first target, then the gap to each next one

#pragma once

#include <endian.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>

#include <rocksdb/options.h>
#include <rocksdb/slice.h>

#include "tilegraph/types.h"

namespace tilegraph::tools {

enum class Layout { kEdgeKey, kVertexList };

// Writes one table file. `arcs` are ascending and distinct, and there is at least one.
rocksdb::Status WriteLayoutTable(Layout layout, const rocksdb::Options& options,
                                 std::span<const Edge> arcs, const std::string& path);

class LayoutKey {
 public:
  static constexpr size_t kIdBytes = 8;

  explicit LayoutKey(VertexId source) : size_(kIdBytes) { Put(0, source); }
  explicit LayoutKey(Edge arc) : size_(2 * kIdBytes) {
    Put(0, arc.source);
    Put(kIdBytes, arc.target);
  }

  rocksdb::Slice slice() const { return {bytes_.data(), size_}; }

  static VertexId Source(const rocksdb::Slice& key) { return Get(key.data()); }
  static VertexId Target(const rocksdb::Slice& key) { return Get(key.data() + kIdBytes); }

 private:
  void Put(size_t offset, VertexId id) {
    id = htobe64(id);
    std::memcpy(&bytes_[offset], &id, kIdBytes);
  }

  static VertexId Get(const char* bytes) {
    VertexId id = 0;
    std::memcpy(&id, bytes, kIdBytes);
    return be64toh(id);
  }

  std::array<char, 2 * kIdBytes> bytes_{};
  size_t size_;
};

// Makes a vertex-list value from ascending targets.
class GapListWriter {
 public:
  void Add(VertexId target) {
    uint64_t gap = target - last_;
    for (; gap >= 0x80; gap >>= 7) value_.push_back(static_cast<char>(gap | 0x80));
    value_.push_back(static_cast<char>(gap));
    last_ = target;
  }

  void Clear() {
    value_.clear();
    last_ = 0;
  }

  const std::string& value() const { return value_; }

 private:
  std::string value_;
  VertexId last_ = 0;
};

// Calls `visit` with each target of a value that GapListWriter made, while it returns true.
template <typename Visitor>
void ForEachListed(const rocksdb::Slice& value, Visitor visit) {
  const auto* byte = reinterpret_cast<const uint8_t*>(value.data());
  const uint8_t* const end = byte + value.size();
  for (VertexId target = 0; byte != end;) {
    uint64_t gap = *byte & 0x7fU;
    for (int shift = 7; *byte++ >= 0x80; shift += 7) gap |= uint64_t{*byte & 0x7fU} << shift;
    target += gap;
    if (!visit(target)) return;
  }
}

}  // namespace tilegraph::tools
