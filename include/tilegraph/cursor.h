// Cursors over one vertex's neighbours and over all edges. Each is for one thread at a time.

#pragma once

#include <span>

#include <rocksdb/status.h>

#include "tilegraph/export.h"
#include "tilegraph/properties.h"
#include "tilegraph/types.h"

namespace tilegraph {

// Walks neighbours in ascending order, decoding a page at a time. To resume later, even in another
// process, seek a new cursor to the last neighbour seen plus one.
class TILEGRAPH_API NeighborCursor {
 public:
  NeighborCursor(const NeighborCursor&) = delete;
  NeighborCursor& operator=(const NeighborCursor&) = delete;
  virtual ~NeighborCursor() = default;

  // Moves to the first neighbour that is at least `first`. A new cursor is not valid until then.
  virtual void Seek(VertexId first) = 0;

  // False at the end, and after an error, which status() then gives.
  virtual bool Valid() const = 0;
  virtual rocksdb::Status status() const = 0;

  // These two need Valid().
  virtual VertexId neighbor() const = 0;
  virtual void Next() = 0;

 protected:
  NeighborCursor() = default;
};

struct ScanOptions {
  // With kIn, each edge comes turned round, as {target, source}.
  Direction direction = Direction::kOut;

  // Gives an undirected edge in both directions, and not only with source <= target.
  bool both_arcs = false;

  // Leaves out the sources before this one.
  VertexId first_source = 0;
};

// Walks edges in ascending order, a tile at a time.
class TILEGRAPH_API EdgeCursor {
 public:
  EdgeCursor(const EdgeCursor&) = delete;
  EdgeCursor& operator=(const EdgeCursor&) = delete;
  virtual ~EdgeCursor() = default;

  // Gives the next edges, valid until the next call, or none at the end. Corruption names the
  // vertices that could not be read, and the call after it goes on behind them.
  virtual rocksdb::Status Next(std::span<const Edge>* edges) = 0;

 protected:
  EdgeCursor() = default;
};

// Walks edges with their properties, ascending by source, target and edge key.
class TILEGRAPH_API RecordCursor {
 public:
  RecordCursor(const RecordCursor&) = delete;
  RecordCursor& operator=(const RecordCursor&) = delete;
  virtual ~RecordCursor() = default;

  // Replaces `edges` with the next few thousand, or with none at the end. An error ends the scan.
  virtual rocksdb::Status Next(EdgeTable* edges) = 0;

 protected:
  RecordCursor() = default;
};

}  // namespace tilegraph
