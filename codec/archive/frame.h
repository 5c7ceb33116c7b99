// An archive is a signature and then frames. Each frame's checksum also covers the checksum before
// it, so no frame can be lost, repeated or moved unnoticed.
//
//   archive := magic:8  version:u8  frame...
//   frame   := type:u8  size:varint  payload  checksum:u64
//
// The checksum is Checksum() of the nine bytes before the frame, and the frame up to its checksum.

#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "codec/result.h"

namespace tilegraph::codec {

// As in PNG, the odd bytes show a transfer that took the file for text.
inline constexpr std::string_view kArchiveMagic = "\x89TGA\r\n\x1a\n";
inline constexpr uint8_t kArchiveVersion = 1;

// Frames come in this order: one header, any names, any parts, one end.
enum class FrameType : uint8_t { kHeader = 1, kNames = 2, kPart = 3, kEnd = 4 };

class FrameWriter {
 public:
  // Gives the bytes to write next, valid until the next call. The first also has the signature.
  std::string_view Wrap(FrameType type, std::string_view payload);

 private:
  std::string bytes_;
};

class FrameReader {
 public:
  // Fills as much of the buffer as it likes, and returns how much; 0 only at the end.
  using Source = std::function<size_t(char* buffer, size_t size)>;

  FrameReader(Source source, uint64_t memory_bytes)
      : source_(std::move(source)), memory_bytes_(memory_bytes) {}

  // The payload has passed its checksum, and is valid until the next call.
  Result Next(FrameType* type, std::string_view* payload);

  bool AtEnd() { return !Append(1); }

  // Where the last frame starts.
  uint64_t frame_offset() const { return frame_offset_; }

 private:
  Result ReadSignature();
  bool Append(uint64_t size);

  Source source_;
  uint64_t memory_bytes_;
  uint64_t offset_ = 0;
  uint64_t frame_offset_ = 0;
  std::string bytes_;
};

// "<what> needs N MiB of memory, but the limit is M MiB".
Result NeedsMemory(std::string_view what, uint64_t needed, uint64_t limit);

}  // namespace tilegraph::codec
