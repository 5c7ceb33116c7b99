// What RocksDB's flushes and compactions do to tiles under a policy.

#include <rocksdb/utilities/object_registry.h>
#include <rocksdb/utilities/stackable_db.h>

#include "adapters/base/reclaim.h"
#include "adapters/base/refold.h"
#include "tests/support/database/graph_fixture.h"
#include "tests/support/database/stored_tiles.h"
#include "tilegraph/compact.h"
#include "tilegraph/fold.h"

namespace tilegraph::test {
namespace {

// Chooses by the graph's name.
class ByGraphPolicy final : public CompressionPolicy {
 public:
  const char* Name() const override { return "test.ByGraphPolicy"; }
  Codec DeltaCodec(uint64_t /*changes*/) const override { return Codec::kRaw; }
  Codec BodyCodec(const TileState& tile) const override {
    return tile.graph == "cold" ? Codec::kKtSeq : Codec::kSnappy;
  }
};

void AwaitEmptyLevel0(const Store& store) {
  std::string files;
  while (store.db->GetProperty(store.column_family, "rocksdb.num-files-at-level0", &files) &&
         files != "0") {
    rocksdb::Env::Default()->SleepForMicroseconds(1000);
  }
}

// Its first manual compaction loses a race: background work empties level 0, the only one picked.
class OvertakenDB final : public rocksdb::StackableDB {
 public:
  explicit OvertakenDB(rocksdb::DB* db) : StackableDB({db, [](rocksdb::DB*) {}}) {}

  using StackableDB::CompactRange;
  rocksdb::Status CompactRange(const rocksdb::CompactRangeOptions& options,
                               rocksdb::ColumnFamilyHandle* family, const rocksdb::Slice* begin,
                               const rocksdb::Slice* end) override {
    if (calls++ > 0) return db_->CompactRange(options, family, begin, end);
    Require(Flush({}, family));
    Require(EnableAutoCompaction({family}));
    AwaitEmptyLevel0({db_, family});
    return rocksdb::Status::OK();
  }

