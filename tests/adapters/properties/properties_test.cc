#include <thread>

#include <gmock/gmock.h>
#include <rocksdb/snapshot.h>

#include "adapters/graph/graph_impl.h"
#include "adapters/graph/records/record_pages.h"
#include "tests/adapters/properties/property_fixture.h"
#include "tilegraph/archive.h"
#include "tilegraph/edge_keys.h"
#include "tilegraph/names.h"
#include "tilegraph/repack.h"
#include "tilegraph/transfer.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Properties = PropertyFixture;

Schema MakeTimeSchema(bool has_edge_key) {
  return {{{"time", PropertyType::kInt64}, {"weight", PropertyType::kFloat64}},
          has_edge_key ? "time" : ""};
}

TEST_F(Properties, BadInputNamesThePropertyAndWritesNothing) {
  Create(MakeSchemaOfAllTypes(/*has_edge_key=*/true));
  const NamedValue key{"time", Timestamp{1}};
  const std::string large(kMaxPropertyValueBytes + 1, 'x');
  EXPECT_ERROR(graph_->PutEdge({}, 1, 2, {key, {"count", 2.5}}),
               "\"count\" has the type int64, but the value is the float64 2.5");
  EXPECT_ERROR(graph_->PutEdge({}, 1, 2, {key, {"colour", true}}),
               "\"colour\" is not in the schema");
  EXPECT_ERROR(graph_->PutEdge({}, 1, 2, {key, key}), "\"time\" is given twice");
  EXPECT_ERROR(graph_->PutEdge({}, 1, 2, {{"flag", true}}), "\"time\" is the edge key");
  EXPECT_ERROR(graph_->AddEdge({}, 1, 2), "\"time\" is the edge key");
  EXPECT_ERROR(graph_->PutEdge({}, 1, 2, {key, {"blob", Bytes{large}}}), "has 1048577");
  EXPECT_ERROR(graph_->PutEdge({}, 1, 2, {key, {"label", "\xff"}}), "\"label\" takes UTF-8");
  EdgeTable table = MakeTable(10);
  table.sources.push_back(1);
  EXPECT_ERROR(graph_->PutEdges({}, table), "11 sources and 10 targets");
  table.targets.push_back(2);
  EXPECT_ERROR(graph_->PutEdges({}, table), "10 values for 11 edges");
  for (PropertyColumn& column : table.columns) column.AppendNull();
  EXPECT_ERROR(graph_->PutEdges({}, table), "row 10 of the table");
  EXPECT_ERROR(graph_->AddProperty({"flag", PropertyType::kBool}), "in the schema already");
  EXPECT_ERROR(graph_->AddProperty({"source", PropertyType::kBool}), "endpoint");
  EXPECT_ERROR(graph_->GetEdges({}, 1, {.order_by = "colour"}, &table), "\"colour\"");
  EXPECT_ERROR(graph_->GetEdges({}, 1, {.filter = {{"weight", NAN}}}, &table), "NaN");
  EXPECT_ERROR(graph_->GetEdges({}, 1, {.page_token = "next"}, &table), "page_token");
  EXPECT_TRUE(MatchesModel());
  GraphOptions other = GetOptions();
  other.schema.edge_key = "count";
  std::unique_ptr<Graph> graph;
  EXPECT_ERROR(Graph::Attach(host_.store(), other, &graph), "cannot become the edge key");
}

TEST_F(Properties, TheLargestValuesSurviveAFold) {
  Create({{{"blob", PropertyType::kBytes}}});
  EdgeTable table = MakeTable(8, 1000);
  table.columns[0].Reset({"blob", PropertyType::kBytes});
  for (char byte = 0; byte < 8; ++byte) {
    table.columns[0].AppendBytes(std::string(kMaxPropertyValueBytes, static_cast<char>(byte / 7)));
  }
  Put(table);
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(MatchesModel(2));
}

TEST_F(Properties, AnArcExistsWhileOneOfItsRecordsDoes) {
  Create(MakeTimeSchema(/*has_edge_key=*/true));
  for (const int64_t time : {INT64_MIN, INT64_MAX})
    ASSERT_OK(graph_->PutEdge({}, 1, 2, {{"time", time}}));
  ASSERT_OK(Compact(host_.store()));
  for (const int64_t time : {int64_t{0}, INT64_MIN, INT64_MAX}) {
    bool present = false;
    ASSERT_OK(graph_->RemoveEdge({}, 1, 2, time));
    ASSERT_OK(graph_->HasEdge({}, 1, 2, &present));
    EXPECT_EQ(present, time != INT64_MAX);
    EXPECT_EQ(EdgesOf(*graph_).size(), present ? 1 : 0);
  }
}

TEST_F(Properties, AnOldSnapshotHasNullsForALaterProperty) {
  Create({});
  Load(MakeTable(300));
  rocksdb::ManagedSnapshot snapshot(host_.db());
  rocksdb::ReadOptions options;
  options.snapshot = snapshot.snapshot();
  model_.AddProperty({"weight", PropertyType::kFloat64});
  const RecordModel before = model_;
  Load(MakeTable(300));  // It adds the property.
  EXPECT_TRUE(MatchesModel());
  EXPECT_TRUE(before.Matches(*graph_, options, 20, &random_));
}

