// Writes one chunk of the kt codec.
//
//   chunk := frame
//            byte        submatrices in a full piece
//            varint      number of groups
//            varint      bytes of all groups
//            tables
//            Elias-Fano  the first strip of each group, at most the frame's last
//            Elias-Fano  the end of each group's bytes
//            group*
//            0x00*       as needed for kTableMargin
//
// A group is one rANS stream, and all that a query decodes. Most hold whole strips, up to where the
// next group starts. A strip with more submatrices than a piece is cut into pieces, a group each,
// which the index shows by naming the strip more than once:
//
//   piece := raw bits  its first column, as wide as the frame's last
//            count     in the strip's last piece only; the others are full
//            side      rightwards from that column, bounded by the next piece

#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "codec/kt/strips.h"

namespace tilegraph::codec {

inline constexpr size_t kKtChunkArcs = size_t{1} << 15;
inline constexpr uint32_t kMaxGroupSubmatrices = 256;

// The count of a last piece has the context of a strip after the longest.
inline constexpr unsigned kPieceCountContext = kRightCountContext + kCountContexts - 1;

// The first step or steps of a piece.
template <typename Coder>
TILEGRAPH_ALWAYS_INLINE uint64_t CodePieceColumn(Coder* coder, const Frame& frame,
                                                 uint64_t column) {
  const unsigned width = BitWidth(frame.last_column);
  uint64_t low = LowBits(column, 32);
  uint64_t high = column >> 32;
  coder->Bits(std::min(width, 32U), &low);
  if (width > 32) coder->Bits(width - 32, &high);
  return high << 32 | low;
}

// `arcs` are ascending, distinct, and from 1 to kKtChunkArcs. `shape_id` is a place in kShapes.
void WriteKtChunk(std::span<const Edge> arcs, uint8_t shape_id, std::string* out);

uint8_t ChooseKtShape(std::span<const Edge> arcs);

}  // namespace tilegraph::codec
