// Where block compression starts: from the first blocks of a table file to its encoder.

#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "codec/block/block_encoder.h"
#include "codec/block/description.h"

namespace tilegraph::codec::block {

// Learning from more would gain little, and its memory is bounded by this.
inline constexpr size_t kMostLearnedBytes = size_t{128} << 20;

// Returns the encoder that makes `blocks` smallest, its dictionary included: one that codes by
// columns, or zstd with or without a trained dictionary. If a sample predicts that none
// saves 5% over zstd's default level, returns a fast level. `blocks` may be any bytes, in any
// order.
std::unique_ptr<BlockEncoder> LearnEncoder(std::span<const std::string_view> blocks,
                                           std::span<const Layout> described_keys = {});

// zstd alone at kZstdLevel, as RocksDB would train it on `blocks`. A capacity of 0 means no
// dictionary.
std::unique_ptr<BlockEncoder> LearnZstd(std::span<const std::string_view> blocks,
                                        size_t dictionary_capacity);

// What a block takes in a file. RocksDB keeps it plain unless it shrinks by an eighth.
size_t StoredSize(const BlockEncoder& encoder, std::string_view plain,
                  BlockEncoder::Workspace* workspace);

// The shapes that it has learned, in words, or that it uses zstd.
std::vector<std::string> DescribeEncoder(const BlockEncoder& encoder);

}  // namespace tilegraph::codec::block
