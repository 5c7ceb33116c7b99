#include "tests/reference/decoder/body.h"

#include <algorithm>
#include <functional>

#include "tests/reference/decoder/compressors.h"
#include "tests/reference/decoder/kt_chunks.h"
#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

enum BodyCodec : uint8_t { kRaw = 0, kSnappy = 1, kLz4 = 2, kKt = 3, kKtSeq = 4, kNoArcs = 0xff };

constexpr uint64_t kRawGroupArcs = 64;
constexpr uint64_t kKtChunkArcs = 32768;
constexpr uint64_t kKtSeqChunkArcs = 65536;

// Cuts `bytes` before each of the offsets.
std::vector<std::string_view> CutAt(std::string_view bytes, const std::vector<uint64_t>& offsets) {
  ByteReader input(bytes);
  std::vector<std::string_view> parts;
  uint64_t start = 0;
  for (const uint64_t offset : offsets) {
    parts.push_back(input.Bytes(offset - start));
    start = offset;
  }
  parts.push_back(input.rest());
  return parts;
}

void ReadRawGroup(std::string_view group, std::vector<Arc>* arcs) {
  ByteReader input(group);
  for (uint64_t source = 0; !input.AtEnd();) {
    source += input.Varint();
    const unsigned targets = input.U8();
    Check(targets > 0, "a run has no target");
    arcs->push_back({source, source + FromZigzag(input.Varint())});
    for (unsigned i = 1; i < targets; ++i) {
      arcs->push_back({source, arcs->back().target + input.Varint() + 1});
    }
  }
}

std::vector<Arc> DecodeRaw(std::string_view payload, uint64_t count) {
  ByteReader input(payload);
  std::vector<uint64_t> offsets;
  while (offsets.size() + 1 < GroupsFor(count, kRawGroupArcs)) offsets.push_back(input.U32());
  Mode("body: has several raw groups", !offsets.empty());
  std::vector<Arc> arcs;
  for (const std::string_view group : CutAt(input.rest(), offsets)) {
    const uint64_t end = std::min(arcs.size() + kRawGroupArcs, count);
    ReadRawGroup(group, &arcs);
    Check(arcs.size() == end, "a group has the wrong number of arcs");
  }
  return arcs;
}

std::vector<Arc> DecodeChunks(std::string_view payload, uint64_t count, uint64_t most_in_chunk,
                              std::vector<Arc> (*decode_chunk)(std::string_view)) {
  const uint64_t chunk_count = GroupsFor(count, most_in_chunk);
  ByteReader input(payload);
  Mode("body: has chunks of unequal size", count % chunk_count != 0);
  std::vector<Arc> first_arcs;
  std::vector<uint64_t> offsets;
  while (offsets.size() + 1 < chunk_count) {
    first_arcs.push_back({input.U64(), input.U64()});
    offsets.push_back(input.U32());
  }
  const std::vector<std::string_view> chunks = CutAt(input.rest(), offsets);
  std::vector<Arc> arcs;
  for (size_t i = 0; i < chunk_count; ++i) {
    const std::vector<Arc> chunk = decode_chunk(chunks[i]);
    Check(chunk.size() == count / chunk_count + (i < count % chunk_count ? 1 : 0),
          "a chunk has the wrong number of arcs");
    Check(i == 0 || chunk.front() == first_arcs[i - 1], "a chunk does not start as its entry says");
    arcs.insert(arcs.end(), chunk.begin(), chunk.end());
  }
  return arcs;
}

std::vector<Arc> DecodePayload(uint8_t codec, std::string_view payload, uint64_t count) {
  switch (Mode("body: codec", codec, 5)) {
    case kRaw:
      return DecodeRaw(payload, count);
    case kSnappy:
    case kLz4: {
      ByteReader input(payload);
      const uint64_t size = input.Varint();
      return DecodeRaw((codec == kSnappy ? UnpackSnappy : UnpackLz4)(input.rest(), size), count);
    }
    case kKt:
      return DecodeChunks(payload, count, kKtChunkArcs, DecodeKtChunk);
    case kKtSeq:
      return DecodeChunks(payload, count, kKtSeqChunkArcs, DecodeKtSeqChunk);
    default:
      throw Malformed("a body has an unknown codec");
  }
}

}  // namespace

std::vector<Arc> ReadBody(ByteReader* input) {
  const uint8_t codec = input->U8();
  if (Mode("body: is empty", codec == kNoArcs)) return {};
  const uint64_t count = input->Varint();
  Check(count > 0, "a body has a codec but no arcs");
  std::vector<Arc> arcs = DecodePayload(codec, input->Sized(), count);
  Check(std::adjacent_find(arcs.begin(), arcs.end(), std::greater_equal()) == arcs.end(),
        "a body's arcs are not ascending");
  return arcs;
}

}  // namespace tilegraph::reference
