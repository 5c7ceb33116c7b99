// Turns queries for a row into queries for a strip.

#include "codec/kt/kt_codec.h"

#include <cassert>

#include "codec/kt/kt_decoder.h"
#include "codec/tile/chunked_codec.h"

namespace tilegraph::codec {
namespace {

Result KtResult(bool intact) { return intact ? Result() : Result::Corrupt("malformed kt body"); }

bool IsWholeRow(const RowWindow& window) { return window.last - window.first == kMaxVertexId; }

// Picks one row's targets out of submatrices. With no list to add them to, it counts them.
class RowSink final : public SubmatrixSink {
 public:
  RowSink(const Frame& frame, const RowWindow& window, std::vector<VertexId>* targets)
      : frame_(frame), window_(window), targets_(targets) {}

  bool Take(std::span<const Submatrix> submatrices) override {
    if (frame_.shape().nibbles() == 0 && IsWholeRow(window_)) return TakeAllCells(submatrices);
    const unsigned shift = frame_.shape().column_shift;
    // For one cell, the reader has mostly stopped right behind it.
    if (window_.first == window_.last && submatrices.size() > 2 &&
        frame_.left + submatrices[submatrices.size() - 3].column < window_.first >> shift) {
      submatrices = submatrices.last(2);
    }
    std::array<VertexId, 4 * kMaxGroupSubmatrices + 1> found;
    const size_t count = frame_.shape().nibbles() == 0 ? PickCells(submatrices, found.data())
                         : shift == 0                  ? Pick<0>(submatrices, found.data())
                         : shift == 1                  ? Pick<1>(submatrices, found.data())
                                                       : Pick<2>(submatrices, found.data());
    const size_t taken = std::min(count, window_.limit - taken_);
    if (targets_ != nullptr) targets_->insert(targets_->end(), found.data(), found.data() + taken);
    taken_ += taken;
    return taken_ < window_.limit;
  }

  size_t taken() const { return taken_; }

 private:
  // The most common query, which needs no picking.
  bool TakeAllCells(std::span<const Submatrix> cells) {
    assert(targets_ != nullptr);  // Counting them needs no sink.
    cells = cells.first(std::min(cells.size(), window_.limit - taken_));
    const uint64_t left = frame_.left;
    targets_->resize(targets_->size() + cells.size());
    VertexId* next = targets_->data() + targets_->size() - cells.size();
    for (const Submatrix& cell : cells) *next++ = left + cell.column;
    taken_ += cells.size();
    return taken_ < window_.limit;
  }

  // These two write every candidate, and count only those that are right, to need no branch.
  size_t PickCells(std::span<const Submatrix> cells, VertexId* found) const {
    const uint64_t left = frame_.left;
    const VertexId first = window_.first;
    const uint64_t span = window_.last - first;
    size_t count = 0;
    for (const Submatrix& cell : cells) {
      found[count] = left + cell.column;
      count += left + cell.column - first <= span;
    }
    return count;
  }

  template <unsigned kColumnShift>
  size_t Pick(std::span<const Submatrix> submatrices, VertexId* found) const {
    const uint64_t first_bit = LowBits(window_.source, frame_.shape().row_shift) << kColumnShift;
    const uint64_t left = frame_.left;
    const VertexId first = window_.first;
    const uint64_t span = window_.last - first;
    size_t count = 0;
    for (const Submatrix& submatrix : submatrices) {
#pragma GCC unroll 4
      for (unsigned column = 0; column < 1U << kColumnShift; ++column) {
        const VertexId target = ((left + submatrix.column) << kColumnShift) + column;
        found[count] = target;
        count += submatrix.pattern >> (first_bit + column) & (target - first <= span ? 1U : 0U);
      }
    }
    return count;
  }

  const Frame& frame_;
  const RowWindow& window_;
  std::vector<VertexId>* const targets_;
  size_t taken_ = 0;
};

class KtChunkCodec final : public BodyCodec {
 public:
  explicit KtChunkCodec(const KtDecoder& decoder) : decoder_(decoder) {}

