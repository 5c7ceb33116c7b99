// Estimating and recompressing the database of a host whose code is not there.

#include <set>
#include <sstream>

#include <gmock/gmock.h>
#include <rocksdb/slice_transform.h>

#include "adapters/blocks/stand_ins.h"
#include "tests/adapters/blocks/block_fixture.h"

namespace tilegraph::test {
namespace {

struct Appending final : Named<rocksdb::AssociativeMergeOperator> {
  using Named::Named;
  bool Merge(const rocksdb::Slice& /*key*/, const rocksdb::Slice* old, const rocksdb::Slice& more,
             std::string* out, rocksdb::Logger* /*log*/) const override {
    *out = (old == nullptr ? "" : old->ToString()) + more.ToString();
    return true;
  }
};

struct Backwards final : Named<rocksdb::Comparator> {
  using Named::Named;
  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    return b.compare(a);
  }
  void FindShortestSeparator(std::string*, const rocksdb::Slice&) const override {}
  void FindShortSuccessor(std::string*) const override {}
};

struct FirstByte final : Named<rocksdb::SliceTransform> {
  using Named::Named;
  rocksdb::Slice Transform(const rocksdb::Slice& key) const override { return {key.data(), 1}; }
  bool InDomain(const rocksdb::Slice& key) const override { return !key.empty(); }
};

class Recompression : public BlockFixture {
 protected:
  rocksdb::Status RecompressWith(BlockCompression with, ProgressCallback progress = nullptr) {
    db_.reset();
    RecompressSummary summary;
    return Recompress(path(), {with, "", std::move(progress)}, &summary);
  }

  BlockEstimate Estimate() {
    db_.reset();
    const Contents before = Files("");
    std::vector<BlockEstimate> estimates;
    EXPECT_OK(EstimateBlockCompression(path(), nullptr, &estimates));
    EXPECT_TRUE(Files("") == before);
    return estimates.at(0);
  }

  void ExpectRefusal(const std::string& words) {
    db_.reset();
    const Contents before = Files("");
    EXPECT_ERROR(RecompressWith(BlockCompression::kTilegraph), words);
    EXPECT_TRUE(Files("") == before);
  }

