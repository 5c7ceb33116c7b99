// Feeds a base's numbering with its pieces, and keeps what went wrong in doing so.

#pragma once

#include <map>

#include "adapters/graph/base.h"

namespace tilegraph {

// For one thread at a time.
class PieceReader final : public codec::PieceSource {
 public:
  PieceReader(const Base& base, const KeySource& keys) : base_(base), keys_(keys) {}

  codec::Result Fetch(size_t piece, std::string* bytes) override;
  void Reject(size_t piece, const codec::Result& reason) override;

  // The rank of the first vertex whose id is at least `vertex`, or `vertex` without a numbering.
  // `is_exact` may be null.
  rocksdb::Status GetRank(VertexId vertex, uint64_t* rank, bool* is_exact = nullptr);

  // The error of a call on the numbering that has failed with `result`.
  rocksdb::Status Explain(const codec::Result& result);

  // The pieces that could not be read, with the reason. They are not asked for again.
  const std::map<size_t, rocksdb::Status>& failed() const { return failed_; }

  // The span of a tile in the host's ids, if the base keeps its rows in order. An end that lies in
  // a failed piece moves to the start of that piece, so the spans of all tiles still fit together.
  TileSpan HostSpan(const TileSpan& tile);

  // For messages: the tile, in the host's terms.
  std::string Describe(Direction side, const TileSpan& tile);

 private:
  void Fail(size_t piece, const rocksdb::Status& status);
  VertexId NearestId(uint64_t rank);
  Edge HostCell(Edge start);

  const Base& base_;
  const KeySource& keys_;
  std::map<size_t, rocksdb::Status> failed_;
  const rocksdb::Status* last_failure_ = nullptr;
};

}  // namespace tilegraph
