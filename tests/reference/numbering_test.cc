// Numberings, written by the product and read by both decoders.

#include "tests/reference/decoder/numbering.h"

#include "codec/checksum.h"
#include "codec/numbering/numbering.h"
#include "tests/reference/comparison.h"
#include "tests/reference/numbering_values.h"

namespace tilegraph::test {
namespace {

class ReferenceNumberings : public ReferenceTest {
 protected:
  std::vector<VertexId> AnyIds(size_t count) {
    const uint64_t stride = Below(2) == 0 ? 1 : 1 + Below(1000);
    const auto gap_bits = static_cast<unsigned>(Below(3) == 0 ? 0 : Below(40));
    std::vector<VertexId> ids{OfAnyWidth(63)};
    while (ids.size() < count) {
      ids.push_back(ids.back() + stride * (1 + (gap_bits == 0 ? 0 : OfAnyWidth(gap_bits))));
    }
    return ids;
  }

  // Each of the four habits suits one model.
  std::vector<uint32_t> AnyClasses(size_t count, uint64_t class_count) {
    const uint64_t habit = Below(4);
    std::vector<uint32_t> classes(count);
    uint64_t last = 0;
    for (uint32_t& drawn : classes) {
      const uint64_t near = Below(20) == 0 ? random_() : last + class_count + Below(9) - 4;
      const uint64_t by_habit[] = {random_(), Below(1 + Below(class_count)), last + 3 + Below(2),
                                   near};
      last = by_habit[habit] % class_count;
      drawn = static_cast<uint32_t>(last);
    }
    return classes;
  }

  // Sets `ids_` and `classes_` to what the result holds.
  NumberingValues AnyNumbering(size_t most_vertices) {
    constexpr codec::NumberingKind kKinds[] = {codec::NumberingKind::kRank,
                                               codec::NumberingKind::kPopularity,
                                               codec::NumberingKind::kBisection};
    const codec::NumberingKind kind = kKinds[Below(3)];
    ids_ = AnyIds(1 + Below(most_vertices));
    const uint64_t most_classes = kind == codec::NumberingKind::kPopularity ? 64 : 1000;
    classes_ =
        AnyClasses(kind == codec::NumberingKind::kRank ? 0 : ids_.size(),
                   1 + Below(std::min<uint64_t>(ids_.size(), Below(2) == 0 ? 32 : most_classes)));
    std::vector<uint32_t> plain_rows;
    for (uint32_t rank = 0; rank < classes_.size(); ++rank) {
      if (Below(most_vertices / 4) == 0) plain_rows.push_back(rank);
    }
    const codec::NumberingPlan plan(kind, ids_, classes_, plain_rows);
    NumberingValues values;
    plan.directory.EncodeTo(&values.directory);
    values.pieces.resize(plan.directory.pieces.size());
    for (size_t n = 0; n < values.pieces.size(); ++n) plan.EncodePiece(n, &values.pieces[n]);
    return values;
  }

  std::vector<VertexId> ids_;
  std::vector<uint32_t> classes_;
};

TEST_F(ReferenceNumberings, AgreeInEveryMode) {
  for (int round = 0; round < 120 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    NumberingValues values = AnyNumbering(round % 2 == 0 ? 5000 : 5);
    const reference::Numbering numbering =
        reference::DecodeNumbering(values.directory, values.pieces);
    EXPECT_EQ(numbering.ids, ids_);
    EXPECT_TRUE(std::ranges::equal(numbering.classes, classes_));
    ExpectProductAgrees(numbering, &values);
  }
  ExpectEveryModeOf("numbering");
}

TEST_F(ReferenceNumberings, AgreeOnChangedBytesThatBreakNoRule) {
  size_t well_formed = 0;
  size_t malformed = 0;
  for (int round = 0; round < 5000 && !HasFailure(); ++round) {
    NumberingValues values = AnyNumbering(20);
    std::string* const changed = Below(2) == 0 ? &values.directory : &values.pieces[0];
    changed->resize(changed->size() - sizeof(uint32_t));
    if (!changed->empty()) ChangeOneByte(changed);
    codec::PutShortChecksum(0, changed);
    reference::Numbering numbering;
    if (!IsWellFormed(
            [&] { numbering = reference::DecodeNumbering(values.directory, values.pieces); })) {
      ++malformed;
      continue;
    }
    ++well_formed;
    SCOPED_TRACE(testing::PrintToString(values.directory) + testing::PrintToString(values.pieces));
    ExpectProductAgrees(numbering, &values);
  }
  EXPECT_GT(well_formed, 500);
  EXPECT_GT(malformed, 500);
}

}  // namespace
}  // namespace tilegraph::test
