// Answers point queries on a base of format 1. Its tiles may have deltas, and a transaction that
// release 1.0 has prepared may still change them, so they are never cached.

#pragma once

#include "adapters/graph/base_rows.h"
#include "codec/tile/format1/tile_reader.h"

namespace tilegraph {

class Format1Rows final : public RowSource {
 public:
  Format1Rows(const Base& base, const ViewReader& reader, Direction side, bool verify_checksums)
      : base_(base), reader_(reader), side_(side), verify_checksums_(verify_checksums) {}

  rocksdb::Status Read(const codec::RowWindow& window, std::vector<VertexId>* targets) override;
  rocksdb::Status Contains(Edge arc, bool* present) override;
  rocksdb::Status Degree(VertexId vertex, uint64_t* degree) override;

 private:
  rocksdb::Status MoveTo(Edge cell);
  rocksdb::Status Check(const codec::Result& result) const;
  std::string DescribeCurrentTile() const;

  const Base& base_;
  const ViewReader& reader_;
  const Direction side_;
  const bool verify_checksums_;

  TileSpan span_{};
  std::optional<codec::TileReader> tile_;  // Of `span_`. It points into the next two.
  rocksdb::PinnableSlice fetched_;
  std::string_view value_;
};

}  // namespace tilegraph
