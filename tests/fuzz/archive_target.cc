// Archives, hypergraph messages and BernoulliZip codewords. The first byte of an input chooses one.
// Checksums are added here, so that damage gets past them.

#include <algorithm>

#include "codec/archive/bernoulli_graph.h"
#include "codec/archive/frame.h"
#include "codec/archive/part.h"
#include "codec/bytes.h"
#include "codec/checksum.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/fuzz/sample_arcs.h"
#include "tilegraph/archive.h"
#include "tilegraph/coders.h"

namespace tilegraph::fuzz {
namespace {

enum Sort : char { kFrames, kWholeArchive, kHypergraph, kCodeword };

// Small graphs take the same paths as large ones, and many more of them can be tried.
constexpr UnpackLimits kFuzzLimits{.memory_bytes = size_t{32} << 20, .edges = 300};
constexpr VertexId kSeedVertices = 23;
constexpr size_t kSeedEdges = 48;
constexpr BernoulliRate kFuzzRate{1, 5};
constexpr BernoulliOptions kFuzzBlocks{.block_bits = 100};

bool ReadArchive(std::string_view bytes) {
  std::unique_ptr<ArchiveReader> reader;
  if (!ArchiveReader::Open(bytes, kFuzzLimits, &reader).ok()) return false;
  std::vector<Edge> edges;
  std::span<const Edge> part;
  do {
    if (!reader->Next(&part).ok()) return false;
    edges.insert(edges.end(), part.begin(), part.end());
  } while (!part.empty());
  Expect(edges.size() <= kFuzzLimits.edges, "an archive keeps to the limits");
  Expect(std::ranges::adjacent_find(edges, std::greater_equal()) == edges.end(), "edges ascend");
  for (const Edge edge : edges) {
    Expect(reader->header().kind != GraphKind::kUndirected || edge.source <= edge.target,
           "an undirected edge stands once");
    Expect(reader->header().ids != IdKind::kName ||
               std::max(edge.source, edge.target) < reader->names().size(),
           "every vertex has a name");
  }
  return true;
}

// The method bernoulli visits every cell of the matrix, which for a large one only takes time.
bool IsSlowButPossible(std::string_view payload) {
  codec::PartHeader part;
  return codec::GetPartHeader(/*directed=*/false, &payload, &part).ok() &&
         part.method == ArchiveMethod::kBernoulli && part.shape.last_vertex > 2 * kSeedVertices &&
         codec::CheckBernoulliSize(/*directed=*/false, part.shape.last_vertex).ok();
}

// Each frame is a type and a sized payload.
bool ReadFrames(std::string_view input) {
  codec::FrameWriter writer;
  std::string archive;
  codec::FrameType type{};
  std::string_view payload;
  while (codec::GetFixed(&input, &type) && codec::GetSized(&input, &payload)) {
    if (type == codec::FrameType::kPart && IsSlowButPossible(payload)) return false;
    archive += writer.Wrap(type, payload);
  }
  return ReadArchive(archive);
}

std::string FramesOf(std::string_view archive) {
  archive.remove_prefix(codec::kArchiveMagic.size() + 1);
  std::string frames;
  char type = 0;
  std::string_view payload;
  uint64_t checksum = 0;
  while (codec::GetFixed(&archive, &type) && codec::GetSized(&archive, &payload) &&
         codec::GetFixed(&archive, &checksum)) {
    codec::PutSized(payload, &(frames += type));
  }
  return frames;
}

bool ReadHypergraph(std::string_view input) {
  std::string bytes(input);
  codec::PutFixed(codec::Checksum(input), &bytes);
  std::vector<Hyperedge> edges;
  bool directed = false;
  return UnpackHypergraph(bytes, kFuzzLimits, &edges, &directed).ok();
}

// The length of the sequence over 8, then the codeword, a bit a byte.
bool ReadCodeword(std::string_view input) {
  uint8_t eighths = 0;
  if (!codec::GetFixed(&input, &eighths)) return false;
  std::vector<bool> code;
  for (const char byte : input) code.push_back((byte & 1) != 0);
  std::vector<bool> bits;
  const BernoulliOptions options = eighths % 2 == 0 ? kFuzzBlocks : BernoulliOptions();
  if (!BernoulliUnzip(code, 8 * eighths, kFuzzRate, options, &bits).ok()) return false;
  Expect(bits.size() == size_t{8} * eighths, "a sequence has the length asked for");
  return true;
}

std::string Pack(const ArchiveHeader& header, const PackOptions& options, std::vector<Edge> edges) {
  for (Edge& edge : edges) {
    edge = {edge.source % kSeedVertices, edge.target % kSeedVertices};
    if (header.kind == GraphKind::kUndirected && edge.source > edge.target) {
      std::swap(edge.source, edge.target);
    }
  }
  const std::set<Edge> distinct(edges.begin(), edges.end());
  edges.assign(distinct.begin(), distinct.end());
  edges.resize(std::min<size_t>(edges.size(), kSeedEdges));
  std::string archive;
  const ByteSink sink = [&](std::string_view bytes) {
    archive += bytes;
    return rocksdb::Status::OK();
  };
  std::unique_ptr<ArchiveWriter> writer;
  Expect(ArchiveWriter::Start(header, options, sink, &writer).ok(), "packing starts");
  for (VertexId id = 0; header.ids == IdKind::kName && id < kSeedVertices; ++id) {
    Expect(writer->AddName("user" + std::to_string(id * 37)).ok(), "a name is taken");
  }
  Expect(writer->Add(edges).ok() && writer->Finish().ok(), "a graph is packed");
  return archive;
}

}  // namespace

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds;
  unsigned sample = 0;
  for (const std::vector<Edge>& arcs : SampleArcs()) {
    ArchiveHeader header;
    header.kind = ++sample % 2 == 0 ? GraphKind::kDirected : GraphKind::kUndirected;
    if (sample == 3) header.ids = IdKind::kName;
    if (sample == 4) header.declared_vertices = {0, 70};
    for (uint8_t method = 0; method < 4; ++method) {
      PackOptions options;
      options.method = static_cast<ArchiveMethod>(method);
      options.ugc = {.k = 1 + sample % 4, .laplace = sample == 5};
      const std::string archive = Pack(header, options, arcs);
      seeds.push_back(static_cast<char>(kFrames) + FramesOf(archive));
      if (seeds.size() == 1) seeds.push_back(static_cast<char>(kWholeArchive) + archive);
    }
  }
  const std::vector<Hyperedge> hyperedges{{1, 2, 3}, {1, 2, 3}, {7}, {9, 4}, {5, 5, 90, 2}};
  for (const bool directed : {false, true}) {
    std::string bytes;
    Expect(PackHypergraph(hyperedges, directed, &bytes).ok(), "a hypergraph is packed");
    seeds.push_back(static_cast<char>(kHypergraph) + bytes.substr(0, bytes.size() - 8));
  }
  std::vector<bool> bits(8 * 30);
  for (size_t i = 0; i < bits.size(); i += 7) bits[i] = true;
  std::vector<bool> code;
  Expect(BernoulliZip(bits, kFuzzRate, kFuzzBlocks, &code).ok(), "a sequence is coded");
  seeds.push_back(std::string{kCodeword, 30} + std::string(code.begin(), code.end()));
  return seeds;
}

bool Run(std::string_view input) {
  constexpr bool (*kReaders[])(std::string_view) = {ReadFrames, ReadArchive, ReadHypergraph,
                                                    ReadCodeword};
  const size_t sort = input.empty() ? SIZE_MAX : static_cast<uint8_t>(input[0]);
  return sort < std::size(kReaders) && kReaders[sort](input.substr(1));
}

}  // namespace tilegraph::fuzz
