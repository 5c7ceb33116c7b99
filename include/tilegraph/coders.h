// What the published coders can do beyond packing a stored graph. See docs/archives.md.

#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <rocksdb/status.h>

#include "tilegraph/archive_types.h"
#include "tilegraph/export.h"

namespace tilegraph {

// Packs a graph with ArchiveMethod::kUgc as its vertices arrive, without knowing how many will. It
// keeps only the coded bytes and the edges of the last k vertices. For one thread at a time.
class TILEGRAPH_API GrowingGraphPacker {
 public:
  // `options.k` must be given.
  static rocksdb::Status Start(GraphKind kind, const UgcOptions& options,
                               std::unique_ptr<GrowingGraphPacker>* packer);

  GrowingGraphPacker(const GrowingGraphPacker&) = delete;
  GrowingGraphPacker& operator=(const GrowingGraphPacker&) = delete;
  virtual ~GrowingGraphPacker() = default;

  // Ids ascend, and may skip vertices. `edges` are all that join the vertex to itself or to smaller
  // ids, in any order. A call that fails changes nothing.
  virtual rocksdb::Status AddVertex(VertexId vertex, std::span<const Edge> edges) = 0;

  // Gives an archive for ArchiveReader, which declares the ids from the first vertex to the last.
  virtual rocksdb::Status Finish(std::string* archive) = 0;

 protected:
  GrowingGraphPacker() = default;
};

// Random Edge Coding of edges that may repeat and have any number of ends. If `directed`, the order
// of an edge's ends counts. The order of the edges is not kept and costs nothing: they come back
// ascending, and so do the ends of each if not `directed`. The bytes carry a checksum.
TILEGRAPH_API rocksdb::Status PackHypergraph(std::span<const Hyperedge> edges, bool directed,
                                             std::string* bytes);
TILEGRAPH_API rocksdb::Status UnpackHypergraph(std::string_view bytes, const UnpackLimits& limits,
                                               std::vector<Hyperedge>* edges, bool* directed);

// BernoulliZip of at most 2^27 bits. `code` is the bare codeword, without a header or a checksum,
// so the decoder is told the same length, rate and options.
TILEGRAPH_API rocksdb::Status BernoulliZip(const std::vector<bool>& bits, const BernoulliRate& rate,
                                           const BernoulliOptions& options,
                                           std::vector<bool>* code);
TILEGRAPH_API rocksdb::Status BernoulliUnzip(const std::vector<bool>& code, uint64_t length,
                                             const BernoulliRate& rate,
                                             const BernoulliOptions& options,
                                             std::vector<bool>* bits);

}  // namespace tilegraph
