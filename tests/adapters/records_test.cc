// The records that say where a graph's tiles are: the descriptor and the tile bounds.

#include "adapters/graph/base.h"
#include "codec/checksum.h"
#include "tests/support/checks.h"
#include "tests/support/graph_model.h"

namespace tilegraph::test {
namespace {

constexpr VertexId kLastId = UINT64_MAX;

Descriptor FullDescriptor() {
  return {.kind = GraphKind::kUndirected,
          .ids = IdKind::kName,
          .dropped = true,
          .epoch = 300,
          .creation_epoch = 7,
          .bucket_bits = 5,
          .format2_shift = 3,
          .format1_grid = std::nullopt,
          .bounds_checksum = 99,
          .declared = {{1, 1000}},
          .base = {1, 2, 3, true, 4, 5, 6, 7, 8, true}};
}

std::string FullDescriptorBytes() {
  std::string bytes;
  FullDescriptor().EncodeTo(&bytes);
  return bytes;
}

TEST(Descriptor, OfFormat1KeepsItsGridWhenItIsRaised) {
  std::string bytes("\1\0\2\0\x08\5\4", 7);
  codec::PutShortChecksum(0, &bytes);
  Descriptor old;
  ASSERT_OK(old.DecodeFrom(bytes));
  bytes.clear();
  old.EncodeTo(&bytes);
  EXPECT_EQ(bytes[0], 3) << "which a program of format 1 refuses";
  Descriptor raised;
  ASSERT_OK(raised.DecodeFrom(bytes));
  EXPECT_TRUE(raised.IsNewerThan(old));
  EXPECT_EQ(raised.format1_grid, 8);
  EXPECT_EQ(raised.epoch, 5U);
  EXPECT_EQ(raised.creation_epoch, 4U);
  EXPECT_EQ(raised.bucket_bits, old.bucket_bits);
}

TEST(Descriptor, RoundTrips) {
  Descriptor decoded;
  ASSERT_OK(decoded.DecodeFrom(FullDescriptorBytes()));
  EXPECT_TRUE(decoded == FullDescriptor());
  std::string plain;
  Descriptor().EncodeTo(&plain);
  ASSERT_OK(decoded.DecodeFrom(plain));
  EXPECT_TRUE(decoded == Descriptor());
}

TEST(Descriptor, NoticesEveryCutAndFlippedBit) {
  const std::string intact = FullDescriptorBytes();
  for (size_t bit = 0; bit < 8 * intact.size(); ++bit) {
    std::string bytes = intact;
    bytes[bit / 8] = static_cast<char>(bytes[bit / 8] ^ 1 << bit % 8);
    EXPECT_FALSE(Descriptor().DecodeFrom(bytes).ok()) << bit;
    EXPECT_FALSE(Descriptor().DecodeFrom(intact.substr(0, bit / 8)).ok()) << bit;
  }
}

TEST(Descriptor, AsksForANewerReleaseOnAnUnknownVersionFlagOrKind) {
  // The flags take the bytes 1 and 2.
  for (const size_t at : {0U, 2U, 3U, 4U}) {
    std::string bytes = FullDescriptorBytes();
    bytes.resize(bytes.size() - sizeof(uint32_t));
    bytes[at] = static_cast<char>(bytes[at] | 0x40);
    codec::PutShortChecksum(0, &bytes);
    EXPECT_ERROR(Descriptor().DecodeFrom(bytes), "use the newer tilegraph") << at;
  }
}

// Two tiles, a hub in three, and then the grid of format 1.
TileBounds BoundsWithAHub() {
  std::string_view bytes("\6\0\0\0\3\0\6\2\0\x64\2\0\xc8\1\1\x0b", 16);
  TileBounds bounds(/*grid_shift=*/4);
  EXPECT_TRUE(bounds.DecodeFrom(&bytes));
  return bounds;
}

void ExpectSpan(const TileBounds& bounds, Edge first, Edge last) {
  for (const Edge cell : {first, last}) {
    EXPECT_EQ(bounds.Find(cell).first, first);
    EXPECT_EQ(bounds.Find(cell).last, last);
  }
}

TEST(TileBounds, StartAsAGrid) {
  const TileBounds grid(/*grid_shift=*/8);
  ExpectSpan(grid, {0, 0}, {255, kLastId});
  ExpectSpan(grid, {kLastId - 255, 0}, {kLastId, kLastId});
}

TEST(TileBounds, CoverEveryCellOnceAlsoAfterARoundTrip) {
  std::string bytes;
  BoundsWithAHub().EncodeTo(&bytes);
  TileBounds decoded(/*grid_shift=*/4);
  std::string_view input = bytes;
  ASSERT_TRUE(decoded.DecodeFrom(&input));
  EXPECT_TRUE(input.empty());
  for (const TileBounds& bounds : {BoundsWithAHub(), decoded}) {
    ExpectSpan(bounds, {0, 0}, {2, kLastId});
    ExpectSpan(bounds, {3, 0}, {8, kLastId});
    ExpectSpan(bounds, {9, 0}, {9, 99});
    ExpectSpan(bounds, {9, 100}, {9, 199});
    ExpectSpan(bounds, {9, 200}, {19, kLastId});
    ExpectSpan(bounds, {20, 0}, {31, kLastId});
    ExpectSpan(bounds, {32, 0}, {47, kLastId});
  }
}

TEST(TileBounds, RefuseWhatIsCutOrOutOfOrder) {
  using namespace std::string_view_literals;
  for (std::string_view bytes :
       {""sv, "\0"sv, "\2\0\0"sv, "\1\0\1"sv, "\2\0\0\0\0"sv, "\2\0\0\3\1"sv, "\2\1\0\2\1\1"sv,
        "\3\0\0\0\2\0\xff\xff\xff\xff\xff\xff\xff\xff\xff\1"sv}) {
    const std::string shown = testing::PrintToString(std::string(bytes));
    EXPECT_FALSE(TileBounds(4).DecodeFrom(&bytes)) << shown;
  }
}

// Gives one value for every key.
struct OneValue final : KeySource {
  explicit OneValue(std::string given) : bytes(std::move(given)) {}

  rocksdb::Status Get(const std::string& /*key*/, std::string* value) const override {
    *value = bytes;
    return rocksdb::Status::OK();
  }

  std::string bytes;
};

TEST(Base, TakesOnlyTheBoundsThatItsDescriptorNames) {
  const OneValue bounds(EncodeBounds(BoundsWithAHub(), TileBounds(4)));
  Descriptor descriptor;
  descriptor.bounds_checksum = codec::Checksum(bounds.bytes);
  const auto cache = std::make_shared<GraphCache>(rocksdb::ColumnFamilyOptions());
  std::shared_ptr<const Base> base;
  EXPECT_ERROR(Base::Open(cache, "g", descriptor, bounds, &base), "malformed") << "a grid";
  descriptor.format1_grid = 4;
  ASSERT_OK(Base::Open(cache, "g", descriptor, bounds, &base));
  EXPECT_EQ(base->tiles(Direction::kOut).Find({9, 150}).first, (Edge{9, 100}));
  EXPECT_EQ(base->tiles(Direction::kIn).Find({9, 150}).first, (Edge{0, 0}));
  const OneValue others(EncodeBounds(TileBounds(4), BoundsWithAHub()));
  EXPECT_ERROR(Base::Open(cache, "g", descriptor, others, &base), "checksum");
}

}  // namespace
}  // namespace tilegraph::test
