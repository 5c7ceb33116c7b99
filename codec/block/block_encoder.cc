#include "codec/block/block_encoder.h"

#include "codec/checksum.h"

namespace tilegraph::codec::block {
namespace {

// After zstd has lost clearly, this many suspect blocks are not tried.
constexpr int kTrialsSkippedAfterLoss = 15;

void StartBlock(size_t plain_size, Method method, std::string* out) {
  out->clear();
  PutVarint(plain_size, out);
  PutFixed(method, out);
}

}  // namespace

BlockEncoder::BlockEncoder(std::shared_ptr<const Plan> plan, std::span<const std::string> tables,
                           std::string_view zstd_dictionary, int zstd_level)
    : plan_(std::move(plan)),
      zstd_(zstd_dictionary, zstd_level),
      has_zstd_dictionary_(!zstd_dictionary.empty()) {
  std::vector<Shape> shapes;
  for (const Pattern& pattern : plan_->patterns) shapes.push_back(pattern.shape);
  dictionary_ = WriteDictionary(zstd_dictionary, tables, shapes, plan_->codes);

  // Blocks are checked against the very bytes that a reader will get.
  if (!decoder_.Load(dictionary_).ok()) {
    plan_ = nullptr;
    dictionary_.clear();
    decoder_ = {};
    zstd_ = ZstdEncoder();
    has_zstd_dictionary_ = false;
  }
}

bool BlockEncoder::Encode(std::string_view plain, Workspace* workspace, std::string* out) const {
  const bool has_patterns = plan_ != nullptr && !plan_->patterns.empty();
  if (!has_patterns || !EncodeColumns(plain, workspace, out) ||
      !DecodesTo(*out, plain, workspace)) {
    workspace->unsupported_block_count_ += has_patterns;
    EncodeZstd(plain, workspace, out);
    return DecodesTo(*out, plain, workspace);
  }
  const auto size = static_cast<double>(out->size());
  if (size <= suspect_share_ * static_cast<double>(plain.size())) return true;
  if (workspace->trials_to_skip_ > 0 && size < 1.1 * workspace->size_at_trial_) {
    --workspace->trials_to_skip_;
    return true;
  }

  std::string by_zstd;
  EncodeZstd(plain, workspace, &by_zstd);
  workspace->size_at_trial_ = size;
  workspace->trials_to_skip_ = 9 * by_zstd.size() > 10 * out->size() ? kTrialsSkippedAfterLoss : 0;
  if (by_zstd.size() < out->size() && DecodesTo(by_zstd, plain, workspace)) out->swap(by_zstd);
  return true;
}

bool BlockEncoder::EncodeColumns(std::string_view plain, Workspace* workspace,
                                 std::string* out) const {
  if (!workspace->plain_.Parse(plain)) return false;
  StartBlock(plain.size(), Method::kColumns, out);
  PutFixed(static_cast<uint32_t>(Checksum(plain)), out);
  workspace->streams_.Start(plan_->codes);
  workspace->columns_.Write(*plan_, workspace->plain_, &workspace->streams_);
  workspace->streams_.Finish(zstd_, &workspace->zstd_, out);
  return true;
}

void BlockEncoder::EncodeZstd(std::string_view plain, Workspace* workspace,
                              std::string* out) const {
  StartBlock(plain.size(), has_zstd_dictionary_ ? Method::kZstdWithDictionary : Method::kZstd, out);
  zstd_.Compress(plain, true, &workspace->zstd_, out);
}

bool BlockEncoder::DecodesTo(std::string_view block, std::string_view plain,
                             Workspace* workspace) const {
  workspace->decoded_.resize(plain.size());
  return decoder_.Decode(block, workspace->decoded_).ok() && workspace->decoded_ == plain;
}

}  // namespace tilegraph::codec::block
