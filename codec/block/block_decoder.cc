#include "codec/block/block_decoder.h"

#include <fmt/core.h>

#include "codec/block/column_reader.h"
#include "codec/block/per_thread.h"
#include "codec/checksum.h"

namespace tilegraph::codec::block {
namespace {

// A thread keeps no working memory for larger blocks.
constexpr size_t kLargestUsualBlock = size_t{128} << 10;

Result DamagedBlock(std::string_view what) {
  return Result::Corrupt(fmt::format("tilegraph block: {}", what));
}

Result TakeHeader(std::string_view* block, uint64_t* size, Method* method) {
  if (!GetVarint(block, size) || !GetFixed(block, method)) return DamagedBlock("cut short");
  if (*method > Method::kColumns) return DamagedBlock("unknown method");
  const uint64_t most =
      *method == Method::kColumns ? kMaxBlockBytes : MostInZstdFrame(block->size());
  return *size <= std::min<uint64_t>(most, UINT32_MAX) ? Result() : DamagedBlock("impossible size");
}

}  // namespace

Result BlockDecoder::PlainSize(std::string_view block, uint64_t* size) {
  Method method{};
  return TakeHeader(&block, size, &method);
}

Result BlockDecoder::Decode(std::string_view block, std::span<char> out,
                            InstructionSet instructions) const {
  uint64_t size = 0;
  Method method{};
  TILEGRAPH_RETURN_IF_ERROR(TakeHeader(&block, &size, &method));
  if (size != out.size()) return DamagedBlock("wrong size");
  if (method != Method::kColumns) {
    const bool decoded = method == Method::kZstd ? ZstdDecoder().Decompress(block, out)
                                                 : dictionary_.zstd.Decompress(block, out);
    return decoded ? Result() : DamagedBlock("bad zstd frame");
  }

  std::unique_ptr<ColumnReader> own;
  if (size > kLargestUsualBlock) own = std::make_unique<ColumnReader>();
  ColumnReader* const reader = own != nullptr ? own.get() : PerThread<ColumnReader>();
  uint32_t checksum = 0;
  if (!GetFixed(&block, &checksum) || !reader->Read(dictionary_, block, instructions, out)) {
    return DamagedBlock("bad columns");
  }
  return checksum == static_cast<uint32_t>(Checksum({out.data(), out.size()}))
             ? Result()
             : DamagedBlock("wrong checksum");
}

}  // namespace tilegraph::codec::block
