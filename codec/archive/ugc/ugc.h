// The universal graph compressor of Bhatt, Wang, Wang and Wang (arXiv:2006.02643): the adjacency
// matrix as two sequences of k x k submatrices under the KT estimator. Self-loops and the lower
// half of a directed graph's matrix are two further sequences.

#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/archive/part.h"
#include "codec/archive/ugc/sparse_sequence.h"

namespace tilegraph::codec {

inline constexpr unsigned kMaxUgcSide = 4;

// Codes a graph as it grows, and keeps only the code and the edges of the last k vertices.
class UgcEncoder {
 public:
  // `options.k` is not 0.
  UgcEncoder(const UgcOptions& options, bool directed);

  // Each edge comes once, and no sooner than those whose larger end is smaller. Self-loops ascend.
  void Add(const Edge& edge);

  void Finish(VertexId last_vertex, std::string* out);

 private:
  void CodeStrip();

  UgcOptions options_;
  bool directed_;
  uint64_t strip_ = 0;  // A column of submatrices, and the row that mirrors it.
  std::vector<Edge> strip_edges_;
  SparseEncoder above_;
  SparseEncoder below_;
  SparseEncoder diagonal_;
  SparseEncoder loops_;
};

Result EncodeUgc(const PackOptions& options, const PartShape& shape, std::span<const Edge> edges,
                 std::string* out);
Result DecodeUgc(const PartShape& shape, std::string_view body, std::vector<Edge>* edges);

}  // namespace tilegraph::codec
