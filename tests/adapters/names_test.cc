#include <algorithm>
#include <map>
#include <thread>

#include "adapters/graph/dictionary.h"
#include "adapters/sort/name_sorter.h"
#include "tests/adapters/load_fixture.h"
#include "tests/support/database/stored_tiles.h"
#include "tilegraph/repack.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

using NamePairs = std::set<std::pair<std::string, std::string>>;

NamePairs RandomNamePairs(uint64_t seed, uint64_t vertices, size_t count) {
  NamePairs pairs;
  for (const Edge edge : RandomEdges(seed, vertices, count)) {
    pairs.emplace("v" + std::to_string(edge.source), "v" + std::to_string(edge.target));
  }
  return pairs;
}

std::vector<NamedEdge> ViewsOf(const NamePairs& pairs) {
  std::vector<NamedEdge> edges;
  for (const auto& [source, target] : pairs) edges.push_back({source, target});
  return edges;
}

class NamesTest : public LoadFixture {
 protected:
  void SetUp() override {
    Open();
    graph_options_.ids = IdKind::kName;
  }

  void LoadNames(const Store& store, const NamePairs& pairs) {
    std::unique_ptr<BulkLoader> loader;
    Require(BulkLoader::Start(store, graph_options_, options_, &loader));
    Require(loader->AddNamed(ViewsOf(pairs)));
    Require(loader->AddName("lonely"));
    Require(loader->Finish(nullptr));
    if (graph_ == nullptr) Require(Graph::Attach(store, graph_options_, &graph_));
  }

  NamePairs StoredPairs() const {
    NamePairs pairs;
    for (const Edge edge : EdgesOf(*graph_))
      pairs.emplace(NameOf(edge.source), NameOf(edge.target));
    return pairs;
  }

  std::string NameOf(VertexId vertex) const {
    std::string name;
    Require(FindName(*graph_, {}, vertex, &name));
    EXPECT_EQ(IdOf(name), vertex);
    return name;
  }

  VertexId IdOf(std::string_view name) const {
    VertexId vertex = 0;
    Require(FindVertex(*graph_, {}, name, &vertex));
    return vertex;
  }
};

TEST_F(NamesTest, LoadGivesTheSameBytesWhateverTheBudget) {
  NamePairs pairs = RandomNamePairs(1, 5000, 6000);
  pairs.emplace(std::string(kMaxNameBytes, '\xff'), std::string("a\0b", 3));
  options_.memory_bytes = 256 << 10;
  LoadNames(host_.store(), pairs);
  EXPECT_TRUE(StoredPairs() == pairs);
  EXPECT_EQ(IdOf("lonely"), 1U);

  Host other(dir_ / "other");
  ASSERT_OK(other.Open());
  options_ = {};
  LoadNames(other.store(), pairs);
  EXPECT_TRUE(StoredBases(other.store()) == StoredBases(host_.store()));
}

TEST_F(NamesTest, KeepTheirIdsThroughLiveWritesAndLoads) {
  NamePairs pairs = RandomNamePairs(1, 100, 300);
  LoadNames(host_.store(), pairs);
  const VertexId before = IdOf("v99");
  NamePairs live = RandomNamePairs(2, 200, 300);
  ASSERT_OK(AddNamedEdges(graph_.get(), {}, ViewsOf(live)));
  NamePairs loaded = RandomNamePairs(3, 300, 300);
  LoadNames(host_.store(), loaded);
  pairs.merge(live);
  pairs.merge(loaded);
  Reopen();
  EXPECT_TRUE(StoredPairs() == pairs);
  EXPECT_EQ(IdOf("v99"), before);
}

TEST_F(NamesTest, ThreadsGiveEachNameOneId) {
  LoadNames(host_.store(), {});
  const NamePairs pairs = RandomNamePairs(1, 50, 400);
  const auto add_all = [&] {
    for (const NamedEdge& edge : ViewsOf(pairs))
      EXPECT_OK(AddNamedEdges(graph_.get(), {}, {&edge, 1}));
  };
  std::thread other(add_all);
  add_all();
  other.join();
  uint64_t names = 0;
  ASSERT_OK(CountNames(*graph_, {}, &names));
  EXPECT_EQ(names, 51U);
  EXPECT_TRUE(StoredPairs() == pairs);
}

