#include "codec/archive/triadic/vertex_coder.h"

#include <algorithm>
#include <array>

#include "codec/archive/triadic/contexts.h"
#include "codec/entropy/context_net.h"

namespace tilegraph::codec::triadic {
namespace {

// Codes numbers that resemble the ones just before: as a repeat of the last, or else as the bit
// width in unary and then the bits below the leading one.
class NumberCoder {
 public:
  uint64_t Code(BitChannel channel, uint64_t number) {
    const uint64_t last = recent_[0];
    const bool repeat = Ask(channel, number == last, 0, 0);
    number = repeat ? last : CodeAfresh(channel, number);
    repeats_.Add(repeat);
    last_run_ = repeat || run_ == 0 ? last_run_ : run_;
    run_ = repeat ? run_ + 1 : 0;
    if (!repeat) other_ = last;
    recent_ = {number, last, recent_[1]};
    level_ += (FixedLog(number) * 16 - level_) >> 4;
    return number;
  }

 private:
  static constexpr int kModelledBits = 12;

  // Questions 1 to 63 are about the width, and those from this on about the bits.
  static constexpr unsigned kBitQuestions = 64;

  uint64_t CodeAfresh(BitChannel channel, uint64_t number) {
    unsigned width = 0;
    while (width < 64 && AskWider(channel, number, width)) ++width;
    if (width == 0) return 0;

    uint64_t coded = 1;
    unsigned below = width - 1;
    for (; below > 0 && coded >> kModelledBits == 0; --below) {
      // What an earlier number with the same leading bits has here.
      const auto hint = [&](uint64_t earlier) {
        return earlier >> below == coded ? 1 + (earlier >> (below - 1) & 1) : 0;
      };
      const uint64_t question = kBitQuestions + 8 * std::min(width, 23U) + (coded < 8 ? coded : 0);
      const uint64_t hints = (below == 1 ? 19 : 10) + 3 * hint(recent_[0]) + hint(other_);
      coded = coded << 1 | Flag(Ask(channel, (number >> (below - 1) & 1) != 0, question, hints));
    }
    return coded << below | channel.CodeRaw(number, static_cast<int>(below));
  }

  bool AskWider(BitChannel channel, uint64_t number, unsigned width) {
    const auto side = [width](uint64_t earlier) {
      return static_cast<uint64_t>(std::clamp(BitLength(earlier) - static_cast<int>(width), -1, 1) +
                                   1);
    };
    return Ask(channel, number >> width != 0, std::min(width + 1, kBitQuestions - 1),
               1 + 3 * side(recent_[0]) + side(other_));
  }

  bool Ask(BitChannel channel, bool bit, uint64_t question, uint64_t hints) {
    const unsigned step = question < kBitQuestions ? Capped(question, 6) : 7;
    const ContextNet<8>::Contexts contexts = {
        static_cast<uint8_t>(question),
        static_cast<uint8_t>(hints),
        Join(HalfOctave(recent_[0], 31), step, 8),
        Join(HalfOctave(recent_[1], 31), step, 8),
        Join(HalfOctave(recent_[2], 31), step, 8),
        Join(std::min(static_cast<unsigned>(level_) >> 10, 31U), step, 8),
        Join(repeats_.bits, Flag(step == 0), 2),
        Join(Octave(run_, 15), step == 0 ? Difference(run_, last_run_, 7) : 15, 16),
    };
    return net_.Code(channel, bit, contexts);
  }

  ContextNet<8> net_;
  std::array<uint64_t, 3> recent_{};
  uint64_t other_ = 0;  // The last number that differs from the last.
  int level_ = 0;       // A running mean of the logarithms, in 2^-12.
  Outcomes<6> repeats_;
  uint32_t run_ = 0;  // Of repeats.
  uint32_t last_run_ = 0;
};

bool CodeIds(BitChannel channel, const PartShape& shape, std::vector<VertexId>* ids) {
  const uint64_t most = std::min(2 * shape.edges - 1, shape.last_vertex) + 1;
  const uint64_t count = channel.CodeRaw(ids->size() - 1, BitLength(most - 1)) + 1;
  if (count > most) return false;
  ids->resize(count);
  NumberCoder gaps;
  Uint128 next = 0;
  for (VertexId& id : *ids) {
    next += gaps.Code(channel, id - static_cast<VertexId>(next));
    if (next > shape.last_vertex || channel.Overran()) return false;
    id = static_cast<VertexId>(next++);
  }
  return true;
}

bool CodeDegrees(BitChannel channel, const PartShape& shape, Skeleton* skeleton) {
  std::vector<uint32_t>& starts = skeleton->starts;
  starts.resize(skeleton->ids.size() + 1);
  NumberCoder degrees;
  for (uint32_t v = 0; v < skeleton->size(); ++v) {
    const uint64_t degree = degrees.Code(channel, skeleton->degree(v));
    if (degree > 2 * shape.edges - starts[v] || channel.Overran()) return false;
    starts[v + 1] = starts[v] + static_cast<uint32_t>(degree);
  }
  skeleton->neighbors.resize(starts.back());
  skeleton->ways.resize(starts.back());
  return true;
}

void CodeLoops(BitChannel channel, Skeleton* skeleton) {
  std::vector<bool>& loops = skeleton->loops;
  loops.resize(skeleton->size());
  if (channel.CodeRaw(std::ranges::count(loops, true) > 0 ? 1 : 0, 1) == 0) return;
  ContextNet<3> net;
  Outcomes<7> recent;
  for (uint32_t v = 0; v < skeleton->size(); ++v) {
    const uint32_t degree = skeleton->degree(v);
    const uint8_t change = Difference(degree, v == 0 ? 0 : skeleton->degree(v - 1), 15);
    loops[v] = net.Code(channel, loops[v],
                        {recent.bits, HalfOctave(degree), Join(change, recent.bits & 3U, 4)});
    recent.Add(loops[v]);
  }
}

}  // namespace

bool CodeVertices(BitChannel channel, const PartShape& shape, Skeleton* skeleton) {
  if (!CodeIds(channel, shape, &skeleton->ids)) return false;
  if (!CodeDegrees(channel, shape, skeleton)) return false;
  CodeLoops(channel, skeleton);
  return true;
}

}  // namespace tilegraph::codec::triadic
