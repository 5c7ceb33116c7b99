//   body := 0xff                    no arcs
//         | byte    codec
//           varint  arcs, at least 1
//           varint  size
//           bytes   the codec's payload

#include "codec/tile/body.h"

#include <algorithm>
#include <cassert>
#include <functional>

#include <fmt/core.h>

#include "codec/bytes.h"

namespace tilegraph::codec {
namespace {

constexpr uint8_t kEmptyBody = 0xff;

// About how many arcs a full decode gets through in the time of one lookup.
constexpr uint64_t kArcsPerLookup = 40;

void PutBody(Codec codec, const Payload& payload, std::string* out) {
  if (payload.arcs == 0) return PutFixed(kEmptyBody, out);
  PutFixed(codec, out);
  PutVarint(payload.arcs, out);
  PutSized(payload.bytes, out);
}

}  // namespace

void Body::Encode(std::span<const Edge> arcs, Codec codec, std::string* out) {
  assert(std::ranges::adjacent_find(arcs, std::greater_equal()) == arcs.end());
  std::string bytes;
  if (!arcs.empty()) FindBodyCodec(codec)->Encode(arcs, &bytes);
  PutBody(codec, {bytes, arcs.size()}, out);
}

void Body::CopyTo(std::string* out) const { PutBody(codec_, payload_, out); }

Result Body::Parse(std::string_view* input) {
  payload_ = {};
  uint8_t number = 0;
  if (!GetFixed(input, &number)) return Result::Corrupt("truncated body");
  if (number == kEmptyBody) return {};
  codec_ = static_cast<Codec>(number);
  reader_ = FindBodyCodec(codec_);
  if (reader_ == nullptr) {
    return Result::Unsupported(
        fmt::format("unknown codec {}; use the newer tilegraph that wrote it", number));
  }
  if (!GetVarint(input, &payload_.arcs) || empty() || !GetSized(input, &payload_.bytes)) {
    return Result::Corrupt("truncated body");
  }
  return {};
}

Result Body::DropIdleChanges(std::vector<EdgeChange>* changes) const {
  const bool look_up =
      empty() || (reader_->seekable() && changes->size() < arcs() / kArcsPerLookup);
  std::vector<Edge> decoded;
  if (!look_up && !changes->empty()) TILEGRAPH_RETURN_IF_ERROR(Decode(&decoded));
  size_t kept = 0;
  for (const EdgeChange& change : *changes) {
    bool present = false;
    if (look_up) {
      TILEGRAPH_RETURN_IF_ERROR(Contains(change.edge, &present));
    } else {
      present = std::binary_search(decoded.begin(), decoded.end(), change.edge);
    }
    if (present == (change.type == ChangeType::kRemove)) (*changes)[kept++] = change;
  }
  changes->resize(kept);
  return {};
}

}  // namespace tilegraph::codec
