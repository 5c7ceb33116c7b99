//   chunk := frame, then one range-coded stream of all strips
//
// A symbol is five binary decisions, highest bit first, each with KT counts of its own for its
// context and the bits before it. So the symbols that a context never sees cost next to nothing.

#include "codec/entropy/kt_estimator.h"
#include "codec/kt/kt_codec.h"
#include "codec/kt/shape_choice.h"
#include "codec/kt/strips.h"
#include "codec/tile/chunked_codec.h"
#include "codec/tile/unseekable_codec.h"

namespace tilegraph::codec {
namespace {

constexpr size_t kKtSeqChunkArcs = size_t{1} << 16;

template <typename RangeCoder>
class SequentialCoder {
 public:
  static constexpr bool kReads = std::is_same_v<RangeCoder, RangeDecoder>;

  SequentialCoder(RangeCoder* range, const Frame& frame)
      : range_(range), trees_(ContextCount(frame)) {}

  template <size_t N>
  void Symbols(const Lanes<N>& contexts, Lanes<N>* symbols) {
    for (size_t i = 0; i < N; ++i) {
      (*symbols)[i] = contexts[i] == kIdleContext ? 0 : Symbol(contexts[i], (*symbols)[i]);
    }
  }

  void Bits(unsigned count, uint64_t* bits) {
    if constexpr (kReads) {
      *bits = range_->DecodeRaw(static_cast<int>(count));
    } else {
      range_->EncodeRaw(*bits, static_cast<int>(count));
    }
  }

 private:
  unsigned Symbol(unsigned context, unsigned symbol) {
    unsigned node = 1;
    for (unsigned mask = kSymbolCount / 2; mask > 0; mask /= 2) {
      bool bit = (symbol & mask) != 0;
      if constexpr (kReads) {
        bit = trees_[context][node].Decode(range_);
      } else {
        trees_[context][node].Encode(bit, range_);
      }
      node = 2 * node + (bit ? 1 : 0);
    }
    return node - kSymbolCount;
  }

  RangeCoder* const range_;
  std::vector<std::array<KtBit<>, kSymbolCount>> trees_;
};

class KtSeqChunkCodec final : public UnseekableCodec {
 public:
  void Encode(std::span<const Edge> arcs, std::string* out) const override {
    SubmatrixList list;
    list.Build(arcs, ChooseShape(arcs, ShapeCosts{}));
    list.frame.Put(out);
    RangeEncoder range(out);
    SequentialCoder coder(&range, list.frame);
    WithNibbles(list.frame.shape(), [&](auto nibbles) {
      WriteStrips<nibbles>(&coder, list, list.strips, list.frame.last_strip);
    });
    range.Finish();
  }

  Result Decode(const Payload& payload, std::vector<Edge>* arcs) const override {
    std::string_view rest = payload.bytes;
    Frame frame;
    TILEGRAPH_RETURN_IF_ERROR(frame.Get(&rest));
    RangeDecoder range(rest);
    SequentialCoder coder(&range, frame);
    std::vector<Submatrix> submatrices(payload.arcs);
    ArcWriter writer(frame, payload.arcs, arcs);
    const bool intact = WithNibbles(frame.shape(), [&](auto nibbles) {
      return ReadStrips<nibbles>(&coder, frame, 0, frame.last_strip, submatrices, &writer);
    });
    return writer.Finish() && intact && range.AtEnd() ? Result()
                                                      : Result::Corrupt("malformed kt-seq body");
  }

  Result Shape(const Payload& payload, TileShape* shape) const override {
    return GetFrameShape(payload.bytes, shape);
  }
};

}  // namespace

const BodyCodec& KtSeqCodec() {
  static const auto* const codec =
      new ChunkedCodec(std::make_unique<KtSeqChunkCodec>(), kKtSeqChunkArcs);
  return *codec;
}

}  // namespace tilegraph::codec
