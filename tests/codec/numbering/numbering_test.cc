#include "codec/numbering/numbering.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <set>

#include "codec/checksum.h"
#include "tests/support/checks.h"
#include "tests/support/shaped_edges.h"

namespace tilegraph::codec {
namespace {

constexpr NumberingKind kNumberingKinds[] = {NumberingKind::kRank, NumberingKind::kPopularity,
                                             NumberingKind::kBisection};

// A numbering as it is stored, and opened from those bytes.
struct StoredNumbering final : PieceSource {
  StoredNumbering(NumberingKind kind, std::vector<VertexId> sorted_ids)
      : ids(std::move(sorted_ids)) {
    std::mt19937_64 random(ids.size());
    if (kind != NumberingKind::kRank) classes.resize(ids.size());
    const size_t count = kind == NumberingKind::kPopularity ? 12 : ids.size() / 8 + 1;
    for (uint32_t& vertex_class : classes) vertex_class = static_cast<uint32_t>(random() % count);
    const NumberingPlan plan(kind, ids, classes, {static_cast<uint32_t>(ids.size() / 2)});
    plan.directory.EncodeTo(&directory);
    pieces.resize(plan.directory.pieces.size());
    for (size_t piece = 0; piece < pieces.size(); ++piece) plan.EncodePiece(piece, &pieces[piece]);
    EXPECT_OK(Numbering::Open(directory, &numbering));
  }

  Result Fetch(size_t piece, std::string* bytes) override {
    ++fetches;
    *bytes = pieces.at(piece);
    return {};
  }

  void Reject(size_t piece, const Result& /*reason*/) override { rejected.insert(piece); }

