// The worked examples of the format pages. The bytes come from the pages themselves.

#include <sstream>

#include "codec/block/block_decoder.h"
#include "codec/kt/kt_codec.h"
#include "codec/numbering/numbering.h"
#include "tests/adapters/load_fixture.h"
#include "tests/reference/comparison.h"
#include "tests/reference/decoder/block.h"
#include "tests/reference/decoder/graph.h"
#include "tests/reference/decoder/kt_chunks.h"
#include "tests/reference/numbering_values.h"
#include "tests/reference/raw_family.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/database/host.h"
#include "tests/support/files.h"
#include "tilegraph/archive.h"

namespace tilegraph::test {
namespace {

struct Listing {
  std::string label;
  std::string bytes;
};

// In a block of "text", a word with a colon starts a listing, and "#" starts a comment.
std::vector<Listing> ListingsOf(const std::string& page) {
  std::istringstream lines(ReadFile(TILEGRAPH_SOURCE_DIR "/docs/" + page));
  std::vector<Listing> listings;
  for (std::string line; std::getline(lines, line);) {
    if (line != "```text") continue;
    while (std::getline(lines, line) && line != "```") {
      std::istringstream words(line.substr(0, line.find('#')));
      for (std::string word; words >> word;) {
        if (word.ends_with(':')) {
          listings.push_back({word.substr(0, word.size() - 1), ""});
        } else {
          listings.at(listings.size() - 1).bytes += static_cast<char>(std::stoi(word, nullptr, 16));
        }
      }
    }
  }
  return listings;
}

std::string BytesOf(const std::string& page, const std::string& label) {
  for (const Listing& listing : ListingsOf(page)) {
    if (listing.label == label) return listing.bytes;
  }
  throw std::runtime_error(page + " has no listing called " + label);
}

// Leaves out the key of the last writer, which belongs to no graph.
reference::ColumnFamily ReadGraphKeys(const std::string& path) {
  reference::ColumnFamily family = ReadRawFamily(path);
  family.erase(std::string(2, '\0'));
  return family;
}

TEST(FormatPages, ShowAGraph) {
  const TempDir dir;
  Host host(dir / "db");
  ASSERT_OK(host.Open());
  reference::ColumnFamily family;
  std::string key;
  for (const auto& [label, bytes] : ListingsOf("format.md")) {
    if (label == "key") {
      key = bytes;
      continue;
    }
    family[key].push_back(bytes);
    ASSERT_OK(label == "merge" ? host.db()->Merge({}, host.store().column_family, key, bytes)
                               : host.db()->Put({}, host.store().column_family, key, bytes));
  }
  GraphOptions options;
  options.name = "g";
  std::unique_ptr<Graph> graph;
  ASSERT_OK(Graph::Attach(host.store(), options, &graph));
  const std::vector<Edge> edges{{1, 2}, {1, 5}, {9, 7}, {9, 300}};
  EXPECT_EQ(graph->kind(), GraphKind::kDirectedOutOnly);
  EXPECT_EQ(EdgesOf(*graph), edges);
  EXPECT_THAT(NeighborsOf(*graph, 9), testing::ElementsAre(7, 300));
  EXPECT_EQ(AsEdges(reference::DecodeGraphs(family).at("g").arcs[0]), edges);
}

TEST(FormatPages, ShowTheKeysThatTheProductWritesForThatGraph) {
  const TempDir dir;
  Host host(dir / "db");
  ASSERT_OK(host.Open());
  GraphOptions options;
  options.name = "g";
  options.kind = GraphKind::kDirectedOutOnly;
  ASSERT_OK(BulkLoad(host.store(), options, {}, {{{1, 2}, {1, 5}, {9, 4}}}));
  std::unique_ptr<Graph> graph;
  ASSERT_OK(Graph::Attach(host.store(), options, &graph));
  ASSERT_OK(graph->Write({}, Adding({{{9, 300}, {9, 7}}})));
  std::unique_ptr<SteppedFold> fold;
  ASSERT_OK(SteppedFold::Begin(host.store(), "g", FoldStyle::kBackground, {}, &fold));
  ASSERT_OK(fold->Step());
  fold.reset();
  ASSERT_OK(graph->RemoveEdge({}, 9, 4));
  graph.reset();
  ASSERT_OK(host.Close());

  std::vector<std::string> stored;
  for (const auto& [key, values] : ReadGraphKeys(host.path())) {
    stored.push_back(key);
    stored.insert(stored.end(), values.begin(), values.end());
  }
  std::vector<std::string> expected;
  for (const Listing& listing : ListingsOf("format.md")) expected.push_back(listing.bytes);
  EXPECT_EQ(stored, expected);
}

TEST(FormatPages, ShowTheKeysThatTheProductWritesForAGraphWithProperties) {
  const TempDir dir;
  Host host(dir / "db");
  ASSERT_OK(host.Open());
  GraphOptions options;
  options.name = "g";
  options.kind = GraphKind::kDirectedOutOnly;
  options.schema = {{{"t", PropertyType::kInt64}, {"s", PropertyType::kString}}, "t"};
  EdgeTable edges{{1, 1, 9}, {2, 2, 4}, {}};
  for (const Property& property : options.schema.properties) edges.columns.emplace_back(property);
  edges.columns[0].AppendWords({{100, 130, 110}});
  edges.columns[1].AppendBytes("hi");
  edges.columns[1].AppendNull();
  edges.columns[1].AppendBytes("bye");
  std::unique_ptr<BulkLoader> loader;
  ASSERT_OK(BulkLoader::Start(host.store(), options, {}, &loader));
  ASSERT_OK(loader->AddTable(edges));
  ASSERT_OK(loader->Finish(nullptr));
  loader.reset();
  std::unique_ptr<Graph> graph;
  ASSERT_OK(Graph::Attach(host.store(), options, &graph));
  ASSERT_OK(graph->PutEdge({}, 9, 7, {{"t", int64_t{50}}, {"s", std::string_view("ok")}}));
  ASSERT_OK(graph->RemoveEdge({}, 9, 4, 110));
  graph.reset();
  ASSERT_OK(host.Close());

  const reference::ColumnFamily family = ReadGraphKeys(host.path());
  reference::ColumnFamily expected;
  std::string key;
  for (const auto& [label, bytes] : ListingsOf("format-properties.md")) {
    if (label == "key") {
      key = bytes;
    } else {
      expected[key].push_back(bytes);
    }
  }
  EXPECT_EQ(family, expected);
  const reference::Records records{{{{1, 2}, 100}, {{false, 100}, {false, 0, "hi"}}},
                                   {{{1, 2}, 130}, {{false, 130}, {}}},
                                   {{{9, 7}, 50}, {{false, 50}, {false, 0, "ok"}}}};
  EXPECT_EQ(reference::DecodeGraphs(family).at("g").records[0], records);
}

TEST(FormatPages, ShowAChunkOfEachKtCodec) {
  const auto expect = [](const std::string& label, const codec::BodyCodec& codec,
                         const auto& decode_by_reference) {
    SCOPED_TRACE(label);
    const std::string chunk = BytesOf("format-kt.md", label);
    const std::vector<Edge> wanted{{4, 1}, {4, 5}, {4, 11}, {5, 6}};
    std::vector<Edge> arcs;
    EXPECT_OK(codec.Decode({chunk, wanted.size()}, &arcs));
    EXPECT_EQ(arcs, wanted);
    EXPECT_EQ(AsEdges(decode_by_reference(chunk)), wanted);
  };
  expect("kt", codec::KtCodec(), reference::DecodeKtChunk);
  expect("kt-seq", codec::KtSeqCodec(), reference::DecodeKtSeqChunk);
}

TEST(FormatPages, ShowANumbering) {
  NumberingValues values;
  values.directory = BytesOf("format-numbering.md", "directory");
  values.pieces = {BytesOf("format-numbering.md", "piece")};
  const reference::Numbering numbering =
      reference::DecodeNumbering(values.directory, values.pieces);
  EXPECT_THAT(numbering.ids, testing::ElementsAre(100, 110, 130, 140, 200));
  EXPECT_THAT(numbering.classes, testing::ElementsAre(1, 0, 2, 0, 1));
  EXPECT_TRUE(numbering.ToIds({0, 5 + 4}) == (reference::Arc{100, 130}));
  ExpectProductAgrees(numbering, &values);
}

TEST(FormatPages, ShowABlock) {
  const std::string dictionary = BytesOf("format-blocks.md", "dictionary");
  const std::string block = BytesOf("format-blocks.md", "block");
  const std::string wanted = BytesOf("format-blocks.md", "plain");
  codec::block::BlockDecoder decoder;
  std::string plain(wanted.size(), '\0');
  ASSERT_OK(decoder.Load(dictionary));
  EXPECT_OK(decoder.Decode(block, plain));
  EXPECT_EQ(plain, wanted);
  EXPECT_EQ(reference::DecodeBlock(reference::DecodeDictionary(dictionary), block), wanted);
}

TEST(FormatPages, ShowWhatTheArchiveWriterWrites) {
  for (const auto& [page, method] : {std::pair{"archive-format.md", ArchiveMethod::kBernoulli},
                                     {"archive-triadic.md", ArchiveMethod::kTriadic}}) {
    ArchiveHeader header;
    header.kind = GraphKind::kUndirected;
    PackOptions options;
    options.method = method;
    std::string archive;
    const ByteSink sink = [&archive](std::string_view bytes) {
      archive += bytes;
      return rocksdb::Status::OK();
    };
    std::unique_ptr<ArchiveWriter> writer;
    ASSERT_OK(ArchiveWriter::Start(header, options, sink, &writer));
    ASSERT_OK(writer->Add(std::vector<Edge>{{0, 1}, {0, 2}, {1, 2}, {2, 3}}));
    ASSERT_OK(writer->Finish());
    EXPECT_EQ(archive, BytesOf(page, "archive")) << page;
  }
}

}  // namespace
}  // namespace tilegraph::test