TEST_F(NamesTest, ABadNameAddsNothing) {
  LoadNames(host_.store(), {});
  const std::string too_long(kMaxNameBytes + 1, 'x');
  for (const std::string& bad : {too_long, std::string()}) {
    EXPECT_ERROR(AddNamedEdges(graph_.get(), {}, ViewsOf({{"good", bad}})), "1 to 65536 bytes");
    std::unique_ptr<BulkLoader> loader;
    ASSERT_OK(BulkLoader::Start(host_.store(), graph_options_, options_, &loader));
    EXPECT_ERROR(loader->AddNamed(ViewsOf({{"good", bad}})), "1 to 65536 bytes");
    EXPECT_FALSE(loader->Finish(nullptr).ok());
  }
  VertexId vertex = 0;
  EXPECT_ERROR(FindVertex(*graph_, {}, "good", &vertex), "no vertex \"good\"");
}

TEST_F(NamesTest, BatchLookupsAgreeWithSingleOnes) {
  LoadNames(host_.store(), RandomNamePairs(1, 5000, 6000));
  ASSERT_OK(AddNamedEdges(graph_.get(), {}, ViewsOf(RandomNamePairs(2, 5500, 500))));
  std::vector<std::string> names = {""};
  std::vector<VertexId> vertices = {UINT64_MAX};
  for (const Edge edge : RandomEdges(3, 6000, 1000)) {
    names.push_back("v" + std::to_string(edge.source));
    vertices.push_back(edge.target);
  }
  const std::vector<std::string_view> views(names.begin(), names.end());
  for (const bool has_tombstones : {false, true}) {
    std::vector<std::optional<VertexId>> found_vertices;
    std::vector<std::optional<std::string>> found_names;
    ASSERT_OK(FindVertices(*graph_, {}, views, &found_vertices));
    ASSERT_OK(FindNames(*graph_, {}, vertices, &found_names));
    for (size_t i = 0; i < names.size(); ++i) {
      VertexId vertex = 0;
      std::string name;
      const bool has_vertex = FindVertex(*graph_, {}, names[i], &vertex).ok();
      const bool has_name = FindName(*graph_, {}, vertices[i], &name).ok();
      ASSERT_EQ(found_vertices[i], has_vertex ? std::optional(vertex) : std::nullopt);
      ASSERT_EQ(found_names[i], has_name ? std::optional(name) : std::nullopt);
    }
    // This batch has fewer ids than the graph has tombstones.
    std::vector<std::optional<std::string>> last_names;
    ASSERT_OK(FindNames(*graph_, {}, std::span(vertices).last(30), &last_names));
    EXPECT_TRUE(std::ranges::equal(last_names, std::span(found_names).last(30)));
    for (size_t i = 0; i < names.size() && !has_tombstones; i += 10) {
      for (const std::string& name : {names[i], found_names[i].value_or("")}) {
        const rocksdb::Status status = EraseNamedVertex(graph_.get(), {}, name);
        ASSERT_TRUE(status.ok() || status.IsNotFound());
      }
    }
  }
}

TEST_F(NamesTest, OpenBatchesAgreeOnTheIdOfANewName) {
  LoadNames(host_.store(), {});
  rocksdb::WriteBatch first;
  rocksdb::WriteBatch second;
  rocksdb::WriteBatch abandoned;
  ASSERT_OK(WriteNamedEdges(graph_.get(), &abandoned, {{{"ann", "dee"}}}));
  ASSERT_OK(WriteNamedEdges(graph_.get(), &first, {{{"ann", "bob"}}}));
  ASSERT_OK(WriteNamedEdges(graph_.get(), &second, {{{"bob", "ann"}}}));
  const std::string before_error = first.Data();
  EXPECT_ERROR(WriteNamedEdges(graph_.get(), &first, {{{"cy", ""}}}), "1 to 65536 bytes");
  EXPECT_EQ(first.Data(), before_error);
  EXPECT_TRUE(StoredPairs().empty());
  ASSERT_OK(host_.db()->Write({}, &second));
  ASSERT_OK(Compact(host_.store()));
  ASSERT_OK(host_.db()->Write({}, &first));
  EXPECT_EQ(StoredPairs(), (NamePairs{{"ann", "bob"}, {"bob", "ann"}}));
  VerifyReport report;
  EXPECT_OK(VerifyGraph(*graph_, {}, &report));
  EXPECT_EQ(report.names, 4U);
}

