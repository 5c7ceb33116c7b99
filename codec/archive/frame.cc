#include "codec/archive/frame.h"

#include <algorithm>
#include <cassert>

#include <fmt/core.h>

#include "codec/bytes.h"
#include "codec/checksum.h"

namespace tilegraph::codec {
namespace {

constexpr size_t kFrameLinkBytes = kArchiveMagic.size() + 1;

void KeepFrameLink(std::string* bytes) {
  assert(bytes->size() >= kFrameLinkBytes);
  *bytes = bytes->substr(bytes->size() - kFrameLinkBytes);
}

}  // namespace

std::string_view FrameWriter::Wrap(FrameType type, std::string_view payload) {
  const bool first = bytes_.empty();
  if (first) {
    bytes_ = kArchiveMagic;
    PutFixed(kArchiveVersion, &bytes_);
  }
  KeepFrameLink(&bytes_);
  bytes_.reserve(kFrameLinkBytes + 1 + kMaxVarintBytes + payload.size() + sizeof(uint64_t));
  PutFixed(type, &bytes_);
  PutSized(payload, &bytes_);
  PutFixed(Checksum(bytes_), &bytes_);
  return std::string_view(bytes_).substr(first ? 0 : kFrameLinkBytes);
}

Result FrameReader::Next(FrameType* type, std::string_view* payload) {
  if (offset_ == 0) TILEGRAPH_RETURN_IF_ERROR(ReadSignature());
  KeepFrameLink(&bytes_);
  frame_offset_ = offset_;
  const auto truncated = [&] {
    return Result::Corrupt(fmt::format(
        "the data ends early, after {} bytes: it is truncated, or this frame's size is damaged",
        offset_));
  };

  if (!Append(1)) return truncated();
  *type = static_cast<FrameType>(bytes_.back());
  uint64_t size = 0;
  for (size_t length = 1;; ++length) {
    if (!Append(1)) return truncated();
    std::string_view varint = std::string_view(bytes_).substr(bytes_.size() - length);
    if (GetVarint(&varint, &size)) break;
    if (length == kMaxVarintBytes) return Result::Corrupt("the frame's size is malformed");
  }

  // A damaged size mostly runs into the end of the data, which is the better thing to report.
  if (!Append(std::min(size, memory_bytes_ / 2))) return truncated();
  if (size > memory_bytes_ / 2) {
    return NeedsMemory("the frame, unless its size is damaged,", std::min(size, UINT64_MAX / 2) * 2,
                       memory_bytes_);
  }
  const size_t checked = bytes_.size();
  if (!Append(sizeof(uint64_t))) return truncated();
  if (Checksum({bytes_.data(), checked}) != LoadFixed<uint64_t>(&bytes_[checked])) {
    return Result::Corrupt("the checksum does not match: the data is damaged");
  }
  *payload = std::string_view(bytes_).substr(checked - size, size);
  return {};
}

Result FrameReader::ReadSignature() {
  const bool whole = Append(kFrameLinkBytes);
  if (bytes_.empty()) return Result::Corrupt("the data is empty");
  if (!kArchiveMagic.starts_with(std::string_view(bytes_).substr(0, kArchiveMagic.size()))) {
    return Result::Corrupt("not a tilegraph archive: the magic number is wrong");
  }
  if (!whole) return Result::Corrupt("the data is truncated inside the signature");
  if (const auto version = static_cast<uint8_t>(bytes_.back()); version != kArchiveVersion) {
    return Result::Unsupported(
        fmt::format("format version {} needs a newer tilegraph; this one reads version {}", version,
                    kArchiveVersion));
  }
  return {};
}

// Grows with the bytes that come, not with the size that is claimed.
bool FrameReader::Append(uint64_t size) {
  while (size > 0) {
    const size_t before = bytes_.size();
    bytes_.resize(before + std::min<uint64_t>(size, 64 << 10));
    const size_t got = source_(&bytes_[before], bytes_.size() - before);
    bytes_.resize(before + got);
    if (got == 0) return false;
    offset_ += got;
    size -= got;
  }
  return true;
}

Result NeedsMemory(std::string_view what, uint64_t needed, uint64_t limit) {
  const uint64_t mebibytes = (needed >> 20) + (needed % (1 << 20) != 0 ? 1 : 0);
  return Result::InvalidArgument(fmt::format("{} needs {} MiB of memory, but the limit is {} MiB",
                                             what, mebibytes, limit >> 20));
}

}  // namespace tilegraph::codec
