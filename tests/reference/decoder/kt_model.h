// docs/format-kt.md, "The frame" and "The model": how symbols and raw bits become arcs.

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "tests/reference/decoder/arc.h"
#include "tests/reference/decoder/bytes.h"

namespace tilegraph::reference {

// The rectangle of submatrices that holds a chunk's arcs.
struct Frame {
  static constexpr unsigned kShapeCount = 5;

  static Frame Read(ByteReader* input);

  uint64_t Diagonal(uint64_t strip) const;

  unsigned NibbleContext(unsigned nibble, unsigned h) const;
  unsigned FirstRunContext() const;
  unsigned OtherRunContext(uint64_t empty_columns, uint64_t submatrices) const;
  unsigned Contexts() const;

  // Of one submatrix.
  unsigned shape = 0;
  unsigned rows = 0;
  unsigned columns = 0;
  unsigned nibbles = 0;

  uint64_t top = 0;
  uint64_t last_strip = 0;
  uint64_t left = 0;
  uint64_t last_column = 0;
};

inline constexpr unsigned kIdleContext = 0;

// What the model reads from. `kt` and `kt-seq` each have their own.
class SymbolSource {
 public:
  virtual ~SymbolSource() = default;

  // A symbol from 0 to 31 for each lane.
  virtual std::vector<unsigned> Symbols(const std::vector<unsigned>& contexts) = 0;
  virtual uint64_t Bits(uint64_t count) = 0;
};

// Appends to `arcs` in the order of reading, which is not ascending.
class KtModel {
 public:
  KtModel(const Frame& frame, SymbolSource* source, std::vector<Arc>* arcs)
      : frame_(frame), source_(source), arcs_(arcs) {}

  void ReadStrips(uint64_t first, uint64_t last);

  // A piece of a long strip starts with its first column. The last piece goes on with its size.
  uint64_t ReadPieceColumn();
  uint64_t ReadPieceSize();
  void ReadPiece(uint64_t strip, uint64_t size, uint64_t first_column, uint64_t last_column);

 private:
  struct Count {
    std::optional<unsigned> mark;
    uint64_t number = 0;
  };

  struct Step {
    std::vector<unsigned> symbols;
    std::vector<uint64_t> runs;
  };

  // The `size` submatrices that lie between two columns, walked from `origin` towards `bound`.
  struct Side {
    uint64_t strip;
    uint64_t size;
    uint64_t origin;
    uint64_t bound;
    unsigned first_run_context;
  };

  struct Submatrix {
    uint64_t run = 0;
    std::vector<unsigned> hints;    // For each nibble so far, and for the next.
    std::vector<unsigned> nibbles;  // Those that have been read.
  };

  Count ReadCount(unsigned context, unsigned marks);
  Step ReadStep(const std::vector<unsigned>& contexts, size_t runs);

  void ReadSide(const Side& side);
  std::vector<Submatrix> ReadCells(const Side& side, uint64_t empty_columns);
  std::vector<Submatrix> ReadPatterns(const Side& side, uint64_t empty_columns);
  void AddArcs(uint64_t strip, uint64_t column, const Submatrix& submatrix);

  const Frame frame_;
  SymbolSource* const source_;
  std::vector<Arc>* const arcs_;
};

}  // namespace tilegraph::reference
