// Every machine must write the same bytes for a tile. Snappy and LZ4 are left out: what they write
// may change with their version.

#include "codec/checksum.h"
#include "codec/tile/body.h"
#include "tests/codec/sample_tiles.h"
#include "tests/support/checks.h"

namespace tilegraph::codec {
namespace {

uint64_t ChecksumOfSampleBodies(Codec codec) {
  std::string bytes;
  for (const test::SampleTile& tile : test::SampleTiles()) Body::Encode(tile.arcs, codec, &bytes);
  return Checksum(bytes);
}

// Recorded on x86-64. A change to the encoder's choices may change them; one to the format may not.
TEST(GoldenBodies, AreWrittenTheSameEverywhere) {
  EXPECT_EQ(ChecksumOfSampleBodies(Codec::kRaw), 16936612753775284788U);
  EXPECT_EQ(ChecksumOfSampleBodies(Codec::kKt), 9835958825181056584U);
  EXPECT_EQ(ChecksumOfSampleBodies(Codec::kKtSeq), 6554952025862975733U);
}

}  // namespace
}  // namespace tilegraph::codec
