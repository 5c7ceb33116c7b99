#include <fmt/core.h>

#include "codec/archive/frame.h"
#include "codec/archive/manifest.h"
#include "codec/archive/name_block.h"
#include "codec/archive/part.h"
#include "codec/bytes.h"
#include "tests/codec/archive/archive_support.h"
#include "tests/support/checks.h"

namespace tilegraph::test {
namespace {

using codec::FrameType;
using ForgedFrame = std::pair<FrameType, std::string>;

WholeGraph NamedGraph(std::vector<std::string> names, std::vector<Edge> edges) {
  WholeGraph graph = GraphOf(true, std::move(edges));
  graph.header.ids = IdKind::kName;
  graph.names = std::move(names);
  return graph;
}

// Unpacks frames that have the right checksums.
codec::Result UnpackFrames(const std::vector<ForgedFrame>& frames,
                           const UnpackLimits& limits = {}) {
  codec::FrameWriter writer;
  std::string archive;
  for (const auto& [type, payload] : frames) archive += writer.Wrap(type, payload);
  WholeGraph graph;
  return Unpack(archive, &graph, limits);
}

ForgedFrame HeaderFrame(char flags) { return {FrameType::kHeader, std::string(1, flags)}; }

ForgedFrame PartFrame(Edge edge) {
  std::string part;
  EXPECT_OK(
      codec::EncodePart({}, {true, 1, std::max(edge.source, edge.target)}, {&edge, 1}, &part));
  return {FrameType::kPart, part};
}

ForgedFrame ClaimedPart(ArchiveMethod method, uint64_t edges) {
  std::string part;
  codec::PutPartHeader({method, {true, edges, UINT64_MAX}, 0}, &part);
  return {FrameType::kPart, part};
}

ForgedFrame NamesFrame(const std::vector<std::string>& names) {
  std::string block;
  std::span<const std::string> all = names;
  codec::EncodeNameBlock(&all, &block);
  return {FrameType::kNames, block};
}

ForgedFrame EndFrame(uint64_t edges, uint64_t names = 0) {
  return {FrameType::kEnd, codec::EncodeArchiveEnd(edges, names)};
}

TEST(ArchiveContainer, KeepsTheKindAndTheDeclaredVertices) {
  for (const GraphKind kind :
       {GraphKind::kDirected, GraphKind::kDirectedOutOnly, GraphKind::kUndirected}) {
    RoundTripBytes({{kind, IdKind::kNumber, std::nullopt}, {}, {}}, {});
    RoundTripBytes({{kind, IdKind::kNumber, DeclaredVertices{1, UINT64_MAX}}, {}, {{2, 3}}}, {});
  }
}

TEST(ArchiveContainer, KeepsNamesOfAnyBytesOverSeveralBlocks) {
  std::vector<std::string> names = {std::string(1, 0), "\xff\n", std::string(64 << 10, 'x'), "x"};
  while (names.size() < 100000) names.push_back(fmt::format("user{}", names.size()));
  EXPECT_LT(RoundTripBytes(NamedGraph(names, {{0, 99999}, {3, 1}}), {}), 100000);
  RoundTripBytes(NamedGraph({"alone"}, {}), {});
  RoundTripBytes(NamedGraph({}, {}), {});
}

TEST(ArchiveContainer, RefusesWhatItCouldNotGiveBack) {
  std::string archive;
  WholeGraph graph = GraphOf(false, {});
  graph.edges = {{1, 2}, {1, 2}};
  EXPECT_ERROR(Pack(graph, {}, &archive), "edge 1 2 does not come after");
  graph.edges = {{2, 1}};
  EXPECT_ERROR(Pack(graph, {}, &archive), "smaller end must come first");
  EXPECT_ERROR(Pack(NamedGraph({"a"}, {{0, 1}}), {}, &archive), "without a name");
  EXPECT_ERROR(Pack(NamedGraph({"a", ""}, {}), {}, &archive), "name 1 has 0 bytes");
  EXPECT_ERROR(Pack(NamedGraph({"a", "b", "a"}, {}), {}, &archive), "the same name");
  EXPECT_ERROR(Pack({}, PackingBy(ArchiveMethod::kUgc, 5), &archive), "k must be at most 4");

  PackOptions small;
  small.memory_bytes = kLeastPackMemory - 1;
  EXPECT_ERROR(Pack({}, small, &archive), "needs 16 MiB");
  small.memory_bytes = kLeastPackMemory;
  EXPECT_ERROR(Pack(NamedGraph(std::vector(100, std::string(40000, 'x')), {}), small, &archive),
               "100 names needs 20 MiB");
}

TEST(ArchiveContainer, NoticesEveryTruncationAndEveryFlippedBit) {
  std::string archive;
  ASSERT_OK(Pack(NamedGraph({"a", "b", "c"}, {{0, 1}, {1, 2}, {2, 2}}),
                 PackingBy(ArchiveMethod::kRec), &archive));
  WholeGraph graph;
  for (size_t size = 1; size < archive.size(); ++size) {
    EXPECT_ERROR(Unpack(archive.substr(0, size), &graph), "truncated");
  }
  for (size_t bit = 0; bit < 8 * archive.size(); ++bit) {
    std::string damaged = archive;
    damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
    EXPECT_FALSE(Unpack(damaged, &graph).ok()) << "bit " << bit;
  }
  EXPECT_ERROR(Unpack("", &graph), "empty");
  EXPECT_ERROR(Unpack("1 2\n", &graph), "not a tilegraph archive");
  EXPECT_ERROR(Unpack(archive + archive, &graph), "more data behind");
  archive[codec::kArchiveMagic.size()] = 2;
  EXPECT_ERROR(Unpack(archive, &graph), "version 2 needs a newer tilegraph");
}

TEST(ArchiveContainer, RejectsReservedBitsAndNumbers) {
  ASSERT_OK(UnpackFrames({HeaderFrame(0), PartFrame({1, 2}), EndFrame(1)}));
  EXPECT_ERROR(UnpackFrames({HeaderFrame(16), EndFrame(0)}), "newer tilegraph");
  EXPECT_ERROR(UnpackFrames({HeaderFrame(3), EndFrame(0)}), "newer tilegraph");
  EXPECT_ERROR(UnpackFrames({HeaderFrame(0), {FrameType{5}, ""}}), "frame type 5 needs a newer");
  EXPECT_ERROR(UnpackFrames({HeaderFrame(0), ClaimedPart(ArchiveMethod{4}, 1)}), "method 4 needs");
  for (const ArchiveMethod method :
       {ArchiveMethod::kTriadic, ArchiveMethod::kUgc, ArchiveMethod::kBernoulli}) {
    std::string part;
    codec::PutPartHeader({method, {true, 1, 1}, 0}, &part);
    part += "\x81\x01";
    EXPECT_ERROR(UnpackFrames({HeaderFrame(0), {FrameType::kPart, part}}), "options need a newer");
  }
}

TEST(ArchiveContainer, RejectsFramesThatDoNotFitTogether) {
  const ForgedFrame part = PartFrame({1, 2});
  EXPECT_ERROR(UnpackFrames({part}), "not the header");
  EXPECT_ERROR(UnpackFrames({HeaderFrame(0), NamesFrame({"a"})}), "out of place");
  EXPECT_ERROR(UnpackFrames({HeaderFrame(0), part, part, EndFrame(2)}), "do not come after");
  EXPECT_ERROR(UnpackFrames({HeaderFrame(0), part, EndFrame(2)}), "totals");
  EXPECT_ERROR(UnpackFrames({HeaderFrame(4), NamesFrame({"a", "b"}), part}), "without a name");
  EXPECT_ERROR(UnpackFrames({HeaderFrame(4), NamesFrame({"a", "a"}), EndFrame(0, 2)}), "same name");
}

TEST(ArchiveContainer, RefusesClaimsBeyondTheLimitsBeforeTheWork) {
  const auto claim = [](uint64_t edges, const UnpackLimits& limits = {}) {
    return UnpackFrames({HeaderFrame(0), ClaimedPart(ArchiveMethod::kRec, edges)}, limits);
  };
  EXPECT_ERROR(claim(UINT64_MAX), "cannot hold");
  EXPECT_ERROR(claim(codec::kMaxPartEdges), "but the limit is 1024 MiB");
  EXPECT_ERROR(claim(1001, {.edges = 1000}), "at least 1001 edges, but the limit is 1000");

  std::string names;
  codec::PutVarint(1 << 30, &names);
  codec::PutVarint(1 << 30, &names);
  EXPECT_ERROR(UnpackFrames({HeaderFrame(4), {FrameType::kNames, names}}), "of memory");
  EXPECT_ERROR(UnpackFrames({HeaderFrame(0), {FrameType::kPart, std::string(2 << 20, 'x')}},
                            {.memory_bytes = 1 << 20}),
               "needs 4 MiB");
}

}  // namespace
}  // namespace tilegraph::test
