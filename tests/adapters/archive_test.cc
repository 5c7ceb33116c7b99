#include "tilegraph/archive.h"

#include <algorithm>

#include "tests/support/database/graph_fixture.h"
#include "tilegraph/coders.h"
#include "tilegraph/names.h"

namespace tilegraph::test {
namespace {

ByteSink AppendingTo(std::string* archive) {
  return [archive](std::string_view bytes) {
    archive->append(bytes);
    return rocksdb::Status::OK();
  };
}

std::unique_ptr<ArchiveReader> ReaderOf(std::string_view archive) {
  std::unique_ptr<ArchiveReader> reader;
  Require(ArchiveReader::Open(archive, {}, &reader));
  return reader;
}

std::vector<Edge> EdgesInArchive(ArchiveReader* reader) {
  std::vector<Edge> edges;
  for (std::span<const Edge> next;;) {
    Require(reader->Next(&next));
    if (next.empty()) return edges;
    edges.insert(edges.end(), next.begin(), next.end());
  }
}

using ArchiveOfGraph = GraphFixture;

TEST_F(ArchiveOfGraph, HoldsTheStateAtItsStart) {
  Create(GraphKind::kUndirected);
  Add(RandomEdges(1, 300, 2000));
  std::string archive;
  const ByteSink meddling = [&](std::string_view bytes) {
    archive += bytes;
    return graph_->AddEdge({}, 1000, archive.size());
  };
  uint64_t edges = 0;
  ASSERT_OK(PackGraph(*graph_, {}, meddling, &edges));
  EXPECT_TRUE(StartsLikeArchive(archive));
  EXPECT_EQ(edges, model_.Edges().size());
  const std::unique_ptr<ArchiveReader> reader = ReaderOf(archive);
  EXPECT_EQ(reader->header().kind, GraphKind::kUndirected);
  EXPECT_EQ(EdgesInArchive(reader.get()), model_.Edges());
}

TEST_F(ArchiveOfGraph, HoldsItsNames) {
  Create();
  GraphOptions options{
      .name = "people", .create_if_missing = true, .kind = {}, .ids = IdKind::kName};
  std::unique_ptr<Graph> people;
  ASSERT_OK(Graph::Attach(host_.store(), options, &people));
  const std::vector<NamedEdge> named = {{"Zoë", "Al"}, {"Al", "Al"}};
  ASSERT_OK(AddNamedEdges(people.get(), {}, named));
  std::string archive;
  ASSERT_OK(PackGraph(*people, {}, AppendingTo(&archive)));

  const std::unique_ptr<ArchiveReader> reader = ReaderOf(archive);
  std::vector<std::string> lines;
  for (const auto [u, v] : EdgesInArchive(reader.get())) {
    lines.push_back(reader->names()[u] + ">" + reader->names()[v]);
  }
  std::ranges::sort(lines);
  EXPECT_EQ(lines, (std::vector<std::string>{"Al>Al", "Zoë>Al"}));
}

TEST(ArchiveStreams, PassOnTheErrorsOfSinksAndSourcesAndStayFailed) {
  std::string archive;
  const ByteSink full = [&](std::string_view bytes) {
    if (!archive.empty()) return rocksdb::Status::NoSpace("disk full");
    archive = bytes;
    return rocksdb::Status::OK();
  };
  std::unique_ptr<ArchiveWriter> writer;
  ASSERT_OK(ArchiveWriter::Start({}, {}, full, &writer));
  EXPECT_TRUE(writer->Finish().IsNoSpace());
  EXPECT_TRUE(writer->Add({}).IsNoSpace());

  std::unique_ptr<ArchiveReader> reader;
  EXPECT_TRUE(ArchiveReader::Open(archive, {}, &reader).IsCorruption());
  const ByteSource broken = [](std::span<char>, size_t*) {
    return rocksdb::Status::IOError("cut");
  };
  EXPECT_TRUE(ArchiveReader::Open(broken, {}, &reader).IsIOError());
}

TEST(GrowingGraphPacker, GivesWhatPackingTheWholeGraphGives) {
  for (const GraphKind kind : {GraphKind::kDirected, GraphKind::kUndirected}) {
    const std::vector<Edge> given = RandomEdges(2, 203, 900);
    GraphModel model(kind);
    model.Apply(Adding(given));
    for (unsigned k = 1; k <= 4; ++k) {
      std::unique_ptr<GrowingGraphPacker> packer;
      ASSERT_OK(GrowingGraphPacker::Start(kind, {k, false}, &packer));
      for (VertexId vertex = 0; vertex < 203; ++vertex) {
        std::vector<Edge> arriving = given;
        std::erase_if(arriving, [&](Edge e) { return std::max(e.source, e.target) != vertex; });
        ASSERT_OK(packer->AddVertex(vertex, arriving));
        EXPECT_ERROR(packer->AddVertex(vertex, {}), "does not come after");
        EXPECT_ERROR(packer->AddVertex(vertex + 1, std::vector<Edge>{{0, 0}}), "larger end");
      }
      std::string grown;
      ASSERT_OK(packer->Finish(&grown));
      EXPECT_EQ(EdgesInArchive(ReaderOf(grown).get()), model.Edges());

      PackOptions options;
      options.method = ArchiveMethod::kUgc;
      options.ugc.k = k;
      std::string whole;
      std::unique_ptr<ArchiveWriter> writer;
      ASSERT_OK(ArchiveWriter::Start({kind, IdKind::kNumber, DeclaredVertices{0, 203}}, options,
                                     AppendingTo(&whole), &writer));
      ASSERT_OK(writer->Add(model.Edges()));
      ASSERT_OK(writer->Finish());
      EXPECT_EQ(grown, whole);
    }
  }
}

TEST(PublishedCoders, PackHyperedgesAndNoticeDamage) {
  const std::vector<Hyperedge> given = {{7, 1, 7}, {UINT64_MAX}, {1, 7, 7}, {}};
  std::string bytes;
  ASSERT_OK(PackHypergraph(given, false, &bytes));
  std::vector<Hyperedge> edges;
  bool directed = true;
  ASSERT_OK(UnpackHypergraph(bytes, {}, &edges, &directed));
  EXPECT_EQ(edges, (std::vector<Hyperedge>{{}, {1, 7, 7}, {1, 7, 7}, {UINT64_MAX}}));
  EXPECT_FALSE(directed);
  EXPECT_ERROR(UnpackHypergraph(bytes, {.edges = 3}, &edges, &directed), "the limit is 3");
  for (; !bytes.empty(); bytes.pop_back()) {
    EXPECT_TRUE(UnpackHypergraph(bytes + "x", {}, &edges, &directed).IsCorruption());
  }
  ASSERT_OK(PackHypergraph({}, true, &bytes));
  ASSERT_OK(UnpackHypergraph(bytes, {}, &edges, &directed));
  EXPECT_TRUE(edges.empty());
}

TEST(PublishedCoders, ZipBitSequences) {
  const std::vector<bool> given = {true, true, false, true};
  std::vector<bool> code;
  ASSERT_OK(BernoulliZip(given, {3, 4}, {}, &code));
  EXPECT_EQ(code, (std::vector<bool>{false, false, false, true, false}));
  std::vector<bool> bits;
  ASSERT_OK(BernoulliUnzip(code, 4, {3, 4}, {}, &bits));
  EXPECT_EQ(bits, given);
  code.pop_back();
  EXPECT_TRUE(BernoulliUnzip(code, 4, {3, 4}, {}, &bits).IsCorruption());
  EXPECT_ERROR(BernoulliUnzip(code, UINT64_MAX, {3, 4}, {}, &bits), "at most 134217728 bits");
  EXPECT_ERROR(BernoulliZip(given, {5, 4}, {}, &code), "from 0 to 1");
}

}  // namespace
}  // namespace tilegraph::test
