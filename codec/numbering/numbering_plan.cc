//   directory := kind:u8 vertices:varint classes:varint plain:varint gap:varint* entry*
//   size:varint*
//                checksum
//   entry     := gap:varint span:varint       a piece's first id less the last before, and its last
//                                             less its first
//   piece     := [ids] [classes] checksum     no ids if they are consecutive
//   ids       := stride:varint least:u8 most:u8 size:varint stream
//
// The stream has each gap between ids, over the stride and less one: its length class less `least`
// under a KT estimate, and then its raw bits. The last gap follows from the directory.

#include "codec/numbering/numbering_plan.h"

#include <algorithm>
#include <cassert>
#include <numeric>

#include <fmt/core.h>

#include "codec/bytes.h"
#include "codec/checksum.h"
#include "codec/entropy/kt_estimator.h"
#include "codec/entropy/length_class.h"
#include "codec/numbering/classes.h"

namespace tilegraph::codec {
namespace {

using GapClass = LengthClass<1>;

size_t PiecesFor(uint64_t vertices) { return (vertices + kPieceRanks - 1) / kPieceRanks; }

bool AreConsecutive(const NumberingDirectory::Piece& piece, size_t ranks) {
  return piece.last_id - piece.first_id == ranks - 1;
}

void EncodeIds(std::span<const VertexId> ids, std::string* out) {
  uint64_t stride = 0;
  for (size_t i = 1; i < ids.size() && stride != 1; ++i) {
    stride = std::gcd(stride, ids[i] - ids[i - 1]);
  }
  std::vector<uint64_t> gaps;
  for (size_t i = 1; i + 1 < ids.size(); ++i) gaps.push_back((ids[i] - ids[i - 1]) / stride - 1);
  const size_t least = gaps.empty() ? 0 : GapClass::Of(std::ranges::min(gaps));
  const size_t most = gaps.empty() ? 0 : GapClass::Of(std::ranges::max(gaps));
  std::string stream;
  RangeEncoder encoder(&stream);
  KtSymbol<GapClass::kCount> model;
  for (const uint64_t gap : gaps) {
    const size_t length_class = GapClass::Of(gap);
    model.Encode(length_class - least, &encoder, most - least + 1);
    encoder.EncodeRaw(gap, GapClass::RawBits(length_class));
  }
  encoder.Finish();
  PutVarint(stride, out);
  PutFixed(static_cast<uint8_t>(least), out);
  PutFixed(static_cast<uint8_t>(most), out);
  PutSized(stream, out);
}

// The first and the last of `ids` are set already.
bool DecodeIds(std::string_view* input, std::span<VertexId> ids) {
  uint64_t stride = 0;
  uint8_t least = 0;
  uint8_t most = 0;
  std::string_view stream;
  if (!GetVarint(input, &stride) || stride == 0 || !GetFixed(input, &least) ||
      !GetFixed(input, &most) || least > most || most >= GapClass::kCount ||
      !GetSized(input, &stream)) {
    return false;
  }
  RangeDecoder decoder(stream);
  KtSymbol<GapClass::kCount> model;
  for (size_t i = 1; i + 1 < ids.size(); ++i) {
    const size_t length_class = least + model.Decode(&decoder, size_t{most} - least + 1);
    const uint64_t gap =
        GapClass::Base(length_class) + decoder.DecodeRaw(GapClass::RawBits(length_class));
    uint64_t step = 0;
    if (gap == UINT64_MAX || __builtin_mul_overflow(gap + 1, stride, &step) ||
        step >= ids.back() - ids[i - 1]) {
      return false;
    }
    ids[i] = ids[i - 1] + step;
  }
  return true;
}

bool GetCount(std::string_view* input, uint64_t most, uint32_t* count) {
  uint64_t value = 0;
  if (!GetVarint(input, &value) || value > most) return false;
  *count = static_cast<uint32_t>(value);
  return true;
}

bool DecodePlainRows(std::string_view* input, NumberingDirectory* directory) {
  uint32_t count = 0;
  if (!GetCount(input, directory->vertices, &count)) return false;
  for (uint32_t next = 0; count > 0; --count) {
    uint32_t gap = 0;
    if (next == directory->vertices || !GetCount(input, directory->vertices - next - 1, &gap)) {
      return false;
    }
    directory->plain_rows.push_back(next + gap);
    next += gap + 1;
  }
  return true;
}

bool DecodePieceBounds(std::string_view* input, NumberingDirectory* directory) {
  VertexId last = 0;
  for (size_t i = 0; i < PiecesFor(directory->vertices); ++i) {
    uint64_t gap = 0;
    uint64_t span = 0;
    NumberingDirectory::Piece& piece = directory->pieces.emplace_back();
    const uint32_t ranks = directory->RanksIn(i);
    if (!GetVarint(input, &gap) || !GetVarint(input, &span) || (i > 0 && gap == 0) ||
        span < ranks - 1 || (ranks == 1 && span != 0) ||
        __builtin_add_overflow(last, gap, &piece.first_id) ||
        __builtin_add_overflow(piece.first_id, span, &piece.last_id)) {
      return false;
    }
    last = piece.last_id;
  }
  return true;
}

bool DecodeClassSizes(std::string_view* input, NumberingDirectory* directory) {
  if (directory->class_count > kMaxPopularityClasses) return false;
  const size_t pieces = directory->pieces.size();
  std::vector<uint32_t> totals(pieces);
  for (size_t i = 0; i < directory->class_count * pieces; ++i) {
    if (!GetCount(input, kPieceRanks, &directory->class_sizes.emplace_back())) return false;
    totals[i % pieces] += directory->class_sizes.back();
  }
  for (size_t piece = 0; piece < pieces; ++piece) {
    if (totals[piece] != directory->RanksIn(piece)) return false;
  }
  return true;
}

}  // namespace

void NumberingDirectory::EncodeTo(std::string* out) const {
  const size_t start = out->size();
  PutFixed(kind, out);
  PutVarint(vertices, out);
  PutVarint(class_count, out);
  PutVarint(plain_rows.size(), out);
  uint32_t next = 0;
  for (const uint32_t rank : plain_rows) PutVarint(rank - std::exchange(next, rank + 1), out);
  VertexId last = 0;
  for (const Piece& piece : pieces) {
    PutVarint(piece.first_id - std::exchange(last, piece.last_id), out);
    PutVarint(piece.last_id - piece.first_id, out);
  }
  for (const uint32_t size : class_sizes) PutVarint(size, out);
  PutShortChecksum(start, out);
}

Result NumberingDirectory::DecodeFrom(std::string_view bytes) {
  *this = {};
  if (!StripShortChecksum(&bytes) || !GetFixed(&bytes, &kind)) {
    return Result::Corrupt("checksum mismatch in the numbering");
  }
  if (kind > NumberingKind::kBisection) {
    return Result::Unsupported(fmt::format(
        "unknown numbering {}; use the newer tilegraph that wrote it", static_cast<int>(kind)));
  }
  const bool intact =
      kind >= NumberingKind::kRank && GetCount(&bytes, kMaxNumberedVertices, &vertices) &&
      vertices > 0 && GetCount(&bytes, std::max(vertices, kMaxPopularityClasses), &class_count) &&
      class_count > 0 && DecodePlainRows(&bytes, this) && DecodePieceBounds(&bytes, this) &&
      (kind != NumberingKind::kPopularity || DecodeClassSizes(&bytes, this));
  return intact && bytes.empty() ? Result() : Result::Corrupt("malformed numbering");
}

uint32_t NumberingDirectory::RanksIn(size_t piece) const {
  return std::min(kPieceRanks, static_cast<uint32_t>(vertices - piece * kPieceRanks));
}

bool NumberingDirectory::IsPlainRow(uint32_t rank) const {
  return kind == NumberingKind::kRank || std::ranges::binary_search(plain_rows, rank);
}

Result NumberingDirectory::DecodePiece(size_t piece, std::string_view bytes, VertexId* ids,
                                       uint32_t* classes) const {
  const uint32_t ranks = RanksIn(piece);
  bool intact = StripShortChecksum(&bytes);
  if (AreConsecutive(pieces[piece], ranks)) {
    std::iota(ids, ids + ranks, pieces[piece].first_id);
  } else {
    ids[0] = pieces[piece].first_id;
    ids[ranks - 1] = pieces[piece].last_id;
    intact = intact && DecodeIds(&bytes, {ids, ranks});
  }
  if (kind != NumberingKind::kRank) {
    intact = intact && DecodeClasses(&bytes, class_count, {classes, ranks});
  }
  if (intact && kind == NumberingKind::kPopularity) {
    std::array<uint32_t, kMaxPopularityClasses> sizes{};
    for (uint32_t i = 0; i < ranks; ++i) ++sizes[classes[i]];
    for (size_t c = 0; c < class_count; ++c) {
      intact = intact && sizes[c] == class_sizes[c * pieces.size() + piece];
    }
  }
  return intact && bytes.empty() ? Result() : Result::Corrupt("the piece is damaged");
}

NumberingPlan::NumberingPlan(NumberingKind kind, std::span<const VertexId> sorted_ids,
                             std::vector<uint32_t> vertex_classes, std::vector<uint32_t> plain_rows)
    : ids(sorted_ids), classes(std::move(vertex_classes)) {
  assert(!ids.empty() && ids.size() <= kMaxNumberedVertices);
  assert(classes.size() == (kind == NumberingKind::kRank ? 0 : ids.size()));
  directory.kind = kind;
  directory.vertices = static_cast<uint32_t>(ids.size());
  directory.class_count = classes.empty() ? 1 : std::ranges::max(classes) + 1;
  directory.plain_rows = std::move(plain_rows);
  const size_t pieces = PiecesFor(ids.size());
  for (size_t piece = 0; piece < pieces; ++piece) {
    const size_t first = piece * kPieceRanks;
    directory.pieces.push_back({ids[first], ids[first + directory.RanksIn(piece) - 1]});
  }
  if (kind != NumberingKind::kPopularity) return;
  assert(directory.class_count <= kMaxPopularityClasses);
  directory.class_sizes.resize(directory.class_count * pieces);
  for (size_t rank = 0; rank < classes.size(); ++rank) {
    ++directory.class_sizes[classes[rank] * pieces + rank / kPieceRanks];
  }
}

void NumberingPlan::EncodePiece(size_t piece, std::string* out) const {
  const size_t start = out->size();
  const size_t first = piece * kPieceRanks;
  const uint32_t ranks = directory.RanksIn(piece);
  if (!AreConsecutive(directory.pieces[piece], ranks)) EncodeIds(ids.subspan(first, ranks), out);
  if (!classes.empty()) {
    EncodeClasses(std::span(classes).subspan(first, ranks), directory.class_count, out);
  }
  PutShortChecksum(start, out);
}

std::vector<uint32_t> NumbersOf(std::span<const uint32_t> classes, uint32_t class_count) {
  std::vector<uint32_t> next(class_count);
  for (const uint32_t vertex_class : classes) ++next[vertex_class];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), uint32_t{0});
  std::vector<uint32_t> numbers(classes.size());
  for (size_t rank = 0; rank < classes.size(); ++rank) numbers[rank] = next[classes[rank]]++;
  return numbers;
}

}  // namespace tilegraph::codec
