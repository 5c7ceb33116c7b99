// Cuts the power under writes, loads, folds and schema changes of a graph with properties.

#include "tests/adapters/properties/property_fixture.h"
#include "tests/safety/harness/effort.h"
#include "tests/safety/harness/faulty_disk.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

class PropertyCrashTest : public PropertyFixture {
 protected:
  // Each step is atomic and durable. `next` gets the state after it.
  Status RunStep(int step, RecordModel* next) {
    rocksdb::WriteOptions durable;
    durable.sync = true;
    const EdgeTable edges = MakeTable(150, 12);
    if (step % 6 == 1) return FoldInSteps(*graph_, FoldStyle::kBackground);
    if (step % 6 == 2) {
      const Property added{"added " + std::to_string(step), PropertyType::kFloat64};
      next->AddProperty(added);
      return graph_->AddProperty(added);
    }
    if (step % 6 == 3) {
      next->RemoveEdges(last_edges_);
      return graph_->RemoveEdges(durable, last_edges_);
    }
    next->PutEdges(last_edges_ = edges);
    if (step % 6 != 4) return graph_->PutEdges(durable, edges);
    std::unique_ptr<BulkLoader> loader;
    TILEGRAPH_RETURN_IF_ERROR(
        BulkLoader::Start(host_.store(), GetOptions(), SmallTiles(), &loader));
    TILEGRAPH_RETURN_IF_ERROR(loader->AddTable(edges));
    return loader->Finish(nullptr);
  }

  // Leaves in `model_` and `next` the states before and after the step that has failed.
  void RunUntilPowerCut(uint64_t call_count, RecordModel* next) {
    std::atomic<bool> is_armed = false;
    bool is_cut = false;
    const FaultPlan cut = CutPower(call_count, &is_cut);
    FaultyDisk disk([&](DiskCall call) { return is_armed ? cut(call) : rocksdb::IOStatus::OK(); });
    host_.db_options.env = disk.env();
    Reopen();
    Require(host_.db()->SyncWAL());
    Require(host_.Flush());
    is_armed = true;
    for (int step = 0; RunStep(step, &(*next = model_)).ok(); ++step) model_ = *next;
    graph_.reset();
    host_.Close().PermitUncheckedError();
    EXPECT_TRUE(is_cut);
    disk.LoseUnsyncedData(&random_);
    host_.db_options.env = rocksdb::Env::Default();
  }

  EdgeTable last_edges_;
};

TEST_F(PropertyCrashTest, KeepsEveryStepThatHasReturned) {
  for (uint64_t seed = 0; seed < Effort(16, 1000); ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    random_.seed(seed);
    model_ = RecordModel(static_cast<GraphKind>(seed % 3), MakeSchemaOfAllTypes(seed % 2 == 0));
    RecordModel next = model_;
    RunUntilPowerCut(1 + random_() % 100, &next);
    Reopen();
    const bool has_next_schema = graph_->schema() == next.schema();
    if (has_next_schema &&
        ScanRecords(*graph_, {}, {.both_arcs = true}) == next.GetRecords(Direction::kOut)) {
      model_ = next;
    }
    ASSERT_TRUE(MatchesModel(3));
    VerifyReport report;
    ASSERT_OK(VerifyGraph(*graph_, {}, &report));
    graph_.reset();
    ASSERT_OK(host_.Close());
    std::filesystem::remove_all(host_.path());
  }
}

}  // namespace
}  // namespace tilegraph::test