  std::vector<VertexId> ids;
  std::vector<uint32_t> classes;
  std::string directory;
  std::vector<std::string> pieces;
  std::unique_ptr<Numbering> numbering;
  size_t fetches = 0;
  std::set<size_t> rejected;
};

template <typename IdOf>
std::vector<VertexId> SortedIds(size_t count, IdOf id_of) {
  std::vector<VertexId> ids(count);
  for (size_t i = 0; i < count; ++i) ids[i] = id_of(i);
  std::ranges::sort(ids);
  return ids;
}

std::vector<std::vector<VertexId>> SampleIdSets() {
  return {{0},
          {UINT64_MAX},
          {0, UINT64_MAX},
          {0, 1, UINT64_MAX},
          SortedIds(kPieceRanks, [](size_t i) { return i + 5; }),
          SortedIds(kPieceRanks + 1, [](size_t i) { return i * 1000; }),
          SortedIds(2 * kPieceRanks + 2, [](size_t i) { return i - kPieceRanks; }),
          SortedIds(3000, [](size_t i) { return i * i * i; }),
          SortedIds(5000, test::Hashed)};
}

void ExpectPlace(StoredNumbering* stored, VertexId id) {
  Numbering::Place place;
  ASSERT_OK(stored->numbering->Locate(id, stored, &place));
  ASSERT_EQ(place.rank, std::ranges::lower_bound(stored->ids, id) - stored->ids.begin()) << id;
  ASSERT_EQ(place.exact, std::ranges::binary_search(stored->ids, id)) << id;
}

TEST(Numbering, LocatesManyIdsAsItDoesEach) {
  for (const std::vector<VertexId>& ids : SampleIdSets()) {
    StoredNumbering stored(NumberingKind::kRank, ids);
    std::vector<VertexId> queries;
    for (const VertexId id : ids) queries.insert(queries.end(), {id, id - 1, id + 1});
    std::vector<Numbering::Place> results(queries.size());
    ASSERT_OK(stored.numbering->LocateAll(queries, &stored, results.data()));
    for (size_t i = 0; i < queries.size(); ++i) {
      ASSERT_EQ(results[i].rank, std::ranges::lower_bound(ids, queries[i]) - ids.begin());
      ASSERT_EQ(results[i].exact, std::ranges::binary_search(ids, queries[i]));
    }
  }
}

TEST(Numbering, LeadsFromEachIdToItsRowAndBack) {
  for (const NumberingKind kind : kNumberingKinds) {
    for (const std::vector<VertexId>& ids : SampleIdSets()) {
      StoredNumbering stored(kind, ids);
      const Numbering& numbering = *stored.numbering;
      for (uint32_t rank = 0; rank < ids.size() && !testing::Test::HasFailure(); ++rank) {
        for (const VertexId id : {ids[rank] - 1, ids[rank], ids[rank] + 1})
          ExpectPlace(&stored, id);
        VertexId id = 0;
        uint32_t again = 0;
        ASSERT_OK(numbering.RankOfRow(numbering.RowOf(rank), &stored, &again));
        ASSERT_OK(numbering.IdOf(again, &stored, &id));
        ASSERT_EQ(id, ids[rank]);
      }
      EXPECT_EQ(stored.fetches, stored.pieces.size());
      uint32_t rank = 0;
      EXPECT_ERROR(numbering.RankOfRow(ids.size(), &stored, &rank), "lacks");
    }
  }
}

TEST(Numbering, TurnsColumnsIntoAscendingIdsBeforeAnyPieceIsLoaded) {
  for (const NumberingKind kind : kNumberingKinds) {
    for (const std::vector<VertexId>& ids : SampleIdSets()) {
      for (const bool plain : {true, kind == NumberingKind::kRank}) {
        StoredNumbering stored(kind, ids);
        // Numbers go by class, and then by rank.
        std::vector<uint32_t> ranks(ids.size());
        std::iota(ranks.begin(), ranks.end(), 0);
        if (!plain) std::ranges::stable_sort(ranks, {}, [&](auto r) { return stored.classes[r]; });
        const uint64_t offset = kind == NumberingKind::kPopularity ? ids.size() : 0;
        std::vector<VertexId> columns;
        std::vector<VertexId> wanted;
        for (size_t number = 0; number < ids.size(); number += 3) {
          columns.push_back(offset + number);
          wanted.push_back(ids[ranks[number]]);
        }
        std::ranges::sort(wanted);
        ASSERT_OK(stored.numbering->ColumnsToIds(plain, columns, &stored));
        EXPECT_EQ(columns, wanted);
        columns = {offset + ids.size()};
        EXPECT_ERROR(stored.numbering->ColumnsToIds(plain, columns, &stored), "lacks");
      }
    }
  }
}

TEST(Numbering, TakesNoMoreThanEliasFanoAndAlmostNothingForStridedIds) {
  constexpr size_t kIds = 10 * kPieceRanks;
  const auto bits_for_each = [](const std::vector<VertexId>& ids) {
    const StoredNumbering stored(NumberingKind::kRank, ids);
    size_t bytes = stored.directory.size();
    for (const std::string& piece : stored.pieces) bytes += piece.size();
    return 8.0 * static_cast<double>(bytes) / kIds;
  };
  EXPECT_LT(bits_for_each(SortedIds(kIds, test::Hashed)), 2 + 64 - std::log2(kIds));
  EXPECT_LT(bits_for_each(SortedIds(kIds, [](size_t i) { return i * 1000; })), 0.1);
}

TEST(Numbering, LosesADamagedPieceAloneUnlessItIsABisection) {
  for (const NumberingKind kind : kNumberingKinds) {
    StoredNumbering stored(kind, SortedIds(3 * kPieceRanks, test::Hashed));
    stored.pieces[1][10] ^= 1;
    VertexId id = 0;
    EXPECT_ERROR(stored.numbering->IdOf(kPieceRanks, &stored, &id), "damaged");
    EXPECT_EQ(stored.numbering->IdOf(0, &stored, &id).ok(), kind != NumberingKind::kBisection);
    EXPECT_EQ(stored.rejected, std::set<size_t>{1});
    stored.pieces[1][10] ^= 1;
    ExpectPlace(&stored, stored.ids[kPieceRanks + 7]);
  }
}

TEST(NumberingDirectory, NoticesEveryCutAndFlippedBitAndAsksForANewerReleaseOnANewKind) {
  std::string intact =
      StoredNumbering(NumberingKind::kPopularity, SortedIds(3000, test::Hashed)).directory;
  for (size_t bit = 0; bit < 8 * intact.size(); ++bit) {
    std::string bytes = intact;
    bytes[bit / 8] = static_cast<char>(bytes[bit / 8] ^ 1 << bit % 8);
    EXPECT_FALSE(NumberingDirectory().DecodeFrom(bytes).ok()) << bit;
    EXPECT_FALSE(NumberingDirectory().DecodeFrom(intact.substr(0, bit / 8)).ok()) << bit;
  }
  intact.resize(intact.size() - sizeof(uint32_t));
  intact[0] = 9;
  PutShortChecksum(0, &intact);
  EXPECT_ERROR(NumberingDirectory().DecodeFrom(intact), "use the newer tilegraph");
}

}  // namespace
}  // namespace tilegraph::codec
