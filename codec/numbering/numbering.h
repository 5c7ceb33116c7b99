// Translates between a host's ids and the rows and columns of a base. It decodes each piece when a
// query first needs it, into flat tables, since every neighbour of every query is looked up there.

#pragma once

#include <atomic>
#include <cstdlib>
#include <memory>
#include <span>

#include "codec/mutex.h"
#include "codec/numbering/numbering_plan.h"

namespace tilegraph::codec {

// Gives a numbering the pieces that it lacks.
class PieceSource {
 public:
  virtual Result Fetch(size_t piece, std::string* bytes) = 0;

  // Is told of a piece that was fetched and does not decode.
  virtual void Reject(size_t piece, const Result& reason) = 0;

 protected:
  ~PieceSource() = default;
};

// Safe to use from many threads.
class Numbering {
 public:
  // The first vertex whose id is at least the one that was looked for.
  struct Place {
    uint32_t rank = 0;  // The count of vertices if there is none.
    bool exact = false;
  };

  static Result Open(std::string_view directory, std::unique_ptr<Numbering>* numbering);

  const NumberingDirectory& directory() const { return directory_; }
  bool keeps_row_order() const { return directory_.kind != NumberingKind::kBisection; }

  // The most that its tables take.
  size_t MemoryBytes() const;

  Result Locate(VertexId id, PieceSource* source, Place* place) const;

  // The same for many ids, whose cache misses then overlap.
  Result LocateAll(std::span<const VertexId> ids, PieceSource* source, Place* places) const;

  Result IdOf(uint64_t rank, PieceSource* source, VertexId* id) const;
  Result RankOfRow(uint64_t row, PieceSource* source, uint32_t* rank) const;

  // These need a rank that Locate() has found exactly, or that IdOf() has taken.
  uint32_t NumberOf(uint32_t rank) const { return numbers_ == nullptr ? rank : numbers_[rank]; }
  uint64_t RowOf(uint32_t rank) const { return keeps_row_order() ? rank : numbers_[rank]; }
  uint64_t ColumnOf(uint32_t rank, bool in_plain_row) const {
    return directory_.column_offset() + (in_plain_row ? rank : numbers_[rank]);
  }

  // Turns the columns of one row into ids, ascending. Those of a plain row must be ascending.
  Result ColumnsToIds(bool in_plain_row, std::span<VertexId> columns, PieceSource* source) const;

  // The same for the targets of ascending arcs, and with `sources` also for their rows.
  Result ArcsToIds(std::span<Edge> arcs, bool sources, PieceSource* source) const;

 private:
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  // From calloc(), so it is zeroed, and costs memory only where it is written.
  template <typename Item>
  using Table = std::unique_ptr<Item[], Free>;

  Numbering() = default;

  bool IsLoaded(size_t piece) const { return loaded_[piece].load(std::memory_order_acquire); }
  Result Load(size_t piece, PieceSource* source) const EXCLUDES(mutex_);
  Result LoadPiece(size_t piece, PieceSource* source) const EXCLUDES(mutex_);
  Result LoadAll(PieceSource* source) const EXCLUDES(mutex_);
  Result DecodePiece(size_t piece, PieceSource* source, VertexId* ids, uint32_t* classes) const;
  Result RankOfNumber(uint64_t number, PieceSource* source, uint32_t* rank) const;

  void PrefetchColumns(std::span<const Edge> arcs, size_t index) const;

  template <typename Item, typename Target>
  Result Translate(bool in_plain_row, std::span<Item> items, Target target,
                   PieceSource* source) const;

  NumberingDirectory directory_;
  std::vector<uint32_t> class_starts_;  // The first number for each of `class_sizes`.

  // A piece's entries are written once, under the mutex, before its flag and its `ranks_` are set.
  // Readers go by those and take no lock, so the tables cannot be GUARDED_BY it.
  mutable Mutex mutex_;
  std::unique_ptr<std::atomic<bool>[]> loaded_;
  Table<VertexId> ids_;      // By rank. Null if all ids are consecutive.
  Table<uint32_t> numbers_;  // By rank. Null for kRank, as is the next.
  Table<uint32_t> ranks_;    // By number: the rank plus one, or 0 until it is loaded.
};

}  // namespace tilegraph::codec
