// The body codecs. An input is a codec, a count of arcs as a varint, and the payload.

#include <algorithm>
#include <tuple>

#include "codec/bytes.h"
#include "codec/tile/body_codec.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/fuzz/sample_arcs.h"

namespace tilegraph::fuzz {
namespace {

using codec::BodyCodec;
using codec::Payload;

// A dense tile can honestly hold this many in a few bytes, which only takes time. Counts beyond
// anything honest must be refused.
bool IsSlowButPossible(uint64_t arcs) { return arcs > 1 << 14 && arcs <= uint64_t{1} << 32; }

void QueryDamaged(const BodyCodec& reader, const Payload& payload, Edge arc) {
  std::vector<VertexId> row;
  const codec::RowWindow window{arc.source, arc.target / 2, UINT64_MAX - 1, 1 + arc.target % 200};
  if (reader.ReadRow(payload, window, &row).ok()) {
    Expect(row.size() <= window.limit, "a row keeps to its limit");
  }
  bool present = false;
  uint64_t degree = 0;
  std::ignore = reader.ReadRow(payload, {.source = arc.source}, &row);
  std::ignore = reader.Contains(payload, arc, &present);
  std::ignore = reader.Degree(payload, arc.source, &degree);
}

// Whatever odd set the damage has made must survive a round trip.
void ExpectRoundTrip(const BodyCodec& coder, const std::vector<Edge>& arcs) {
  std::string bytes;
  coder.Encode(arcs, &bytes);
  const std::vector<char> exact(bytes.begin(), bytes.end());
  const Payload payload{{exact.data(), exact.size()}, arcs.size()};
  std::vector<Edge> decoded;
  Expect(coder.Decode(payload, &decoded).ok() && decoded == arcs, "a tile decodes to its arcs");

  const Edge middle = arcs[arcs.size() / 2];
  std::vector<VertexId> wanted;
  for (const Edge arc : arcs) {
    if (arc.source == middle.source) wanted.push_back(arc.target);
  }
  std::vector<VertexId> row;
  uint64_t degree = 0;
  bool present = false;
  Expect(coder.ReadRow(payload, {.source = middle.source}, &row).ok() && row == wanted,
         "a row agrees with its tile");
  Expect(coder.Degree(payload, middle.source, &degree).ok() && degree == row.size(),
         "a degree agrees with its row");
  Expect(coder.Contains(payload, middle, &present).ok() && present, "an arc is found");
}

}  // namespace

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds;
  for (const std::vector<Edge>& arcs : SampleArcs()) {
    for (const Codec codec : kAllCodecs) {
      std::string& seed = seeds.emplace_back(1, static_cast<char>(codec));
      codec::PutVarint(arcs.size(), &seed);
      codec::FindBodyCodec(codec)->Encode(arcs, &seed);
    }
  }
  return seeds;
}

bool Run(std::string_view input) {
  Codec number{};
  Payload payload;
  if (!codec::GetFixed(&input, &number) || !codec::GetVarint(&input, &payload.arcs)) return false;
  const BodyCodec* const reader = codec::FindBodyCodec(number);
  if (reader == nullptr || payload.arcs == 0 || IsSlowButPossible(payload.arcs)) return false;
  payload.bytes = input;

  std::vector<Edge> arcs;
  const bool decoded = reader->Decode(payload, &arcs).ok();
  const Edge fixed[] = {{0, 0}, {17, 2000}, {500, 1500}, {UINT64_MAX, UINT64_MAX}};
  QueryDamaged(*reader, payload, fixed[input.size() % std::size(fixed)]);
  if (!arcs.empty()) QueryDamaged(*reader, payload, arcs.back());
  if (!decoded) return false;
  Expect(arcs.size() == payload.arcs, "a tile has as many arcs as it says");
  Expect(std::ranges::adjacent_find(arcs, std::greater_equal()) == arcs.end(), "arcs ascend");
  ExpectRoundTrip(*codec::FindBodyCodec(kAllCodecs[input.size() % std::size(kAllCodecs)]), arcs);
  return true;
}

}  // namespace tilegraph::fuzz
