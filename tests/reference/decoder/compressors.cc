#include "tests/reference/decoder/compressors.h"

#include <snappy.h>
#include <zstd.h>

#include <climits>
#include <memory>

#include <lz4.h>

#include "tests/reference/decoder/bytes.h"

namespace tilegraph::reference {

std::string UnpackSnappy(std::string_view block, uint64_t size) {
  std::string plain;
  Check(snappy::Uncompress(block.data(), block.size(), &plain) && plain.size() == size,
        "a Snappy block does not unpack to its size");
  return plain;
}

std::string UnpackLz4(std::string_view block, uint64_t size) {
  Check(block.size() <= INT_MAX && size <= INT_MAX, "an LZ4 block is too large");
  std::string plain(size, '\0');
  const int unpacked = LZ4_decompress_safe(block.data(), plain.data(),
                                           static_cast<int>(block.size()), static_cast<int>(size));
  Check(unpacked == static_cast<int>(size), "an LZ4 block does not unpack to its size");
  return plain;
}

std::string UnpackZstd(std::string_view frame, uint64_t size, std::string_view dictionary) {
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(),
                                                                     ZSTD_freeDCtx);
  std::string plain(size, '\0');
  const size_t unpacked =
      ZSTD_decompress_usingDict(context.get(), plain.data(), plain.size(), frame.data(),
                                frame.size(), dictionary.data(), dictionary.size());
  Check(unpacked == size, "a zstd frame does not unpack to its size");
  return plain;
}

uint64_t ZstdContentSize(std::string_view frame) {
  const uint64_t size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  Check(size != ZSTD_CONTENTSIZE_UNKNOWN && size != ZSTD_CONTENTSIZE_ERROR,
        "a zstd frame does not give its size");
  return size;
}

}  // namespace tilegraph::reference