  void Encode(std::span<const Edge> arcs, std::string* out) const override {
    WriteKtChunk(arcs, ChooseKtShape(arcs), out);
  }

  Result Decode(const Payload& payload, std::vector<Edge>* arcs) const override {
    std::string_view rest = payload.bytes;
    Frame frame;
    TILEGRAPH_RETURN_IF_ERROR(frame.Get(&rest));
    ArcWriter writer(frame, payload.arcs, arcs);
    const bool intact = decoder_.ReadAll(frame, rest, &writer);
    return KtResult(writer.Finish() && intact);
  }

  Result ReadRow(const Payload& payload, const RowWindow& window,
                 std::vector<VertexId>* targets) const override {
    uint64_t count = 0;
    return Query(payload, window, targets, &count);
  }

  Result Contains(const Payload& payload, Edge arc, bool* present) const override {
    uint64_t count = 0;
    Result result = Query(payload, {arc.source, arc.target, arc.target}, nullptr, &count);
    *present = count > 0;
    return result;
  }

  Result Degree(const Payload& payload, VertexId source, uint64_t* degree) const override {
    return Query(payload, {.source = source}, nullptr, degree);
  }

  Result SeekInRow(const Payload& payload, VertexId source, uint64_t index,
                   RowPosition* position) const override {
    *position = {};
    std::string_view rest = payload.bytes;
    Frame frame;
    TILEGRAPH_RETURN_IF_ERROR(frame.Get(&rest));
    // Only with 1 x 1 submatrices do all pieces hold the same number of the row's arcs.
    const uint64_t strip = source - frame.top;
    if (frame.shape().nibbles() != 0 || strip > frame.last_strip) return {};
    PieceStart start;
    const bool intact = decoder_.FindPiece(frame, rest, strip, index, &start);
    *position = {frame.left + start.column, start.index};
    return KtResult(intact);
  }

  Result Shape(const Payload& payload, TileShape* shape) const override {
    return GetFrameShape(payload.bytes, shape);
  }

  bool seekable() const override { return true; }

 private:
  Result Query(const Payload& payload, const RowWindow& window, std::vector<VertexId>* targets,
               uint64_t* count) const {
    *count = 0;
    std::string_view rest = payload.bytes;
    // The tables and the index are read in no order that the processor would foresee.
    for (size_t offset = 64; offset < std::min<size_t>(rest.size(), 768); offset += 64) {
      __builtin_prefetch(rest.data() + offset);
    }
    Frame frame;
    TILEGRAPH_RETURN_IF_ERROR(frame.Get(&rest));
    const SubmatrixShape shape = frame.shape();
    const uint64_t strip = (window.source >> shape.row_shift) - frame.top;
    const uint64_t first = std::max(window.first >> shape.column_shift, frame.left) - frame.left;
    const uint64_t last = window.last >> shape.column_shift;
    if (strip > frame.last_strip || window.first > window.last || last < frame.left ||
        first > frame.last_column) {
      return {};
    }
    const StripWindow wanted{strip, {first, last - frame.left}};
    if (targets == nullptr && shape.nibbles() == 0 && IsWholeRow(window)) {
      return KtResult(decoder_.ReadStrip(frame, rest, wanted, nullptr, count));
    }
    RowSink sink(frame, window, targets);
    const bool intact = decoder_.ReadStrip(frame, rest, wanted, &sink, count);
    *count = sink.taken();
    return KtResult(intact);
  }

  const KtDecoder& decoder_;
};

}  // namespace

std::unique_ptr<BodyCodec> NewKtChunkCodec(const KtDecoder& decoder) {
  return std::make_unique<KtChunkCodec>(decoder);
}

const BodyCodec& KtCodec() {
  static const auto* const codec = new ChunkedCodec(
      NewKtChunkCodec(VectorKtDecoder() != nullptr ? *VectorKtDecoder() : PortableKtDecoder()),
      kKtChunkArcs);
  return *codec;
}

}  // namespace tilegraph::codec
