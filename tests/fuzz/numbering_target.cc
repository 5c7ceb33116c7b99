// A numbering. An input is its directory and its pieces, each sized and without its checksum.

#include <algorithm>

#include "codec/bytes.h"
#include "codec/numbering/numbering.h"
#include "tests/fuzz/checksums.h"
#include "tests/fuzz/fuzz_target.h"

namespace tilegraph::fuzz {
namespace {

using codec::NumberingKind;

struct GivenPieces final : codec::PieceSource {
  codec::Result Fetch(size_t piece, std::string* bytes) override {
    if (piece >= pieces.size()) return codec::Result::Corrupt("it is missing");
    *bytes = WithChecksum(pieces[piece]);
    return {};
  }

  void Reject(size_t /*piece*/, const codec::Result& /*reason*/) override {}

  std::vector<std::string_view> pieces;
};

std::string SeedOf(NumberingKind kind, uint32_t vertices, uint64_t stride) {
  std::vector<VertexId> ids;
  std::vector<uint32_t> classes;
  for (uint32_t rank = 0; rank < vertices; ++rank) {
    ids.push_back(rank * stride + rank * rank % stride);
    if (kind != NumberingKind::kRank) classes.push_back(rank * rank % 7);
  }
  const codec::NumberingPlan plan(kind, ids, classes, {1});
  std::string seed;
  std::string part;
  plan.directory.EncodeTo(&part);
  codec::PutSized(WithoutChecksum(part), &seed);
  for (size_t piece = 0; piece < plan.directory.pieces.size(); ++piece) {
    part.clear();
    plan.EncodePiece(piece, &part);
    codec::PutSized(WithoutChecksum(part), &seed);
  }
  return seed;
}

}  // namespace

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds;
  for (const auto kind :
       {NumberingKind::kRank, NumberingKind::kPopularity, NumberingKind::kBisection}) {
    for (const uint64_t stride : {uint64_t{1}, uint64_t{5}, uint64_t{1} << 50}) {
      seeds.push_back(SeedOf(kind, 40, stride));
    }
    seeds.push_back(SeedOf(kind, codec::kPieceRanks + 3, 1));
  }
  return seeds;
}

bool Run(std::string_view input) {
  std::string_view directory;
  GivenPieces given;
  if (!codec::GetSized(&input, &directory)) return false;
  for (std::string_view piece; codec::GetSized(&input, &piece);) given.pieces.push_back(piece);
  std::unique_ptr<codec::Numbering> numbering;
  if (!codec::Numbering::Open(WithChecksum(directory), &numbering).ok()) return false;

  const uint32_t vertices = numbering->directory().vertices;
  std::vector<VertexId> ids;
  std::vector<VertexId> columns;
  for (uint32_t rank = 0; rank < vertices; rank += 1 + vertices / 50) {
    VertexId id = 0;
    codec::Numbering::Place place;
    uint32_t again = 0;
    if (!numbering->IdOf(rank, &given, &id).ok()) return false;
    Expect(ids.empty() || ids.back() < id, "ids ascend");
    Expect(numbering->Locate(id, &given, &place).ok() && place.exact && place.rank == rank,
           "an id leads to its rank");
    Expect(numbering->RankOfRow(numbering->RowOf(rank), &given, &again).ok() && again == rank,
           "a row leads to its rank");
    ids.push_back(id);
    columns.push_back(numbering->ColumnOf(rank, numbering->directory().IsPlainRow(0)));
  }
  std::ranges::sort(columns);
  Expect(numbering->ColumnsToIds(numbering->directory().IsPlainRow(0), columns, &given).ok() &&
             columns == ids,
         "columns lead to their ids");
  return true;
}

}  // namespace tilegraph::fuzz
