#include "tools/bench/blocks/edge_layouts.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "tools/generate/random.h"

namespace tilegraph::bench {
namespace {

using tools::SplitMix;

std::string LittleEndian(uint64_t number, size_t width = 8) {
  return {reinterpret_cast<const char*>(&number), width};
}

std::string BigEndian(uint64_t number) { return LittleEndian(__builtin_bswap64(number)); }

std::string HashedId(VertexId vertex) { return BigEndian(SplitMix(vertex).Next()); }
std::string RandomUuid(VertexId vertex) { return HashedId(vertex) + HashedId(~vertex); }

std::string CozoRelation(bool inward) { return BigEndian(inward ? 2 : 1); }

std::string CozoInteger(VertexId vertex) {
  const uint64_t ordered = std::bit_cast<uint64_t>(static_cast<double>(vertex)) | uint64_t{1} << 63;
  return std::string(1, '\x05').append(BigEndian(ordered)).append(1, '\0');
}

std::string NebulaRow(VertexId vertex, bool inward) {
  const uint64_t type = 5, rank = uint64_t{1} << 63;
  return LittleEndian((vertex % 100 + 1) << 8 | 2, 4) + LittleEndian(vertex) +
         LittleEndian(inward ? 0 - type : type, 4) + BigEndian(rank);
}

std::string NoValue(bool /*inward*/, uint64_t /*time*/) { return {}; }

constexpr EdgeLayout kEdgeLayouts[] = {
    {"dense", [](VertexId vertex, bool) { return BigEndian(vertex); }, BigEndian, NoValue},
    {"hashed", [](VertexId vertex, bool) { return HashedId(vertex); }, HashedId, NoValue},
    {"uuid", [](VertexId vertex, bool) { return RandomUuid(vertex) + "\x05knows"; }, RandomUuid,
     NoValue},
    {"cozo",
     [](VertexId vertex, bool inward) { return CozoRelation(inward) + CozoInteger(vertex); },
     CozoInteger, [](bool inward, uint64_t) { return CozoRelation(inward) + '\x90'; }},
    {"nebula", NebulaRow, [](VertexId neighbor) { return LittleEndian(neighbor) + '\x01'; },
     [](bool, uint64_t time) { return LittleEndian(8, 1) + LittleEndian(time); }},
};

}  // namespace

std::span<const EdgeLayout> EdgeLayouts() { return kEdgeLayouts; }

std::vector<PackedEntry> LayOutEdges(const EdgeLayout& layout, std::span<const Edge> edges) {
  std::vector<PackedEntry> entries;
  entries.reserve(2 * edges.size());
  SplitMix random(1);
  uint64_t time = 1'766'000'000'000'000;  // In microseconds.
  const auto write = [&](VertexId from, VertexId to, bool inward) {
    time += random.Below(2001);
    const std::string entry =
        layout.row(from, inward) + layout.column(to) + layout.value(inward, time);
    entry.copy(entries.emplace_back().data(), sizeof(PackedEntry));
  };
  for (const Edge& edge : edges) {
    write(edge.source, edge.target, false);
    write(edge.target, edge.source, true);
  }
  const auto compare = [size = layout.key_size()](const PackedEntry& a, const PackedEntry& b) {
    return std::memcmp(a.data(), b.data(), size);
  };
  std::ranges::sort(entries, [&](const auto& a, const auto& b) { return compare(a, b) < 0; });
  const auto same = [&](const auto& a, const auto& b) { return compare(a, b) == 0; };
  entries.erase(std::unique(entries.begin(), entries.end(), same), entries.end());
  return entries;
}

}  // namespace tilegraph::bench
