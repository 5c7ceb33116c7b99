#include "tests/reference/decoder/numbering.h"

#include <algorithm>
#include <numeric>

#include "tests/reference/decoder/bytes.h"
#include "tests/reference/decoder/classes.h"
#include "tests/reference/decoder/modes.h"
#include "tests/reference/decoder/range_decoder.h"

namespace tilegraph::reference {
namespace {

constexpr uint64_t kPieceVertices = 2048;
constexpr uint64_t kMostPopularityClasses = 64;
constexpr unsigned kLastGapSymbol = 127;

uint64_t LookUp(const std::vector<uint64_t>& list, uint64_t place) {
  Check(place < list.size(), "a row or column is no vertex of the numbering");
  return list[place];
}

// The `count` ids of a piece, of which the directory has given the first and the last.
std::vector<uint64_t> ReadPieceIds(ByteReader* input, uint64_t first, uint64_t last,
                                   uint64_t count) {
  std::vector<uint64_t> ids{first};
  if (Mode("numbering: ids are consecutive", last - first == count - 1)) {
    while (ids.size() < count) ids.push_back(ids.back() + 1);
    return ids;
  }
  const uint64_t stride = input->Varint();
  Mode("numbering: ids have a stride", stride > 1);
  const unsigned least = input->U8();
  const unsigned most = input->U8();
  Check(count >= 2 && least <= most && most <= kLastGapSymbol,
        "the ids of a piece have impossible limits");
  RangeDecoder decoder(input->Sized());
  Estimate estimate(most - least + 1);
  while (ids.size() + 1 < count) {
    const uint64_t k = least + estimate.Read(&decoder);
    const uint64_t gap = Mode("numbering: gap is small", k < 4)
                             ? k
                             : (2 + k % 2) * PowerOfTwo(k / 2 - 1) + decoder.RawBits(k / 2 - 1);
    ids.push_back(ids.back() + (gap + 1) * stride);
  }
  decoder.CheckEnd();
  ids.push_back(last);
  return ids;
}

// A fast reader uses the sizes to number a piece's vertices without reading the other pieces.
void CheckClassSizes(ByteReader* directory, const std::vector<uint64_t>& classes,
                     uint64_t class_count) {
  Check(class_count <= kMostPopularityClasses, "a popularity numbering has too many classes");
  for (uint64_t counted = 0; counted < class_count; ++counted) {
    std::vector<uint64_t> sizes(GroupsFor(classes.size(), kPieceVertices), 0);
    for (size_t rank = 0; rank < classes.size(); ++rank) {
      if (classes[rank] == counted) ++sizes[rank / kPieceVertices];
    }
    for (const uint64_t size : sizes)
      Check(directory->Varint() == size, "a class has another size");
  }
}

}  // namespace

Arc Numbering::ToIds(Arc cell) const {
  const uint64_t row_rank = kind == kBisection ? LookUp(ranks_by_number, cell.source) : cell.source;
  uint64_t column = cell.target;
  if (kind == kPopularity) {
    Check(column >= ids.size(), "a column lacks the offset of a popularity numbering");
    column -= ids.size();
  }
  const bool column_is_rank =
      kind == kRank || Mode("graph: row is plain", plain_ranks.contains(row_rank));
  const uint64_t column_rank = column_is_rank ? column : LookUp(ranks_by_number, column);
  return {LookUp(ids, row_rank), LookUp(ids, column_rank)};
}

Numbering DecodeNumbering(std::string_view directory, const std::vector<std::string>& pieces) {
  ByteReader input(WithoutChecksum(directory));
  const uint8_t kind = input.U8();
  Check(kind >= Numbering::kRank && kind <= Numbering::kBisection, "a numbering is unknown");
  Mode("numbering: kind", kind - Numbering::kRank, 3);
  Numbering numbering;
  numbering.kind = static_cast<Numbering::Kind>(kind);
  const uint64_t vertices = input.Varint();
  const uint64_t class_count = input.Varint();
  Check(class_count >= 1 && class_count <= std::max(vertices, kMostPopularityClasses),
        "a numbering has no classes, or too many");
  Check(pieces.size() == GroupsFor(vertices, kPieceVertices), "a numbering lacks a piece");

  uint64_t next_rank = 0;
  for (uint64_t plain = input.Varint(); plain > 0; --plain) {
    const uint64_t rank = next_rank + input.Varint();
    Check(rank >= next_rank && rank < vertices, "a plain row is no vertex");
    numbering.plain_ranks.insert(rank);
    next_rank = rank + 1;
  }

  for (const std::string& value : pieces) {
    const uint64_t first = (numbering.ids.empty() ? 0 : numbering.ids.back()) + input.Varint();
    const uint64_t last = first + input.Varint();
    const uint64_t count = std::min(vertices - numbering.ids.size(), kPieceVertices);
    ByteReader piece(WithoutChecksum(value));
    for (const uint64_t id : ReadPieceIds(&piece, first, last, count)) {
      Check(numbering.ids.empty() || numbering.ids.back() < id, "a numbering's ids do not rise");
      numbering.ids.push_back(id);
    }
    if (kind != Numbering::kRank) {
      const std::vector<uint64_t> classes = ReadClasses(&piece, count, class_count);
      numbering.classes.insert(numbering.classes.end(), classes.begin(), classes.end());
    }
    piece.CheckEnd();
  }
  if (kind == Numbering::kPopularity) CheckClassSizes(&input, numbering.classes, class_count);
  input.CheckEnd();

  std::vector<uint64_t>& ranks = numbering.ranks_by_number;
  ranks.resize(numbering.classes.size());
  std::iota(ranks.begin(), ranks.end(), 0);
  std::ranges::stable_sort(ranks, {}, [&](uint64_t rank) { return numbering.classes[rank]; });
  return numbering;
}

}  // namespace tilegraph::reference
