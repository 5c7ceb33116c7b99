// R-MAT drops each edge into one quarter of the matrix after another. Here a square's edges are
// dealt to its quarters together, and a full quarter takes no more, so no edge repeats. The
// squares that wait are worked on in random order, which mixes the output.

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "tools/generate/models.h"
#include "tools/generate/random.h"

namespace tilegraph::tools {
namespace {

struct Square {
  Edge corner;
  uint64_t side;
  uint64_t edges;
};

class Rmat {
 public:
  explicit Rmat(const GeneratorOptions& options) : options_(options), random_(options.seed) {}

  void Draw(const EdgeEmitter& emit) {
    constexpr size_t kMixedSquares = size_t{1} << 14;
    std::vector<std::vector<Square>> stacks = {
        {{{0, 0}, std::bit_ceil(options_.vertices), options_.edges}}};
    while (!stacks.empty()) {
      const size_t pick = random_.Below(stacks.size());
      const Square square = stacks[pick].back();
      stacks[pick].pop_back();
      if (square.edges > 1) {
        for (const Square& quarter : Deal(square)) {
          if (quarter.edges == 0) continue;
          if (stacks.size() < kMixedSquares) {
            stacks.push_back({quarter});
          } else {
            stacks[pick].push_back(quarter);
          }
        }
      } else if (square.edges == 1 && !emit(DropOne(square))) {
        return;
      }
      if (stacks[pick].empty()) {
        stacks[pick].swap(stacks.back());
        stacks.pop_back();
      }
    }
  }

 private:
  static Square Quarter(const Square& square, size_t index) {
    const uint64_t side = square.side / 2;
    return {{square.corner.source + index / 2 * side, square.corner.target + index % 2 * side},
            side,
            0};
  }

  // The cells of the square that may hold an edge.
  uint64_t Room(const Square& square) const {
    const auto within = [&](VertexId first) {
      return std::min(square.side, options_.vertices - std::min(options_.vertices, first));
    };
    const Edge corner = square.corner;
    if (corner.source == corner.target) {
      return PossibleEdges(within(corner.source), options_.undirected);
    }
    if (options_.undirected && corner.source > corner.target) return 0;
    return within(corner.source) * within(corner.target);
  }

  size_t PickQuarter() {
    const uint64_t percent = random_.Below(100);
    return size_t{percent >= 57} + size_t{percent >= 76} + size_t{percent >= 95};
  }

  std::array<Square, 4> Deal(const Square& square) {
    std::array<Square, 4> quarters;
    std::array<uint64_t, 4> room;
    for (size_t i = 0; i < 4; ++i) {
      quarters[i] = Quarter(square, i);
      room[i] = Room(quarters[i]);
    }
    for (uint64_t left = square.edges; left > 0;) {
      const size_t i = PickQuarter();
      if (quarters[i].edges == room[i]) continue;
      ++quarters[i].edges;
      --left;
    }
    return quarters;
  }

  Edge DropOne(Square square) {
    while (square.side > 1) {
      const Square quarter = Quarter(square, PickQuarter());
      if (Room(quarter) > 0) square = quarter;
    }
    return square.corner;
  }

  const GeneratorOptions& options_;
  SplitMix random_;
};

}  // namespace

void DrawRmat(const GeneratorOptions& options, const EdgeEmitter& emit) {
  Rmat(options).Draw(emit);
}

}  // namespace tilegraph::tools
