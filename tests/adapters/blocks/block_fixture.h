// A host's database of plain keys, for the tests of block compression.

#pragma once

#include <map>

#include <rocksdb/convenience.h>
#include <rocksdb/db.h>

#include "plugin/rocksdb_versions.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/sample_stores.h"
#include "tilegraph/block_compression.h"

namespace tilegraph::test {

class BlockFixture : public testing::Test {
 protected:
  using Contents = std::map<std::string, std::string>;

  void SetUp() override {
    if (!TILEGRAPH_ROCKSDB_HAS_COMPRESSION_MANAGER) GTEST_SKIP() << "needs RocksDB 10.9";
    options_.create_if_missing = true;
  }

  std::string path() const { return folder_ / "db"; }

  void Set(const std::string& text) {
    ASSERT_OK(rocksdb::GetOptionsFromString(rocksdb::ConfigOptions(), rocksdb::Options(options_),
                                            text, &options_));
  }

  rocksdb::Status Open() {
    db_.reset();
    return rocksdb::DB::Open(options_, path(), OpenInto(&db_));
  }

  // In `flushes` overlapping files.
  void Fill(std::string_view layout, size_t edges = 15000, size_t flushes = 1) {
    const std::vector<KeyValue> entries = LayOut(layout, SkewedArcs(edges / 10, edges));
    rocksdb::WriteOptions unlogged;
    unlogged.disableWAL = true;
    for (size_t flush = 0; flush < flushes; ++flush) {
      for (size_t i = flush; i < entries.size(); i += flushes) {
        ASSERT_OK(db_->Put(unlogged, entries[i].key, entries[i].value));
        expected_[entries[i].key] = entries[i].value;
      }
      ASSERT_OK(db_->Flush({}));
    }
  }

  void CompactAll() {
    rocksdb::CompactRangeOptions range;
    range.bottommost_level_compaction = rocksdb::BottommostLevelCompaction::kForceOptimized;
    ASSERT_OK(db_->CompactRange(range, nullptr, nullptr));
  }

  void ExpectContents() const {
    rocksdb::ReadOptions read;
    read.total_order_seek = true;
    const std::unique_ptr<rocksdb::Iterator> entry(db_->NewIterator(read));
    Contents found;
    for (entry->SeekToFirst(); entry->Valid(); entry->Next()) {
      found[entry->key().ToString()] = entry->value().ToString();
    }
    EXPECT_OK(entry->status());
    EXPECT_TRUE(found == expected_);
    for (size_t turn = 0; const auto& [key, value] : expected_) {
      std::string got;
      ASSERT_TRUE(turn++ % 97 != 0 || (db_->Get({}, key, &got).ok() && got == value));
    }
  }

  // The contents of the database's files whose names hold `part`, by name.
  Contents Files(std::string_view part) const {
    Contents files;
    for (const auto& file : std::filesystem::directory_iterator(path())) {
      const std::string name = file.path().filename();
      if (name.find(part) != std::string::npos) files[name] = ReadFile(file.path());
    }
    return files;
  }

  double TableBytes() const {
    double bytes = 0;
    for (const auto& [name, contents] : Files(".sst"))
      bytes += static_cast<double>(contents.size());
    return bytes;
  }

  TempDir folder_;
  rocksdb::Options options_;
  std::unique_ptr<rocksdb::DB> db_;
  Contents expected_;
};

}  // namespace tilegraph::test
