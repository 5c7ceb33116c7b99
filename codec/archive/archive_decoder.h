// Turns the bytes of an archive back into a graph, a part at a time. Safe on any bytes.

#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "codec/archive/frame.h"
#include "codec/archive/part.h"

namespace tilegraph::codec {

// After an error it is of no further use.
class ArchiveDecoder {
 public:
  ArchiveDecoder(FrameReader::Source source, const UnpackLimits& limits)
      : frames_(std::move(source), limits.memory_bytes), limits_(limits) {}

  // Reads the header and all names.
  Result Start();

  const ArchiveHeader& header() const { return header_; }
  const std::vector<std::string>& names() const { return names_; }

  // Gives the next part's edges, valid until the next call, or none at the end.
  Result Next(std::span<const Edge>* edges);

  // Where the frame starts that was read last, and that an error is about.
  uint64_t frame_offset() const { return frames_.frame_offset(); }

 private:
  Result ReadNameBlock();
  Result ReadPart();
  Result ReadEnd();

  FrameReader frames_;
  UnpackLimits limits_;
  FrameType type_ = FrameType::kHeader;
  std::string_view payload_;
  bool frame_waits_ = false;
  bool ended_ = false;

  ArchiveHeader header_;
  std::vector<std::string> names_;
  uint64_t names_memory_ = 0;
  std::vector<Edge> part_;
  uint64_t edges_ = 0;
};

}  // namespace tilegraph::codec
