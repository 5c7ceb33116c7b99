// The calls in which RocksDB writes table files without validating the table options against the
// compression manager.

#include <gmock/gmock.h>
#include <rocksdb/sst_file_writer.h>
#include <rocksdb/table.h>

#include "tests/adapters/blocks/block_fixture.h"

#if TILEGRAPH_ROCKSDB_HAS_COMPRESSION_MANAGER

namespace tilegraph::test {
namespace {

// Runs each job in this process, with its own table factory.
class InProcessCompactionService final : public rocksdb::CompactionService {
 public:
  InProcessCompactionService(std::string path, std::shared_ptr<rocksdb::TableFactory> factory)
      : path_(std::move(path)) {
    worker_options_.table_factory = std::move(factory);
  }

  const char* Name() const override { return "InProcessCompactionService"; }

  rocksdb::CompactionServiceScheduleResponse Schedule(
      const rocksdb::CompactionServiceJobInfo& /*info*/, const std::string& input) override {
    input_ = input;
    return {std::to_string(++job_count), rocksdb::CompactionServiceJobStatus::kSuccess};
  }

  rocksdb::CompactionServiceJobStatus Wait(const std::string& job, std::string* result) override {
    EXPECT_OK(
        rocksdb::DB::OpenAndCompact(path_, path_ + "-job" + job, input_, result, worker_options_));
    return rocksdb::CompactionServiceJobStatus::kSuccess;
  }

  size_t job_count = 0;

 private:
  const std::string path_;
  rocksdb::CompactionServiceOptionsOverride worker_options_;
  std::string input_;
};

class UnvalidatedTableOptions : public BlockFixture,
                                public testing::WithParamInterface<const char*> {
 protected:
  void SetUp() override {
    BlockFixture::SetUp();
    ASSERT_OK(ConfigureBlockCompression({}, &options_));
    ASSERT_OK(rocksdb::GetOptionsFromString(rocksdb::ConfigOptions(), options_, GetOptionString(),
                                            &unsuitable_));
  }

  static std::string GetOptionString() {
    return std::string("block_based_table_factory={") + GetParam() + "}";
  }

  void ExpectReadableAndWritable() {
    ExpectContents();
    EXPECT_OK(db_->Put({}, "key", expected_["key"] = "value"));
    ASSERT_OK(Open());
    ExpectContents();
  }

  rocksdb::Options unsuitable_;
};

TEST_P(UnvalidatedTableOptions, InRemoteCompaction) {
  const auto service =
      std::make_shared<InProcessCompactionService>(path(), unsuitable_.table_factory);
  options_.compaction_service = service;
  ASSERT_OK(Open());
  Fill("uuid", 5000, 2);
  CompactAll();
  EXPECT_GT(service->job_count, 0);
  ExpectReadableAndWritable();
}

TEST_P(UnvalidatedTableOptions, InSetOptions) {
  ASSERT_OK(Open());
  ASSERT_OK(db_->SetOptions({{"block_based_table_factory", std::string("{") + GetParam() + "}"}}));
  Fill("uuid", 5000, 2);
  CompactAll();
  ExpectReadableAndWritable();
  std::string logs;
  for (const auto& [name, text] : Files("LOG")) logs += text;
  EXPECT_THAT(logs, testing::ContainsRegex(
                        "tilegraph blocks: (format_version=. is below 7|block_align=true)"));
}

TEST_P(UnvalidatedTableOptions, InSstFileWriter) {
  rocksdb::SstFileWriter writer({}, unsuitable_);
  ASSERT_OK(writer.Open(folder_ / "external.sst"));
  for (const auto& [key, value] : LayOut("uuid", SkewedArcs(500, 5000))) {
    ASSERT_OK(writer.Put(key, expected_[key] = value));
  }
  ASSERT_OK(writer.Finish());
  ASSERT_OK(Open());
  ASSERT_OK(db_->IngestExternalFile({folder_ / "external.sst"}, {}));
  ExpectReadableAndWritable();
}

TEST_P(UnvalidatedTableOptions, InRepair) {
  ASSERT_OK(Open());
  for (const auto& [key, value] : LayOut("uuid", SkewedArcs(500, 5000))) {
    ASSERT_OK(db_->Put({}, key, expected_[key] = value));
  }
  db_.reset();
  ASSERT_OK(rocksdb::RepairDB(path(), unsuitable_));
  ASSERT_OK(Open());
  ExpectReadableAndWritable();
}

INSTANTIATE_TEST_SUITE_P(Each, UnvalidatedTableOptions,
                         testing::Values("format_version=6",
                                         "format_version=2;verify_compression=true",
                                         "block_align=true"));

}  // namespace
}  // namespace tilegraph::test

#endif
