// Descriptors of all versions, read by both decoders.

#include "tests/reference/decoder/descriptor.h"

#include "adapters/graph/descriptor.h"
#include "codec/checksum.h"
#include "tests/reference/comparison.h"

namespace tilegraph::test {
namespace {

class ReferenceDescriptors : public ReferenceTest {
 protected:
  // The bytes of a valid descriptor of version 3, without its checksum.
  std::string DrawFields() {
    Descriptor descriptor;
    descriptor.kind = static_cast<GraphKind>(Below(3));
    descriptor.ids = static_cast<IdKind>(Below(2));
    descriptor.dropped = Below(8) == 0;
    descriptor.epoch = OfAnyWidth(64);
    descriptor.creation_epoch = OfAnyWidth(64);
    descriptor.bucket_bits = static_cast<uint8_t>(1 + Below(kMaxBucketBits));
    if (Below(2) == 0) descriptor.format2_shift = static_cast<uint8_t>(Below(64));
    if (Below(2) == 0) descriptor.format1_grid = static_cast<uint8_t>(Below(64));
    if (Below(2) == 0) descriptor.bounds_checksum = random_();
    if (Below(2) == 0) descriptor.declared = {OfAnyWidth(64), OfAnyWidth(64)};
    if (Below(2) == 0) {
      descriptor.base.arcs = OfAnyWidth(64);
      descriptor.base.names = OfAnyWidth(64);
      descriptor.base.reorder = Below(2) == 0;
      descriptor.base.numbered = descriptor.bounds_checksum && !descriptor.format1_grid;
    }
    for (uint64_t i = Below(2) * Below(7); i > 0; --i) {
      const Property property{"é" + std::to_string(i), static_cast<PropertyType>(i - 1)};
      descriptor.schema.properties.push_back(property);
      descriptor.base.records = OfAnyWidth(64);
      if (property.type == PropertyType::kTimestamp) descriptor.schema.edge_key = property.name;
    }
    std::string bytes;
    descriptor.EncodeTo(&bytes);
    return bytes.substr(0, bytes.size() - sizeof(uint32_t));
  }

  // Returns whether the product accepts the descriptor.
  static bool CompareDecoders(std::string bytes) {
    codec::PutShortChecksum(0, &bytes);
    SCOPED_TRACE(testing::PrintToString(bytes));
    Descriptor expected;
    reference::Descriptor decoded;
    const bool is_valid = expected.DecodeFrom(bytes).ok();
    EXPECT_EQ(IsWellFormed([&] { decoded = reference::DecodeDescriptor(bytes); }), is_valid);
    if (!is_valid) return false;
    EXPECT_EQ(decoded.version, expected.version);
    EXPECT_EQ(decoded.is_dropped, expected.dropped);
    EXPECT_EQ(decoded.bucket_bits, expected.bucket_bits);
    EXPECT_EQ(decoded.epoch, expected.epoch);
    EXPECT_EQ(decoded.creation_epoch, expected.creation_epoch);
    EXPECT_EQ(decoded.bounds_hash, expected.bounds_checksum);
    EXPECT_EQ(decoded.grid, expected.format1_grid);
    EXPECT_TRUE(expected.dropped || decoded.shift == expected.format2_shift);
    EXPECT_EQ(decoded.metadata.arcs, expected.base.arcs);
    EXPECT_EQ(decoded.metadata.names, expected.base.names);
    EXPECT_EQ(decoded.schema.base_record_count, expected.base.records);
    EXPECT_EQ(decoded.schema.edge_key, expected.schema.FindProperty(expected.schema.edge_key));
    std::vector<Property> properties;
    for (const auto& [type, name] : decoded.schema.properties) {
      properties.push_back({name, static_cast<PropertyType>(type)});
    }
    EXPECT_EQ(properties, expected.schema.properties);
    return true;
  }
};

TEST_F(ReferenceDescriptors, AgreeInEveryModeAndOnWhichAreValid) {
  int rejected_count = 0;
  for (int round = 0; round < 1000 && !HasFailure(); ++round) {
    std::string bytes = DrawFields();
    EXPECT_TRUE(CompareDecoders(bytes));
    for (const char version : {'\0', '\1', '\2', '\4'}) CompareDecoders(version + bytes.substr(1));
    ChangeOneByte(&bytes);
    if (!CompareDecoders(bytes)) ++rejected_count;
  }
  EXPECT_GT(rejected_count, 100);
  ExpectEveryModeOf("graph");
  ExpectEveryModeOf("schema");
}

}  // namespace
}  // namespace tilegraph::test
