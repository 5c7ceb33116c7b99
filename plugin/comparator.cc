#include "plugin/comparator.h"

#include <rocksdb/slice.h>

#include "plugin/keys.h"

namespace tilegraph {
namespace {

class NamedBytewiseComparator final : public rocksdb::Comparator {
 public:
  const char* Name() const override { return "tilegraph.Comparator"; }

  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    return a.compare(b);
  }

  bool Equal(const rocksdb::Slice& a, const rocksdb::Slice& b) const override { return a == b; }

  bool EqualWithoutTimestamp(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    return a == b;
  }

  bool CanKeysWithDifferentByteContentsBeEqual() const override { return false; }

  void FindShortestSeparator(std::string* start, const rocksdb::Slice& limit) const override {
    // A tile's key is short already, and an index search ends sooner on an exact match.
    if (TileKey tile; ParseTileKey(*start, &tile)) return;
    rocksdb::BytewiseComparator()->FindShortestSeparator(start, limit);
  }

  void FindShortSuccessor(std::string* key) const override {
    rocksdb::BytewiseComparator()->FindShortSuccessor(key);
  }
};

}  // namespace

const rocksdb::Comparator* TileComparator() {
  // Never destroyed, since RocksDB's threads may use it while the program exits.
  static const auto* const comparator = new NamedBytewiseComparator;
  return comparator;
}

}  // namespace tilegraph
