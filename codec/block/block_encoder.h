// Codes the blocks of one table file.

#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "codec/block/block_decoder.h"
#include "codec/block/column_writer.h"

namespace tilegraph::codec::block {

// Encode() may run on several threads, each with a workspace of its own.
class BlockEncoder {
 public:
  class Workspace {
   public:
    // The number of blocks that got zstd because they did not parse, or failed verification.
    size_t unsupported_block_count() const { return unsupported_block_count_; }

   private:
    friend class BlockEncoder;
    PlainBlock plain_;
    ColumnWriter columns_;
    StreamWriter streams_;
    ZstdEncoder::Context zstd_;
    std::string decoded_;
    double size_at_trial_ = 0;
    int trials_to_skip_ = 0;
    size_t unsupported_block_count_ = 0;
  };

  // Uses zstd alone, and needs no dictionary.
  explicit BlockEncoder(int zstd_level = kZstdLevel) : zstd_({}, zstd_level) {}

  // Codes by columns if `plan` has patterns. `tables` are those of the plan, from PutIdTable().
  BlockEncoder(std::shared_ptr<const Plan> plan, std::span<const std::string> tables,
               std::string_view zstd_dictionary, int zstd_level = kZstdLevel);

  BlockEncoder(const BlockEncoder&) = delete;
  BlockEncoder& operator=(const BlockEncoder&) = delete;

  // Empty if the blocks need none.
  std::string_view dictionary() const { return dictionary_; }
  const BlockDecoder& decoder() const { return decoder_; }

  // Trying zstd on each block would take most of the time, so it is tried on those whose columns
  // take more than this share of their plain size.
  void set_suspect_share(double share) { suspect_share_ = share; }

  // Replaces `out`. Takes any bytes. What it returns has been decoded and compared with them; if
  // not even zstd passes that test, it returns false.
  [[nodiscard]] bool Encode(std::string_view plain, Workspace* workspace, std::string* out) const;

 private:
  bool EncodeColumns(std::string_view plain, Workspace* workspace, std::string* out) const;
  void EncodeZstd(std::string_view plain, Workspace* workspace, std::string* out) const;
  bool DecodesTo(std::string_view block, std::string_view plain, Workspace* workspace) const;

  std::shared_ptr<const Plan> plan_;
  std::string dictionary_;
  BlockDecoder decoder_;
  ZstdEncoder zstd_;
  bool has_zstd_dictionary_ = false;
  double suspect_share_ = 0;
};

}  // namespace tilegraph::codec::block
