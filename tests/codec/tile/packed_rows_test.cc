// PackedRows against a sorted vector for each row.

#include "codec/tile/packed_rows.h"

#include <algorithm>
#include <map>
#include <random>
#include <set>

#include <gtest/gtest.h>

namespace tilegraph::codec {
namespace {

class PackedRowsTest : public testing::Test {
 protected:
  using Model = std::map<uint64_t, std::vector<VertexId>>;

  // Up to `max_size` targets, of which the last less the first has exactly `width` bits.
  std::vector<VertexId> DrawRow(unsigned width, size_t max_size) {
    const uint64_t range = width == 0 ? 0 : (random_() | uint64_t{1} << 63) >> (64 - width);
    const VertexId first = std::min(random_() >> random_() % 64, kMaxVertexId - range);
    std::set<VertexId> targets{first, first + range};
    for (size_t i = 2; i < max_size && range > 0; ++i) targets.insert(first + random_() % range);
    return {targets.begin(), targets.end()};
  }

  static PackedRows Pack(const Model& model) {
    std::vector<Edge> arcs;
    for (const auto& [row, targets] : model) {
      for (const VertexId target : targets) arcs.push_back({row, target});
    }
    return PackedRows(arcs);
  }

  void ExpectRow(const PackedRow& row, const std::vector<VertexId>& expected) {
    ASSERT_EQ(row.size(), expected.size());
    std::vector<VertexId> probes{0, kMaxVertexId};
    for (size_t i = 0; i < expected.size(); ++i) {
      ASSERT_EQ(row[i], expected[i]) << "index " << i;
      probes.insert(probes.end(), {expected[i] - 1, expected[i], expected[i] + 1});
    }
    for (const VertexId probe : probes) {
      const auto index = std::ranges::lower_bound(expected, probe) - expected.begin();
      ASSERT_EQ(row.LowerBound(probe), static_cast<size_t>(index)) << probe;
      ASSERT_EQ(row.Contains(probe), std::ranges::binary_search(expected, probe)) << probe;
    }
    std::vector<VertexId> targets{42};
    row.Read({}, &targets);
    ASSERT_EQ(targets, expected);
    // About half of the windows have first > last, and are empty.
    for (int i = 0; i < 8; ++i) {
      const RowWindow window{.first = probes[random_() % probes.size()],
                             .last = probes[random_() % probes.size()],
                             .limit = i % 2 == 0 ? SIZE_MAX : 1 + random_() % 5};
      std::vector<VertexId> in_window;
      std::ranges::copy_if(expected, std::back_inserter(in_window), [&](VertexId target) {
        return window.first <= target && target <= window.last;
      });
      in_window.resize(std::min(in_window.size(), window.limit));
      row.Read(window, &targets);
      ASSERT_EQ(targets, in_window) << window.first << " to " << window.last;
    }
  }

  // Also checks the rows next to each, and those at both ends of the range.
  void ExpectAllRows(Model model) {
    const PackedRows packed = Pack(model);
    std::set<uint64_t> rows{0, kMaxVertexId};
    for (const auto& [row, targets] : model) rows.insert({row - 1, row, row + 1});
    for (const uint64_t row : rows) {
      SCOPED_TRACE("row " + std::to_string(row));
      ASSERT_NO_FATAL_FAILURE(ExpectRow(packed.GetRow(row), model[row]));
    }
  }

  std::mt19937_64 random_{1};
};

TEST_F(PackedRowsTest, ReadsASingleRowOfEveryWidth) {
  for (unsigned width = 0; width <= 64; ++width) {
    SCOPED_TRACE("width " + std::to_string(width));
    for (const size_t size : {2U, 9U, 150U}) ExpectAllRows({{random_(), DrawRow(width, size)}});
  }
}

TEST_F(PackedRowsTest, ReadsDenseAndSparseRowsOfMixedWidths) {
  for (const uint64_t max_gap : {uint64_t{1}, uint64_t{3}, uint64_t{8}, uint64_t{1} << 56}) {
    SCOPED_TRACE("max_gap " + std::to_string(max_gap));
    Model model;
    uint64_t row = 1000;
    for (unsigned i = 0; i < 130; ++i) {
      row += 1 + random_() % max_gap;
      model[row] = DrawRow(i * 7 % 65, random_() % 20);
    }
    ExpectAllRows(model);
  }
}

TEST_F(PackedRowsTest, ReadsTheSmallestAndLargestIds) {
  ExpectAllRows({{0, {0}}, {kMaxVertexId, {kMaxVertexId}}});
  ExpectAllRows(
      {{kMaxVertexId - 1, {0, kMaxVertexId}}, {kMaxVertexId, {kMaxVertexId - 1, kMaxVertexId}}});
}

TEST_F(PackedRowsTest, TakesMemoryInProportionToTheWidthAndNotToTheRangeOfRows) {
  for (const uint64_t row_step : {uint64_t{1}, uint64_t{1} << 40}) {
    Model model;
    size_t arc_count = 0;
    for (uint64_t i = 0; i < 100; ++i) {
      arc_count += (model[i * row_step] = DrawRow(/*width=*/16, /*max_size=*/100)).size();
    }
    const size_t bytes = Pack(model).GetMemoryBytes();
    EXPECT_GT(bytes, 2 * arc_count);
    EXPECT_LT(bytes, 2 * arc_count + 32 * model.size());
  }
}

}  // namespace
}  // namespace tilegraph::codec
