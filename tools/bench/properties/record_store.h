// What the workloads on edge properties ask of each layout that is measured.

#pragma once

#include "tools/bench/stores/graph_store.h"

namespace tilegraph::bench {

struct PropertyLayout {
  GraphKind kind = GraphKind::kDirected;
  Schema schema;
  size_t time_index = 0;  // The int64, timestamp or float64 property by which edges are newest.
};

// One graph with properties, none of them null, in a database of its own. The WAL is on, and is not
// synced. Each query adds its answer to a digest.
class RecordStore {
 public:
  virtual ~RecordStore() = default;

  // Creates the database, and fills it in bulk. The edges are in no order.
  virtual Status Load(const std::string& path, size_t cache_bytes, const EdgeTable& edges) = 0;

  // These three take the edge, and its edge key if there is one, from a row of `edges`.
  virtual Status PutEdge(const EdgeTable& edges, size_t row) = 0;
  virtual Status RemoveEdge(const EdgeTable& edges, size_t row) = 0;
  virtual Status GetValues(const EdgeTable& edges, size_t row, Digest* answers) = 0;

  // The targets with their times.
  virtual Status GetTimes(VertexId vertex, Digest* answers) = 0;

  // The targets with all values.
  virtual Status GetNewest(VertexId vertex, size_t limit, Digest* answers) = 0;
  virtual Status Scan(Digest* answers) = 0;

  virtual Status CountRecords(VertexId vertex, Digest* answers) = 0;

  // Returns when all data is in table files, and no background work is due.
  virtual Status FlushAndWait() = 0;

  virtual rocksdb::DB* GetDatabase() = 0;
  uint64_t GetTableBytes();
};

std::unique_ptr<RecordStore> NewTileRecordStore(const PropertyLayout& layout);

// One key for each record. With `has_time_index`, also one in the order of time, which has the
// values too, and a count for each vertex.
std::unique_ptr<RecordStore> NewKeyRecordStore(const PropertyLayout& layout, bool has_time_index);

// The graph of a store from NewTileRecordStore().
Graph* GetTileGraph(RecordStore* store);

// What a digest takes for a string or bytes.
inline uint64_t GetDigestWord(std::string_view bytes) {
  return bytes.empty() ? 0 : bytes.size() << 8 | static_cast<uint8_t>(bytes.back());
}

}  // namespace tilegraph::bench