  int calls = 0;
};

class CompactionTest : public GraphFixture {
 protected:
  StoredTiles Stored() const { return SurveyTiles(host_.store()); }
};

TEST_F(CompactionTest, RecodesForEachChangeOfPolicy) {
  Create();
  Add(RandomEdges(1, 512, 3000));
  for (const Codec codec : {Codec::kRaw, Codec::kKt, Codec::kLz4, Codec::kKtSeq, Codec::kSnappy}) {
    host_.UsePolicy("settled_codec=" + std::string(CodecName(codec)));
    Reopen();
    ASSERT_OK(Compact(host_.store()));
    EXPECT_EQ(Stored().codecs, std::set{codec});
    EXPECT_EQ(Stored().changes, 0U);
    EXPECT_TRUE(MatchesModel());
  }
}

TEST_F(CompactionTest, IsCancelledInTheFoldOrInRocksDb) {
  Create();
  Add(RandomEdges(1, 512, 3000));
  std::atomic<bool> cancelled = true;
  EXPECT_TRUE(Compact(host_.store(), &cancelled).IsAborted());
  EXPECT_GT(Stored().changes, 0U);
  EXPECT_OK(GetFoldStatus(*graph_).last_error);
  ASSERT_OK(FoldBeforeCompaction(host_.store(), "default"));
  EXPECT_TRUE(Compact(host_.store(), &cancelled).IsAborted());
  EXPECT_TRUE(MatchesModel());
  cancelled = false;
  ASSERT_OK(Compact(host_.store(), &cancelled));
  EXPECT_EQ(Stored().changes, 0U);
  EXPECT_TRUE(MatchesModel());
}

TEST_F(CompactionTest, MarksAFileOnlyIfItHoldsACut) {
  host_.graph_options.disable_auto_compactions = true;
  Create(GraphKind::kDirectedOutOnly);
  const auto flush_and_ask = [&] {
    Require(host_.Flush());
    uint64_t pending = 0;
    host_.db()->GetIntProperty(host_.store().column_family,
                               rocksdb::DB::Properties::kCompactionPending, &pending);
    return pending > 0;
  };
  Add(RandomEdges(1, 1000, 200));
  EXPECT_FALSE(flush_and_ask());
  ASSERT_OK(FoldBeforeCompaction(host_.store(), "default"));
  EXPECT_TRUE(flush_and_ask());
}

TEST_F(CompactionTest, GivesSpaceBackAndDropsEmptyTiles) {
  Create();
  Add(RandomEdges(1, 4096, 40000));
  ASSERT_OK(Compact(host_.store()));
  const uint64_t full = host_.TableBytes();
  Remove(RandomEdges(1, 4096, 30000));
  ASSERT_OK(Compact(host_.store()));
  EXPECT_LT(host_.TableBytes(), full / 2);
  Remove(model_.Edges());
  ASSERT_OK(Compact(host_.store()));
  EXPECT_EQ(Stored().tiles + Stored().live_tiles, 0U);
  EXPECT_LT(host_.TableBytes(), 2000U);
}

// Such files are moved, not compacted, so their deltas reach the bottom unmerged.
TEST_F(CompactionTest, DropsEmptyTilesWhoseDeltasSankToTheBottom) {
  host_.graph_options.level0_file_num_compaction_trigger = 1;
  Create();
  Add(RandomEdges(1, 1024, 100));
  Remove(model_.Edges());
  ASSERT_OK(host_.Flush());
  AwaitEmptyLevel0(host_.store());
  ASSERT_OK(Compact(host_.store()));
  EXPECT_EQ(Stored().tiles + Stored().live_tiles, 0U);
}

TEST_F(CompactionTest, RepeatsAPassOnlyIfAFileWasMovedFromUnderIt) {
  host_.graph_options.level0_file_num_compaction_trigger = 1;
  host_.graph_options.disable_auto_compactions = true;
  Create();
  Add(RandomEdges(1, 1024, 100));
  Remove(model_.Edges());
  OvertakenDB db(host_.db());
  ASSERT_OK(MergeAndRecode({&db, host_.store().column_family}, {}, nullptr));
  EXPECT_TRUE(MatchesModel());
  EXPECT_EQ(db.calls, 3);
}

TEST_F(CompactionTest, WorksUnderUniversalCompaction) {
  host_.graph_options.compaction_style = rocksdb::kCompactionStyleUniversal;
  Create();
  Add(RandomEdges(1, 1024, 3000));
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(MatchesModel());
  Remove(model_.Edges());
  ASSERT_OK(Compact(host_.store()));
  EXPECT_EQ(Stored().tiles + Stored().live_tiles, 0U);
}

TEST_F(CompactionTest, FollowsAHostsOwnPolicy) {
  host_.UsePolicy(std::make_shared<ByGraphPolicy>());
  Create();
  const auto cold = AttachOrCreate(host_.store(), GraphKind::kDirected, "cold");
  ASSERT_OK(cold->Write({}, Adding(RandomEdges(1, 256, 500))));
  Add(RandomEdges(2, 256, 500));
  ASSERT_OK(Compact(host_.store()));
  EXPECT_EQ(Stored().codecs, (std::set{Codec::kSnappy, Codec::kKtSeq}));

  EXPECT_TRUE(MatchesModel());
  Remove(model_.Edges());
  ASSERT_OK(Compact(host_.store()));
  EXPECT_EQ(Stored().codecs, std::set{Codec::kKtSeq});
}

TEST_F(CompactionTest, FindsAHostsPolicyInTheOptionsFileOnceItIsRegistered) {
  host_.UsePolicy(std::make_shared<ByGraphPolicy>());
  Create();
  Add(RandomEdges(2, 256, 500));
  Close();
  DatabaseOptions options;
  std::unique_ptr<Database> database;
  EXPECT_ERROR(Database::Open(options, host_.path(), &database), "test.ByGraphPolicy");
  options.read_only = true;
  ASSERT_OK(Database::Open(options, host_.path(), &database));
  EXPECT_TRUE(Matches(*AttachOrCreate(database->store()), model_));

  rocksdb::ObjectLibrary::Default()->AddFactory<CompressionPolicy>(
      ByGraphPolicy().Name(),
      [](const std::string&, std::unique_ptr<CompressionPolicy>* guard, std::string*) {
        *guard = std::make_unique<ByGraphPolicy>();
        return guard->get();
      });
  ASSERT_OK(Database::Open({}, host_.path(), &database));
  ASSERT_OK(Compact(database->store()));
  EXPECT_EQ(SurveyTiles(database->store()).codecs, std::set{Codec::kSnappy});
}

}  // namespace
}  // namespace tilegraph::test
