#include <rocksdb/utilities/options_util.h>

#include "adapters/blocks/recompress.h"
#include "plugin/rocksdb_versions.h"
#include "tests/safety/harness/job.h"
#include "tests/support/database/edge_keys.h"
#include "tests/support/database/graph_fixture.h"
#include "tests/support/sample_stores.h"
#include "tilegraph/plugin.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

// Takes a database of two column families into block compression, and out again.
class RecompressJob final : public Job {
 public:
  explicit RecompressJob(uint64_t seed)
      : way_out_(seed % 2 == 0 ? BlockCompression::kZstd : BlockCompression::kLz4),
        entries_(LayOut(GraphLayouts()[seed / 2 % GraphLayouts().size()], SkewedArcs(100, 600))) {}

  size_t steps() const override { return 2; }

  // Each column family gets two table files that overlap, and keys that only the WAL has.
  void Prepare(const std::string& path) const override {
    Host host(path);
    host.graph_options = {};
    Require(host.Open());
    for (size_t third = 0; third < 3; ++third) {
      if (third > 0) Require(host.db()->Flush({}, Families(host)));
      for (size_t i = third; i < entries_.size(); i += 3) {
        Require(host.db()->Put({}, Families(host)[i % 2], entries_[i].key, entries_[i].value));
      }
    }
  }

  Status Run(const std::string& path, rocksdb::Env* env,
             const std::function<void()>& done) const override {
    for (size_t step = 0; step < steps(); ++step) {
      TILEGRAPH_RETURN_IF_ERROR(Take(step, path, env));
      done();
    }
    return Status::OK();
  }

  // Nothing is lost, and another call finishes the work.
  void Check(const std::string& path, const Ending& ending) const override {
    if (ending.done < steps()) {
      ExpectEntries(path, /*ours=*/std::nullopt);
      ASSERT_OK(Take(ending.done, path, rocksdb::Env::Default()));
    }
    ExpectEntries(path, /*ours=*/ending.done == 0);
  }

 private:
  static std::vector<rocksdb::ColumnFamilyHandle*> Families(const Host& host) {
    return {host.db()->DefaultColumnFamily(), host.store().column_family};
  }

  Status Take(size_t step, const std::string& path, rocksdb::Env* env) const {
    RecompressOptions options;
    if (step > 0) options.with = way_out_;
    RecompressSummary summary;
    return RecompressIn(env, path, options, &summary);
  }

  // Reads the database as a host that goes by its OPTIONS file. `ours` says whether all table files
  // have block compression, or none.
  void ExpectEntries(const std::string& path, std::optional<bool> ours) const {
    RegisterPlugin();
    Host host(path);
    std::vector<rocksdb::ColumnFamilyDescriptor> stored;
    ASSERT_OK(LoadLatestOptions(rocksdb::ConfigOptions(), path, &host.db_options, &stored));
    host.property_options = stored.at(0).options;
    host.graph_options = stored.at(1).options;
    ASSERT_OK(host.Open(HostMode::kReadOnly));
    for (size_t half = 0; rocksdb::ColumnFamilyHandle* const family : Families(host)) {
      KeyValues wanted;
      for (size_t i = half++; i < entries_.size(); i += 2) {
        wanted[entries_[i].key] = entries_[i].value;
      }
      EXPECT_TRUE(ContentsOf({host.db(), family}) == wanted);
      if (!ours) continue;
      rocksdb::TablePropertiesCollection tables;
      ASSERT_OK(host.db()->GetPropertiesOfAllTables(family, &tables));
      for (const auto& [file, table] : tables) {
        EXPECT_EQ(table->compression_name.starts_with("tilegraph"), *ours) << file;
      }
    }
  }

  const BlockCompression way_out_;
  const std::vector<KeyValue> entries_;
};

}  // namespace

std::unique_ptr<Job> NewRecompressJob(uint64_t seed) {
  if (!TILEGRAPH_ROCKSDB_HAS_COMPRESSION_MANAGER) return nullptr;
  return std::make_unique<RecompressJob>(seed);
}

}  // namespace tilegraph::test