  // The lines of the newest OPTIONS file, but for those about compression.
  std::set<std::string> OtherOptions() const {
    std::set<std::string> kept;
    std::istringstream lines(Files("OPTIONS").rbegin()->second);
    for (std::string line; std::getline(lines, line);) {
      if (line.find("compression") == line.npos && line.find("format_version") == line.npos)
        kept.insert(line);
    }
    return kept;
  }
};

TEST_F(Recompression, GoesInAndOutAndKeepsDataAndOptions) {
  Set("compression=kNoCompression;prefix_extractor=fixed:8;write_buffer_size=7654321;"
      "block_based_table_factory={format_version=5;filter_policy=bloomfilter:10}");
  options_.merge_operator = std::make_shared<Appending>("host.Appending");
  options_.compaction_filter_factory = std::make_shared<StandInFilterFactory>("host.Expiry");
  ASSERT_OK(Open());
  Fill("partitioned", 15000, 3);
  ASSERT_OK(db_->Put({}, expected_.begin()->first, expected_.begin()->second = "only in the WAL"));
  const std::set<std::string> others = OtherOptions();

  for (const BlockCompression with : {BlockCompression::kTilegraph, BlockCompression::kZstd,
                                      BlockCompression::kTilegraph, BlockCompression::kLz4}) {
    ASSERT_OK(RecompressWith(with));
    EXPECT_EQ(OtherOptions(), others);
    const BlockEstimate now = Estimate();
    EXPECT_THAT(now.compressions, testing::ElementsAre(std::array{
                                      "tilegraph", "ZSTD", "LZ4"}[static_cast<size_t>(with)]));
    EXPECT_EQ(now.manager, with == BlockCompression::kTilegraph ? "tilegraph" : "");
    if (with != BlockCompression::kTilegraph) {
      EXPECT_EQ(Files(".sst").begin()->second.find("tilegraph"), std::string::npos);
    }
  }
  ASSERT_OK(Open());
  ExpectContents();
}

TEST_F(Recompression, IsEstimatedWithinFifteenPercent) {
  for (const char* const layout : {"hashed", "interleaved", "json"}) {
    for (const char* const setting :
         {"", "target_file_size_base=131072;compaction_style=kCompactionStyleLevel"}) {
      SCOPED_TRACE(std::string(layout) + " " + setting);
      db_.reset();
      std::filesystem::remove_all(path());
      options_ = {};
      Set(std::string("create_if_missing=true;") + setting);
      ASSERT_OK(Open());
      Fill(layout, layout[0] == 'j' ? 5000 : 30000, 3);
      const BlockEstimate estimate = Estimate();
      EXPECT_EQ(static_cast<double>(estimate.sst_bytes), TableBytes());
      ASSERT_OK(RecompressWith(BlockCompression::kTilegraph));
      EXPECT_NEAR(static_cast<double>(estimate.tilegraph_bytes) / TableBytes(), 1, 0.15);
      ASSERT_OK(RecompressWith(BlockCompression::kZstd));
      EXPECT_NEAR(static_cast<double>(estimate.zstd_bytes) / TableBytes(), 1, 0.15);
    }
  }
}

TEST_F(Recompression, UsesTheZstdDictionarySizeThatIsSmallest) {
  struct Case {
    const char* layout;
    size_t edge_count, expected_size;
  };
  for (const auto& [layout, edge_count, expected_size] :
       {Case{"dense", 30000, 0}, Case{"prose", 5000, 128 << 10}}) {
    SCOPED_TRACE(layout);
    db_.reset();
    std::filesystem::remove_all(path());
    ASSERT_OK(Open());
    Fill(layout, edge_count);
    std::map<double, size_t> size_by_table_bytes;
    for (const size_t size : {0U, 128U << 10, 1U << 20}) {
      Set("compression=kZSTD;block_based_table_factory={block_size=16384};compression_opts={level="
          "9;max_dict_bytes=" +
          std::to_string(size) + ";zstd_max_train_bytes=" + (size == 0 ? "0}" : "16777216}"));
      ASSERT_OK(Open());
      CompactAll();
      db_.reset();
      size_by_table_bytes[TableBytes()] = size;
    }
    const auto [min_bytes, best_size] = *size_by_table_bytes.begin();
    ASSERT_EQ(best_size, expected_size);
    EXPECT_NEAR(static_cast<double>(Estimate().zstd_bytes) / min_bytes, 1, 0.05);
    ASSERT_OK(RecompressWith(BlockCompression::kZstd));
    EXPECT_NEAR(TableBytes() / min_bytes, 1, 0.01);
    EXPECT_THAT(Files("OPTIONS").rbegin()->second,
                testing::ContainsRegex("\n *compression_opts=[^\n]*max_dict_bytes=" +
                                       std::to_string(best_size) + "[;}]"));
  }
}

TEST_F(Recompression, ChoosesZstdDictionaryForKeysInTheWal) {
  ASSERT_OK(Open());
  for (const auto& [key, value] : LayOut("prose", SkewedArcs(500, 5000)))
    ASSERT_OK(db_->Put({}, key, value));
  ASSERT_OK(RecompressWith(BlockCompression::kZstd));
  EXPECT_THAT(Files("OPTIONS").rbegin()->second, testing::HasSubstr("max_dict_bytes=131072"));
}

TEST_F(Recompression, IsEstimatedWithoutKeysThatARangeDeletionCovers) {
  options_.merge_operator = std::make_shared<Appending>("host.Appending");
  options_.disable_auto_compactions = true;
  ASSERT_OK(Open());
  Fill("uuid", 30000, 2);
  ASSERT_OK(db_->Merge({}, "\x01", "operand"));
  ASSERT_OK(db_->DeleteRange({}, db_->DefaultColumnFamily(), "\x20", "\xe0"));
  ASSERT_OK(db_->Flush({}));
  const BlockEstimate estimate = Estimate();

  ASSERT_OK(ConfigureBlockCompression({}, &options_));
  ASSERT_OK(Open());
  CompactAll();
  db_.reset();
  EXPECT_NEAR(static_cast<double>(estimate.tilegraph_bytes) / TableBytes(), 1, 0.15);
}

TEST_F(Recompression, RefusesTheDatabaseOfAnEarlierRocksDb) {
  ASSERT_OK(Open());
  Fill("dense", 1000);
  db_.reset();
  auto [name, text] = *Files("OPTIONS").rbegin();
  const size_t offset = text.find("rocksdb_version=");
  WriteFile(path() + "/" + name,
            text.replace(offset, text.find('\n', offset) - offset, "rocksdb_version=9.11.2"));
  ExpectRefusal("rocksdb_version=9.11.2");
  EXPECT_GT(Estimate().tilegraph_bytes, 0);
}

TEST_F(Recompression, IsEstimatedWithoutTheHostsCode) {
  const Backwards backwards("host.Backwards");
  options_.comparator = &backwards;
  options_.merge_operator = std::make_shared<Appending>("host.Appending");
  ASSERT_OK(Open());
  Fill("uuid", 15000, 3);
  ASSERT_OK(db_->Merge({}, "key", "operand"));
  const BlockEstimate estimate = Estimate();
  EXPECT_THAT(estimate.fields, testing::ElementsAre("key id16,x056b6e6f7773,id16; value empty"));
  ExpectRefusal("comparator=host.Backwards");

  ASSERT_OK(ConfigureBlockCompression({}, &options_));
  ASSERT_OK(Open());
  CompactAll();
  db_.reset();
  EXPECT_NEAR(static_cast<double>(estimate.tilegraph_bytes) / TableBytes(), 1, 0.15);
}

TEST_F(Recompression, RefusesWhatItCannotKeep) {
  options_.merge_operator = std::make_shared<Appending>("host.Appending");
  ASSERT_OK(Open());
  RecompressSummary summary;
  EXPECT_ERROR(Recompress(path(), {}, &summary), "locked");
  EXPECT_ERROR(Recompress(folder_ / "absent", {}, &summary), "no database");
  ASSERT_OK(db_->Merge({}, "key", "operand"));
  ExpectRefusal("operands of the merge operator host.Appending");

  options_.prefix_extractor = std::make_shared<FirstByte>("host.FirstByte");
  ASSERT_OK(Open());
  ExpectRefusal("prefix_extractor=host.FirstByte");

  std::filesystem::remove_all(path());
  options_ = {};
  Set("create_if_missing=true;compaction_style=kCompactionStyleFIFO");
  ASSERT_OK(Open());
  ExpectRefusal("FIFO");
  for (const auto& [name, contents] : Files("OPTIONS"))
    std::filesystem::remove(path() + "/" + name);
  ExpectRefusal("no OPTIONS file");
}

TEST_F(Recompression, LosesNothingWhenCancelledOrKilled) {
  Set("target_file_size_base=65536");
  ASSERT_OK(Open());
  Fill("uuid", 40000, 2);
  EXPECT_ERROR(RecompressWith(BlockCompression::kTilegraph,
                              [](auto, auto, auto) { return rocksdb::Status::Aborted("enough"); }),
               "enough");
  for (const char* const seconds : {"0.03", "0.06", "0.1", "0.15", "0.25"}) {
    RunCommand(std::string("timeout -s KILL ") + seconds + " tilegraph recompress '" + path() +
               "' --with tilegraph");
    ASSERT_OK(rocksdb::DB::OpenForReadOnly(options_, path(), OpenInto(&db_)));
    ExpectContents();
  }
  ASSERT_OK(RecompressWith(BlockCompression::kTilegraph));
  EXPECT_THAT(Estimate().compressions, testing::ElementsAre("tilegraph"));
}

}  // namespace
}  // namespace tilegraph::test
