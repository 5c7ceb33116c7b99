// Answers point queries on one direction of a base, in the host's ids.

#pragma once

#include <vector>

#include "adapters/graph/piece_reader.h"
#include "codec/tile/body.h"
#include "codec/tile/packed_rows.h"

namespace tilegraph {

// For one thread at a time.
class RowSource {
 public:
  // Replaces `targets` with those in the window.
  virtual rocksdb::Status Read(const codec::RowWindow& window, std::vector<VertexId>* targets) = 0;

  virtual rocksdb::Status Contains(Edge arc, bool* present) = 0;

  virtual rocksdb::Status Degree(VertexId vertex, uint64_t* degree) = 0;

  // Replaces `targets` with the row's targets at `indexes`, which ascend, may repeat, and are less
  // than its degree.
  virtual rocksdb::Status Select(VertexId vertex, std::span<const uint64_t> indexes,
                                 std::vector<VertexId>* targets);

 protected:
  ~RowSource() = default;
};

// Replaces the whole row in `targets` with its elements at `indexes`.
rocksdb::Status KeepIndexes(VertexId vertex, std::span<const uint64_t> indexes,
                            std::vector<VertexId>* targets);

// A tile enters the cache as it is stored. One that stays there for many hits is replaced by its
// packed rows. This object pins the last tile that it has read.
class BaseRows final : public RowSource {
 public:
  BaseRows(const Base& base, const ViewReader& reader, Direction side, bool verify_checksums)
      : base_(base),
        numbering_(base.numbering()),
        reader_(reader),
        side_(side),
        verify_checksums_(verify_checksums),
        pieces_(base, reader) {}

  rocksdb::Status Read(const codec::RowWindow& window, std::vector<VertexId>* targets) override;
  rocksdb::Status Contains(Edge arc, bool* present) override;
  rocksdb::Status Degree(VertexId vertex, uint64_t* degree) override;
  rocksdb::Status Select(VertexId vertex, std::span<const uint64_t> indexes,
                         std::vector<VertexId>* targets) override;

  // Reads the tile with that index into the cache, as a query would.
  rocksdb::Status PrefetchTile(size_t index) {
    return MoveTo(base_.tiles(side_).bounds.StartOf(index));
  }

  // The rest is for batches of rows.

  struct Row {
    bool exists = false;
    uint32_t rank = 0;    // Only under a numbering.
    uint64_t number = 0;  // In the base's own rows.
  };
  rocksdb::Status FindRow(VertexId vertex, Row* row);

  // Null unless `handle`, from the cache's lookup of a tile, has packed rows.
  static const codec::PackedRows* GetPackedRows(const GraphCache::Handle& handle);

  // Announces `row_count` reads in `tile`, and packs it if that pays. `value` is null, or the
  // tile's stored bytes, which must outlive those reads.
  rocksdb::Status PrepareTile(const TileSpan& tile, uint64_t row_count, bool reads_whole_rows,
                              const rocksdb::Slice* value);
  void ReleaseTile() { span_.reset(); }

 private:
  struct CachedTile;

  rocksdb::Status Locate(VertexId vertex, codec::Numbering::Place* place) {
    const codec::Result result = numbering_->Locate(vertex, &pieces_, place);
    return result.ok() ? rocksdb::Status::OK() : pieces_.Explain(result);
  }
  rocksdb::Status ReadNumberedRow(const Row& row, const codec::RowWindow& window,
                                  std::vector<VertexId>* targets);

  // These work in the base's own rows and columns. The first looks only in the cache. After the
  // second, `packed_` or `body_` is set.
  void LookUpTile(Edge cell);
  rocksdb::Status MoveTo(Edge cell, const rocksdb::Slice* prefetched = nullptr);
  rocksdb::Status FetchTile(const rocksdb::Slice* prefetched, std::string_view* value);
  uint64_t GetHitsToPack() const;
  void CountHits(uint64_t count);
  std::unique_ptr<CachedTile> PackTile() const;
  void TryPackTile();
  rocksdb::Status SelectColumns(uint64_t row, std::span<const uint64_t> indexes,
                                uint64_t first_index, std::vector<VertexId>* columns);
  rocksdb::Status ReadColumns(const codec::RowWindow& window, std::vector<VertexId>* columns);
  rocksdb::Status Check(const codec::Result& result);

  GraphCache::Key GetCacheKey() const {
    return base_.GetCacheKey(static_cast<GraphCache::Kind>(side_), span_->range);
  }

  const Base& base_;
  const codec::Numbering* const numbering_;
  const ViewReader& reader_;
  const Direction side_;
  const bool verify_checksums_;
  PieceReader pieces_;

  std::optional<TileSpan> span_;  // Of the tile that the fields below describe.
  GraphCache::Handle cached_;
  std::optional<rocksdb::PinnableSlice> fetched_;
  const codec::PackedRows* packed_ = nullptr;  // Its targets are the host's ids.
  std::optional<codec::Body> body_;
  std::unique_ptr<GraphCache::Value> uncached_;  // Owns `packed_` if the cache does not.
};

}  // namespace tilegraph