TEST_F(NamesTest, OpenTransactionsAgreeOnTheIdOfANewName) {
  LoadNames(host_.store(), {});
  NamePairs expected;
  for (const HostMode mode : {HostMode::kPessimistic, HostMode::kOptimistic}) {
    Reopen(mode);
    const std::string shared = "shared " + std::to_string(static_cast<int>(mode));
    const auto abandoned = host_.Begin();
    const auto committed = host_.Begin(/*with_snapshot=*/true);
    ASSERT_OK(WriteNamedEdges(graph_.get(), abandoned.get(), {{{shared, "ann"}}}));
    ASSERT_OK(WriteNamedEdges(graph_.get(), committed.get(), {{{shared, "bob"}}}));
    bool present = false;
    ASSERT_OK(graph_->HasEdge(committed.get(), IdOf(shared), IdOf("bob"), &present));
    EXPECT_TRUE(present);
    EXPECT_EQ(StoredPairs(), expected);
    ASSERT_OK(abandoned->Rollback());
    ASSERT_OK(committed->Commit());
    expected.emplace(shared, "bob");
    EXPECT_EQ(StoredPairs(), expected);
  }
}

// The test writes a bucket as a name with the same hash would.
TEST_F(NamesTest, KeepTheOtherEntriesOfTheirBucket) {
  LoadNames(host_.store(), {});
  const std::string key = NameBucketKey("default", "ann");
  const NameBucket colliding{{{7, "same hash"}}};
  ASSERT_OK(host_.db()->Put({}, host_.store().column_family, key, colliding.Encode()));
  ASSERT_OK(AddNamedEdges(graph_.get(), {}, {{{"ann", "ann"}}}));
  EXPECT_EQ(IdOf("ann"), 1U);
  ASSERT_OK(Compact(host_.store()));
  std::string value;
  ASSERT_OK(host_.db()->Get({}, host_.store().column_family, key, &value));
  EXPECT_EQ(value, colliding.Encode());
}

TEST_F(NamesTest, AFoldFailsRatherThanEraseALostName) {
  LoadNames(host_.store(), {});
  ASSERT_OK(AddNamedEdges(graph_.get(), {}, {{{"ann", "bob"}}}));
  ASSERT_OK(host_.db()->Delete({}, host_.store().column_family, NameByIdKey("default", 1)));
  EXPECT_ERROR(Repack(graph_.get(), {}), "vertices 1 to 1 have no name");
}

TEST_F(NamesTest, SorterGivesTheSameOrderWithinAnyBudget) {
  std::map<std::string, uint64_t> expected;
  for (uint64_t i = 0; i < 2000; ++i) expected.emplace(std::to_string(i * 7919 % 2003), i);
  for (const size_t memory_bytes : {size_t{4} << 10, size_t{1} << 20}) {
    ScratchDirectory scratch(host_.db());
    NameSorter sorter(memory_bytes, &scratch);
    for (uint64_t i = 0; i < 2000; ++i) ASSERT_OK(sorter.Add(std::to_string(i * 7919 % 2003), i));
    ASSERT_OK(sorter.Sort());
    std::string_view name;
    uint64_t number = 0;
    for (const auto& [expected_name, expected_number] : expected) {
      ASSERT_OK(sorter.Next(&name, &number));
      ASSERT_EQ(name, expected_name);
      ASSERT_EQ(number, expected_number);
    }
    ASSERT_OK(sorter.Next(&name, &number));
    EXPECT_EQ(name, "");
  }
}

TEST_F(NamesTest, DoNotMixWithNumbers) {
  EXPECT_ERROR(BulkLoad(host_.store(), graph_options_, options_, {}), "names, not numbers");
  graph_ = AttachOrCreate(host_.store());
  EXPECT_ERROR(AddNamedEdges(graph_.get(), {}, {}), "numbers, not names");
  EXPECT_ERROR(EraseNamedVertex(graph_.get(), {}, "ann"), "numbers, not names");
}

}  // namespace
}  // namespace tilegraph::test
