#include "tilegraph/policy.h"

#include <rocksdb/convenience.h>

#include "tests/support/checks.h"

namespace tilegraph {
namespace {

rocksdb::Status ParsePolicy(const std::string& text, std::shared_ptr<CompressionPolicy>* policy) {
  rocksdb::ConfigOptions config;
  config.ignore_unsupported_options = false;
  return CompressionPolicy::CreateFromString(config, text, policy);
}

TileState StateOf(uint64_t arcs, std::optional<int> level, Codec codec = Codec::kRaw) {
  return {"g", arcs, codec, level};
}

TEST(Policy, StringAndStructAgreeAndPrintBack) {
  std::shared_ptr<CompressionPolicy> parsed;
  std::shared_ptr<CompressionPolicy> built;
  std::shared_ptr<CompressionPolicy> reparsed;
  ASSERT_OK(
      ParsePolicy("young_codec=lz4;settled_codec=kt-seq;settled_level=2;min_settled_arcs=9;"
                  "min_settled_changes=30",
                  &parsed));
  ASSERT_OK(NewCompressionPolicy({Codec::kLz4, Codec::kKtSeq, 2, 9, 30}, &built));
  ASSERT_OK(ParsePolicy(built->ToString({}), &reparsed));
  EXPECT_EQ(parsed->ToString({}), built->ToString({}));
  EXPECT_EQ(reparsed->ToString({}), built->ToString({}));
  EXPECT_NE(built->ToString({}).find("settled_codec=kt-seq"), std::string::npos);
}

TEST(Policy, NamesWhatItRefuses) {
  for (const auto& [text, words] : {std::pair{"settled_codec=zip", "zip"},
                                    {"young_codec=", "young_codec"},
                                    {"colour=red", "colour"},
                                    {"min_settled_arcs=many", "min_settled_arcs"},
                                    {"settled_level=-1", "settled_level"},
                                    {"settled_level=1.5", "settled_level"},
                                    {"min_settled_changes=-1", "min_settled_changes"},
                                    {"min_settled_arcs=99999999999999999999", "min_settled_arcs"},
                                    {"id=NoSuchPolicy", "NoSuchPolicy"}}) {
    std::shared_ptr<CompressionPolicy> policy;
    EXPECT_ERROR(ParsePolicy(text, &policy), words) << text;
    EXPECT_EQ(policy, nullptr);
  }
  std::shared_ptr<CompressionPolicy> policy;
  EXPECT_ERROR(NewCompressionPolicy({.settled_codec = static_cast<Codec>(99)}, &policy), "99");
}

TEST(Policy, SettlesByLevelAndSize) {
  std::shared_ptr<CompressionPolicy> policy;
  ASSERT_OK(ParsePolicy("young_codec=snappy;settled_codec=kt;settled_level=3;min_settled_arcs=64",
                        &policy));
  EXPECT_EQ(policy->BodyCodec(StateOf(1000, 2)), Codec::kSnappy);
  EXPECT_EQ(policy->BodyCodec(StateOf(1000, 3)), Codec::kKt);
  EXPECT_EQ(policy->BodyCodec(StateOf(1000, TileState::kBottomLevel)), Codec::kKt);
  EXPECT_EQ(policy->BodyCodec(StateOf(63, 3)), Codec::kSnappy);
  EXPECT_EQ(policy->BodyCodec(StateOf(1000, std::nullopt, Codec::kKt)), Codec::kKt);
  EXPECT_EQ(policy->BodyCodec(StateOf(1000, std::nullopt)), Codec::kSnappy);
  EXPECT_EQ(policy->DeltaCodec(1000), Codec::kSnappy);
}

TEST(Policy, AcceptsRemovedOptionsAndDoesNotSerializeThem) {
  std::shared_ptr<CompressionPolicy> parsed;
  std::shared_ptr<CompressionPolicy> expected;
  ASSERT_OK(ParsePolicy("seal_fraction=0.1;settled_level=2;max_tail_changes=500", &parsed));
  ASSERT_OK(NewCompressionPolicy({.settled_level = 2}, &expected));
  EXPECT_EQ(parsed->ToString({}), expected->ToString({}));
  EXPECT_EQ(parsed->ToString({}).find("seal_fraction"), std::string::npos);
}

}  // namespace
}  // namespace tilegraph
