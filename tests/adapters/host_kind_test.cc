#include "adapters/graph/host_kind.h"

#include "tests/support/checks.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/database/host.h"
#include "tests/support/files.h"

namespace tilegraph::test {
namespace {

class HostKindTest : public testing::Test {
 protected:
  // Expects the same answer through a layer of the host's own, and no write.
  HostKind KindOf(HostMode mode) {
    Require(host_.Open(mode));
    const rocksdb::SequenceNumber before = host_.db()->GetLatestSequenceNumber();
    const HostKind kind = HostKind::Of(host_.store());
    rocksdb::StackableDB layer(std::shared_ptr<rocksdb::DB>(host_.db(), [](rocksdb::DB*) {}));
    const HostKind layered = HostKind::Of({&layer, host_.store().column_family});
    EXPECT_EQ(layered.pessimistic, kind.pessimistic);
    EXPECT_EQ(layered.optimistic, kind.optimistic);
    EXPECT_EQ(layered.read_only, kind.read_only);
    EXPECT_EQ(host_.db()->GetLatestSequenceNumber(), before);
    return kind;
  }

  TempDir dir_;
  Host host_{dir_ / "db"};
};

TEST_F(HostKindTest, KnowsPlainReadOnlyAndSecondaryDatabases) {
  host_.db_options.allow_2pc = true;
  host_.db_options.row_cache = rocksdb::NewLRUCache(1 << 20);  // It refuses DeleteRange(), too.
  for (const HostMode mode : {HostMode::kPlain, HostMode::kReadOnly, HostMode::kSecondary}) {
    const HostKind kind = KindOf(mode);
    EXPECT_FALSE(kind.has_transactions());
    EXPECT_FALSE(kind.writes_before_commit);
    EXPECT_EQ(kind.read_only, mode != HostMode::kPlain);
    EXPECT_EQ(kind.secondary, mode == HostMode::kSecondary);
  }
}

// Refuses what RocksDB's transaction layers refuse, and in the same words.
class RangelessDb final : public rocksdb::StackableDB {
 public:
  explicit RangelessDb(rocksdb::DB* below)
      : StackableDB(std::shared_ptr<rocksdb::DB>(below, [](rocksdb::DB*) {})) {}

  using StackableDB::DeleteRange;
  rocksdb::Status DeleteRange(const rocksdb::WriteOptions&, rocksdb::ColumnFamilyHandle*,
                              const rocksdb::Slice&, const rocksdb::Slice&) override {
    return rocksdb::Status::NotSupported();
  }
  rocksdb::Status Write(const rocksdb::WriteOptions& options, rocksdb::WriteBatch* batch) override {
    return checks_batches && batch->HasDeleteRange() ? rocksdb::Status::NotSupported()
                                                     : db_->Write(options, batch);
  }

  bool checks_batches = false;
};

TEST_F(HostKindTest, TakesNoLayerOfTheHostsForATransactionDatabase) {
  host_.db_options.allow_2pc = true;
  Require(host_.Open());
  RangelessDb layer(host_.db());
  for (const bool checks_batches : {false, true}) {
    layer.checks_batches = checks_batches;
    EXPECT_FALSE(HostKind::Of({&layer, host_.store().column_family}).has_transactions());
  }
}

TEST_F(HostKindTest, KnowsAnOptimisticTransactionDatabase) {
  const HostKind kind = KindOf(HostMode::kOptimistic);
  EXPECT_EQ(kind.optimistic, host_.db());
  EXPECT_EQ(kind.pessimistic, nullptr);
  EXPECT_FALSE(kind.read_only || kind.writes_before_commit);
}

TEST_F(HostKindTest, KnowsATransactionDatabaseUnderEachWritePolicy) {
  for (const auto policy :
       {rocksdb::WRITE_COMMITTED, rocksdb::WRITE_PREPARED, rocksdb::WRITE_UNPREPARED}) {
    for (const bool skips_locks : {false, true}) {
      host_.transaction_options.write_policy = policy;
      host_.transaction_options.skip_concurrency_control = skips_locks;
      const HostKind kind = KindOf(HostMode::kPessimistic);
      EXPECT_EQ(kind.pessimistic, host_.db());
      EXPECT_EQ(kind.optimistic, nullptr);
      EXPECT_EQ(kind.writes_before_commit, policy != rocksdb::WRITE_COMMITTED);
      EXPECT_FALSE(kind.read_only);
    }
  }
}

}  // namespace
}  // namespace tilegraph::test
