// A base may give the vertices numbers of its own, under which its tiles are smaller. A vertex's
// *rank* is its place among the ids, and its *number* is its place when the vertices are sorted by
// class and then rank. This is a whole numbering as its writer has it.

#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/result.h"
#include "tilegraph/types.h"

namespace tilegraph::codec {

// A numbering is stored in pieces of so many ranks, each of which decodes by itself.
inline constexpr uint32_t kPieceRanks = 2048;

// Leaves room for the columns of kPopularity, and for a number plus one.
inline constexpr uint64_t kMaxNumberedVertices = uint64_t{1} << 31;

inline constexpr uint32_t kMaxPopularityClasses = 64;

// The numbers are stored and never change.
enum class NumberingKind : uint8_t {
  // Rows and columns are ranks.
  kRank = 1,
  // Rows are ranks, so a scan meets them in order. A column is the count of vertices plus a number,
  // which puts the popular vertices first and all of them right of the diagonal.
  kPopularity = 2,
  // Rows and columns are numbers, and a class is a few vertices with like neighbours.
  kBisection = 3,
};

// All of a numbering but its pieces.
struct NumberingDirectory {
  struct Piece {
    VertexId first_id = 0;
    VertexId last_id = 0;
  };

  void EncodeTo(std::string* out) const;
  Result DecodeFrom(std::string_view bytes);

  uint32_t RanksIn(size_t piece) const;
  uint64_t column_offset() const { return kind == NumberingKind::kPopularity ? vertices : 0; }
  bool IsPlainRow(uint32_t rank) const;

  // Fills as many ids and, unless the kind is kRank, classes as the piece has ranks.
  Result DecodePiece(size_t piece, std::string_view bytes, VertexId* ids, uint32_t* classes) const;

  NumberingKind kind = NumberingKind::kRank;
  uint32_t vertices = 0;
  uint32_t class_count = 1;

  // Ascending ranks. The columns of these long rows are ranks, not numbers, so they can be paged.
  std::vector<uint32_t> plain_rows;

  std::vector<Piece> pieces;

  // For kPopularity, how many vertices of each class each piece has, class by class.
  std::vector<uint32_t> class_sizes;
};

struct NumberingPlan {
  // The ids are not empty, and outlive the plan. The classes, by rank, are empty for kRank.
  NumberingPlan(NumberingKind kind, std::span<const VertexId> sorted_ids,
                std::vector<uint32_t> vertex_classes, std::vector<uint32_t> plain_rows);

  void EncodePiece(size_t piece, std::string* out) const;

  NumberingDirectory directory;
  std::span<const VertexId> ids;
  std::vector<uint32_t> classes;
};

// The number of each rank.
std::vector<uint32_t> NumbersOf(std::span<const uint32_t> classes, uint32_t class_count);

}  // namespace tilegraph::codec
