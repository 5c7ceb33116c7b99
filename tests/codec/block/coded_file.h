// The blocks of a table file, learned from and coded as RocksDB would have it done.

#pragma once

#include <string>
#include <vector>

#include "codec/block/learn/learn_encoder.h"
#include "tests/support/checks.h"
#include "tests/support/sample_stores.h"

namespace tilegraph::test {

struct CodedFile {
  // Expects each block to decode from the dictionary's bytes alone, with and without vectors.
  CodedFile(const codec::block::BlockEncoder& encoder, const std::vector<std::string>& plain)
      : dictionary(encoder.dictionary()),
        shapes(DescribeEncoder(encoder)),
        bytes(dictionary.size()) {
    using codec::block::InstructionSet;
    codec::block::BlockDecoder decoder;
    EXPECT_OK(dictionary.empty() ? codec::Result() : decoder.Load(dictionary));
    codec::block::BlockEncoder::Workspace workspace;
    for (const std::string& block : plain) {
      std::string& coded = blocks.emplace_back();
      EXPECT_TRUE(encoder.Encode(block, &workspace, &coded));
      bytes += coded.size();
      by_columns += IsByColumns(coded);
      for (const InstructionSet set : {InstructionSet::kFastest, InstructionSet::kPortable}) {
        std::vector<char> decoded(block.size());
        EXPECT_OK(decoder.Decode(coded, decoded, set));
        EXPECT_TRUE(std::ranges::equal(decoded, block));
      }
    }
  }

  explicit CodedFile(const std::vector<std::string>& plain)
      : CodedFile(*codec::block::LearnEncoder(ViewsOf(plain)), plain) {}

  static bool IsByColumns(std::string_view block) {
    uint64_t size = 0;
    return codec::GetVarint(&block, &size) &&
           block[0] == static_cast<char>(codec::block::Method::kColumns);
  }

  std::string dictionary;
  std::vector<std::string> shapes;
  size_t bytes;  // With the dictionary.
  std::vector<std::string> blocks;
  size_t by_columns = 0;
};

}  // namespace tilegraph::test
