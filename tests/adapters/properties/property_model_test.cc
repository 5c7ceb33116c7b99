// Random operations on graphs with properties, against a model.

#include <rocksdb/snapshot.h>

#include "tests/adapters/properties/property_fixture.h"
#include "tilegraph/repack.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

class PropertyModel : public PropertyFixture, public testing::WithParamInterface<uint64_t> {
 protected:
  // Mostly of edges that exist.
  EdgeTable MakeRemoves(bool with_keys) {
    const std::vector<ModelRecord> all = model_.GetRecords(Direction::kOut);
    const std::optional<size_t> key = model_.schema().FindProperty(model_.schema().edge_key);
    EdgeTable removes;
    if (key && with_keys) removes.columns.emplace_back(model_.schema().properties[*key]);
    for (size_t count = 1 + random_() % 40; count > 0 && !all.empty(); --count) {
      const ModelRecord& record = all[random_() % all.size()];
      removes.sources.push_back(record.edge.source);
      removes.targets.push_back(record.edge.target);
      if (key && with_keys) removes.columns[0].AppendWord(record.values[*key].word + count / 38);
    }
    return removes;
  }

  void WriteRandomly(const WriteTarget& to, RecordModel* model) {
    const uint64_t choice = random_() % 4;
    if (choice < 2) {
      const EdgeTable edges = MakeTable(choice == 0 ? 3 : 250);
      Require(graph_->PutEdges(to, edges));
      return model->PutEdges(edges);
    }
    const EdgeTable removes = MakeRemoves(/*with_keys=*/random_() % 4 != 0);
    if (random_() % 4 != 0) {
      Require(graph_->RemoveEdges(to, removes));
      model->RemoveEdges(removes);
    }
    for (size_t i = 0; i < removes.size() && model->schema().edge_key.empty(); i += 2) {
      Require(graph_->AddEdge(to, removes.sources[i], removes.targets[i]));
      model->AddEdge({removes.sources[i], removes.targets[i]});
    }
  }

  void WriteInTransaction() {
    const auto transaction = host_.Begin();
    RecordModel changed = model_;
    WriteRandomly(transaction.get(), &changed);
    ASSERT_TRUE(changed.Matches(*graph_, transaction.get(), 4, &random_));
    ASSERT_OK(transaction->Commit());
    model_ = changed;
  }

  void FoldBetweenWrites() {
    const RecordModel before = model_;
    rocksdb::ManagedSnapshot snapshot(host_.db());
    rocksdb::ReadOptions options;
    options.snapshot = snapshot.snapshot();
    ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground, [&] { WriteRandomly({}, &model_); }));
    ASSERT_TRUE(before.Matches(*graph_, options, 4, &random_));
  }

  void RunOperation(uint64_t choice) {
    LoadOptions options = SmallTiles();
    options.reorder = random_() % 2 == 0;
    if (choice == 0) return FoldBetweenWrites();
    if (choice == 1) return Require(host_.Flush());
    if (choice == 2) return Require(host_.CompactOnce());
    if (choice == 3) return Reopen();
    if (choice == 4) return Require(Repack(graph_.get(), options));
    if (choice == 5) {
      const uint64_t record_count = Load(MakeTable(500), options).records;
      ASSERT_EQ(record_count, ScanRecords(*graph_).size());
    } else if (choice == 6) {
      const Property added{"added " + std::to_string(random_()),
                           static_cast<PropertyType>(random_() % 6)};
      ASSERT_OK(graph_->AddProperty(added));
      model_.AddProperty(added);
    } else if (choice == 7 && mode_ != HostMode::kPlain) {
      WriteInTransaction();
    } else {
      WriteRandomly({}, &model_);
    }
  }
};

TEST_P(PropertyModel, MatchesAfterEveryOperation) {
  const uint64_t seed = GetParam();
  random_.seed(seed);
  id_stride_ = seed % 5 < 2 ? 1 : 0x9e3779b97f4a7c15;
  Create(seed % 6 == 4 ? Schema() : MakeSchemaOfAllTypes(/*has_edge_key=*/seed % 2 == 1),
         static_cast<GraphKind>(seed % 3), static_cast<HostMode>(seed / 4 % 3));
  if (seed % 4 != 3) Load(MakeTable(1200));
  for (int step = 0; step < 30; ++step) {
    const uint64_t choice = random_() % 14;
    SCOPED_TRACE(testing::Message() << "step " << step << ", operation " << choice);
    ASSERT_NO_FATAL_FAILURE(RunOperation(choice));
    ASSERT_TRUE(MatchesModel(5));
    if (step % 5 != 0) continue;
    GraphStats stats;
    ASSERT_OK(GetGraphStats(*graph_, {}, &stats));
    ASSERT_EQ(stats.records, ScanRecords(*graph_).size());
  }
  VerifyReport report;
  EXPECT_OK(VerifyGraph(*graph_, {}, &report));
}

INSTANTIATE_TEST_SUITE_P(Seeds, PropertyModel, testing::Range<uint64_t>(0, 12));

}  // namespace
}  // namespace tilegraph::test