// The rows span many groups and pages, and one arc does too.
TEST_F(Properties, HubsSpillAndSpanPages) {
  Create(MakeTimeSchema(/*has_edge_key=*/true));
  EdgeTable table = MakeTable(40'000, 3000);
  table.columns[0].Reset({"time", PropertyType::kInt64});
  for (size_t i = 0; i < table.size(); ++i) {
    table.columns[0].AppendWord(random_() % 1'000'000);
    if (i % 4 == 0) table.sources[i] = table.targets[i] = 0;
  }
  LoadOptions options = SmallTiles();
  options.memory_bytes = size_t{1} << 20;
  Load(table, options);
  EXPECT_TRUE(MatchesModel(8));
  Put(MakeTable(300, 3000));
  EXPECT_TRUE(MatchesModel(8));
}

// Each query extends the row's head, which has all records of a short row at first.
TEST_F(Properties, TheNewestEdgesFollowEveryWriteToAHotRow) {
  for (const auto& [has_edge_key, loaded_count] :
       {std::pair(false, 600U), {true, 600U}, {false, 10U}, {true, 10U}}) {
    Create(MakeTimeSchema(has_edge_key), GraphKind::kDirectedOutOnly);
    Load(MakeTable(loaded_count, 400));
    EdgeTable newest;
    for (uint64_t step = 0; step < 500; ++step) {
      EdgeTable edge{{0}, {random_() % 400}, {PropertyColumn({"time", PropertyType::kInt64})}};
      edge.columns[0].AppendWord(step + random_() % 200);
      // The removes in the middle use up the head.
      if ((step % 4 == 3 || (step > 300 && step < 380)) && newest.size() > 0) {
        const size_t index = random_() % newest.size();
        edge.targets[0] = newest.targets[index];
        edge.columns[0].Reset({"time", PropertyType::kInt64});
        edge.columns[0].AppendRange(newest.columns[0], index, index + 1);
        ASSERT_OK(graph_->RemoveEdges({}, edge));
        model_.RemoveEdges(edge);
      } else {
        Put(edge);
      }
      if (step == 400) Require(host_.Flush());
      EdgeQuery query{.order_by = "time", .descending = true};
      std::vector<ModelRecord> expected = QueryRecords(*graph_, 0, query);
      expected.resize(std::min<size_t>(expected.size(), 20));
      query.limit = 20;
      ASSERT_OK(graph_->GetEdges({}, 0, query, &newest));
      ASSERT_EQ(ToModelRecords(newest), expected) << "step " << step;
      if (step % 25 != 0) continue;
      ASSERT_TRUE(MatchesModel(6)) << "step " << step;
    }
    ASSERT_OK(DropGraph(host_.store(), "default"));
  }
}

TEST_F(Properties, TheVertexIsTheTargetOfItsInEdgesInAnUndirectedGraph) {
  Create(MakeTimeSchema(/*has_edge_key=*/false), GraphKind::kUndirected);
  Put({{1, 2}, {2, 3}, {}});
  EdgeTable edges;
  ASSERT_OK(graph_->GetEdges({}, 2, {.direction = Direction::kIn}, &edges));
  EXPECT_EQ(edges.sources, (std::vector<VertexId>{1, 3}));
  EXPECT_EQ(edges.targets, (std::vector<VertexId>{2, 2}));
}

TEST_F(Properties, NamedLoadsKeepTheLastRecord) {
  ASSERT_OK(host_.Open());
  GraphOptions options;
  options.ids = IdKind::kName;
  options.schema = {{{"count", PropertyType::kInt64}}};
  std::unique_ptr<BulkLoader> loader;
  ASSERT_OK(BulkLoader::Start(host_.store(), options, SmallTiles(), &loader));
  const NamedEdge edges[] = {{"b", "a"}, {"a", "b"}, {"b", "a"}};
  PropertyColumn counts(options.schema.properties[0]);
  counts.AppendWords(std::vector<uint64_t>{1, 2, 3});
  ASSERT_OK(loader->AddNamedTable(edges, {&counts, 1}));
  ASSERT_OK(loader->AddNamed(edges));
  ASSERT_OK(loader->Finish(nullptr));
  ASSERT_OK(Graph::Attach(host_.store(), options, &graph_));
  std::vector<VertexId> ids;
  ASSERT_OK(FindOrAddVertices(graph_.get(), std::vector<std::string_view>{"b", "c", "a"}, &ids));
  EXPECT_THAT(ids, ElementsAre(1, 2, 0));
  EXPECT_THAT(ScanRecords(*graph_),
              ElementsAre(ModelRecord{{0, 1}, {{false, 2}}}, ModelRecord{{1, 0}, {{false, 3}}}));
}

TEST_F(Properties, CopiesAndTransfersKeepThem) {
  Create(MakeSchemaOfAllTypes(/*has_edge_key=*/true));
  Load(MakeTable(800));
  Put(MakeTable(200));
  Host target(dir_ / "target");
  ASSERT_OK(target.Open());
  ASSERT_OK(RepackTo(*graph_, target.store(), SmallTiles()));
  ASSERT_OK(WriteGraphFiles(*graph_, dir_ / "files"));
  ASSERT_OK(IngestGraphFiles(target.store(), "moved", dir_ / "files"));
  for (const char* name : {"default", "moved"}) {
    const auto copy = AttachOrCreate(target.store(), GraphKind::kDirected, name);
    EXPECT_TRUE(model_.Matches(*copy, {}, 10, &random_)) << name;
  }
  const auto discard = [](std::string_view /*bytes*/) { return rocksdb::Status::OK(); };
  EXPECT_ERROR(PackGraph(*graph_, {}, discard), "drop_properties");
  const EdgeKeyFamily keys{target.db(), target.db()->DefaultColumnFamily()};
  EXPECT_ERROR(ToEdgeKeys(*graph_, keys, {}, nullptr), "drop_properties");
  EXPECT_OK(ToEdgeKeys(*graph_, keys, {{}, {}, /*drop_properties=*/true}, nullptr));
  GraphStats stats;
  ASSERT_OK(GetGraphStats(*graph_, {}, &stats));
  EXPECT_EQ(stats.records, model_.GetRecords(Direction::kOut).size());
  EXPECT_THAT(stats.property_bytes,
              testing::AllOf(testing::SizeIs(6), testing::Each(testing::Gt(0))));
}

TEST_F(Properties, LoadsAndFoldsBesideAWriterKeepTheDirectionsEqual) {
  Create(MakeTimeSchema(/*has_edge_key=*/false));
  Load(MakeTable(500, 20));
  std::atomic<bool> is_done = false;
  std::jthread writer([&] {
    for (int64_t i = 0; !is_done; ++i) {
      const auto source = static_cast<VertexId>(i % 19);
      const auto target = static_cast<VertexId>(i % 17);
      EXPECT_OK(i % 3 == 0 ? graph_->RemoveEdge({}, source, target)
                           : graph_->PutEdge({}, source, target, {{"time", i}}));
      uint64_t degree = 0;
      EXPECT_OK(graph_->Degree({}, source, Direction::kOut, &degree));
      EXPECT_LE(degree, 20);
    }
  });
  for (int round = 0; round < 5; ++round) {
    Load(MakeTable(500, 20));
    VerifyReport report;
    EXPECT_OK(VerifyGraph(*graph_, {}, &report));
  }
  is_done = true;
}

class DamagedPage : public PropertyFixture {
 protected:
  // Overwrites the first page of the weights, and returns what salvage gives.
  std::vector<ModelRecord> DamageAndSalvage(GraphKind kind) {
    Create(MakeTimeSchema(/*has_edge_key=*/true), kind);
    Load(MakeTable(1000));
    const uint64_t epoch = GraphImpl::Of(*graph_).state().base()->epoch();
    Require(host_.db()->Put({}, host_.store().column_family,
                            GetRecordPageKey("default", epoch, Direction::kOut, 2, 0), "damaged"));
    Reopen();
    VerifyReport report;
    EXPECT_ERROR(VerifyGraph(*graph_, {}, &report), "page 0 of property \"weight\"");
    EXPECT_EQ(report.problems.size(), 1);
    EdgeTable table;
    EXPECT_ERROR(graph_->GetEdges({}, 0, {}, &table), "property \"weight\"");
    EXPECT_OK(graph_->GetEdges({}, 0, {.columns = std::vector<std::string>{"time"}}, &table));
    std::unique_ptr<SalvageCursor> cursor;
    Require(SalvageCursor::Open(*graph_, &cursor));
    std::vector<ModelRecord> records;
    do {
      Require(cursor->NextRecords(&table));
      std::ranges::move(ToModelRecords(table), std::back_inserter(records));
    } while (table.size() > 0);
    missing_ = cursor->missing();
    return records;
  }

  std::vector<std::string> missing_;
};

TEST_F(DamagedPage, IsSalvagedFromTheOtherDirection) {
  const std::vector<ModelRecord> records = DamageAndSalvage(GraphKind::kDirected);
  EXPECT_EQ(records, model_.GetRecords(Direction::kOut));
  EXPECT_THAT(missing_, ElementsAre());
}

TEST_F(DamagedPage, CostsOnlyItsOwnValues) {
  const std::vector<ModelRecord> records = DamageAndSalvage(GraphKind::kDirectedOutOnly);
  std::vector<ModelRecord> expected = model_.GetRecords(Direction::kOut);
  for (ModelRecord& record : expected) record.values[1] = {};
  EXPECT_EQ(records, expected);
  EXPECT_THAT(missing_, ElementsAre(HasSubstr("\"weight\"")));
}

}  // namespace
}  // namespace tilegraph::test
