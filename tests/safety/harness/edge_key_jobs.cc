#include <random>

#include "adapters/edge_keys/migration.h"
#include "tests/safety/harness/job.h"
#include "tests/support/database/edge_keys.h"
#include "tests/support/database/graph_fixture.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

std::string AnyEdgeKey(std::mt19937_64* random) {
  const auto any = [random] { return (*random)() % 40 * 1001; };
  return EdgeKey({any(), any()});
}

// Mostly bare edges, but also edges with a value, and keys among them that are no edges.
std::pair<std::string, std::string> AnyEntry(std::mt19937_64* random) {
  const uint64_t sort = (*random)() % 16;
  return {AnyEdgeKey(random) + (sort == 0 ? "!" : ""),
          std::string(sort < 2 ? 1 + sort * 900 : 0, 'v')};
}

KeyValues AnyEntries(size_t count, std::mt19937_64* random) {
  KeyValues entries;
  while (count-- > 0) entries.insert(AnyEntry(random));
  return entries;
}

// The host's own keys are in its default column family, and the graph is in the other.
class EdgeKeyHost : public Host {
 public:
  explicit EdgeKeyHost(const std::string& path, rocksdb::Env* env = rocksdb::Env::Default())
      : Host(path) {
    db_options.env = env;
    // So small that a job is flushed in several parts.
    property_options.write_buffer_size = graph_options.write_buffer_size = 64 << 10;
    graph_options.level0_file_num_compaction_trigger = 2;
  }

  EdgeKeyFamily plain() const { return {db(), db()->DefaultColumnFamily()}; }

  Status Migrate() const {
    FromEdgeKeysOptions options;
    options.other_keys = OtherKeys::kKeep;
    options.load = SmallTiles();
    return FromEdgeKeys(plain(), store(), options, nullptr);
  }

  // These throw on an error.
  void Fill(const KeyValues& entries) const {
    for (const auto& [key, value] : entries) Require(db()->Put({}, key, value));
  }

  // Verifies the graph, and returns the keys that it exports to a scratch database.
  KeyValues ExportKeys() const {
    std::unique_ptr<Graph> graph;
    Require(Graph::Attach(store(), {}, &graph));
    VerifyReport report;
    Require(VerifyGraph(*graph, {}, &report));
    const TempDir directory;
    EdgeKeyHost target(directory / "db");
    Require(target.Open());
    Require(ToEdgeKeys(*graph, target.plain(), {}, nullptr));
    return ContentsOf(target.plain());
  }
};

class MigrationJob : public Job {
 public:
  explicit MigrationJob(uint64_t seed) : keeps_wal_(seed % 2 == 0) {
    std::mt19937_64 random(seed);
    entries_ = AnyEntries(1 + random() % 3000, &random);
  }

  size_t steps() const override { return 1; }

  Status Run(const std::string& path, rocksdb::Env* env,
             const std::function<void()>& done) const override {
    EdgeKeyHost host(path, env);
    host.db_options.WAL_size_limit_MB = keeps_wal_ ? 100 : 0;
    TILEGRAPH_RETURN_IF_ERROR(host.Open());
    TILEGRAPH_RETURN_IF_ERROR(Migrate(host));
    done();
    return host.Close();
  }

 protected:
  virtual Status Migrate(const EdgeKeyHost& host) const = 0;

  const bool keeps_wal_;  // Only then does a migration write to the WAL.
  KeyValues entries_;
};

class FromEdgeKeysJob final : public MigrationJob {
 public:
  using MigrationJob::MigrationJob;

  void Prepare(const std::string& path) const override {
    EdgeKeyHost host(path);
    Require(host.Open());
    host.Fill(entries_);
  }

  // The graph is whole or absent. If it is absent, no key of it gets into the next one.
  void Check(const std::string& path, const Ending& ending) const override {
    EdgeKeyHost host(path);
    ASSERT_OK(host.Open());
    ASSERT_TRUE(ContentsOf(host.plain()) == entries_) << "the source has changed";
    KeyValues wanted = entries_;
    if (std::unique_ptr<Graph> graph; Graph::Attach(host.store(), {}, &graph).IsNotFound()) {
      ASSERT_EQ(ending.done, 0U) << "the graph is lost";
      std::erase_if(wanted, [&, turn = 0](const auto& entry) mutable {
        if (++turn % 2 != 0) return false;
        Require(host.db()->Delete({}, entry.first));
        return true;
      });
      ASSERT_OK(host.Migrate());
    }
    EXPECT_TRUE(host.ExportKeys() == wanted);
  }

 private:
  Status Migrate(const EdgeKeyHost& host) const override { return host.Migrate(); }
};

class ToEdgeKeysJob final : public MigrationJob {
 public:
  using MigrationJob::MigrationJob;

  void Prepare(const std::string& path) const override {
    EdgeKeyHost host(path);
    Require(host.Open());
    host.Fill(entries_);
    Require(host.Migrate());
    Require(Empty(host));
  }

  // The target holds all the keys, or none, or some of them and the key that says so.
  void Check(const std::string& path, const Ending& ending) const override {
    EdgeKeyHost host(path);
    ASSERT_OK(host.Open());
    ASSERT_TRUE(host.ExportKeys() == entries_) << "the source has changed";
    if (ending.done == 0) {
      const KeyValues keys = ContentsOf(host.plain());
      if (keys.empty() || keys.contains(std::string(edge_keys::kIncompleteExportKey))) {
        ASSERT_OK(Migrate(host));
      }
    }
    EXPECT_TRUE(ContentsOf(host.plain()) == entries_);
  }

 private:
  // Avoids DeleteRange: Debian's RocksDB 7.8 has assertions on, and two of them can fail if the
  // disk fails after a range deletion.
  static Status Empty(const EdgeKeyHost& host) {
    rocksdb::WriteBatch batch;
    for (const auto& [key, value] : ContentsOf(host.plain())) Require(batch.Delete(key));
    return host.db()->Write({}, &batch);
  }

  Status Migrate(const EdgeKeyHost& host) const override {
    std::unique_ptr<Graph> graph;
    TILEGRAPH_RETURN_IF_ERROR(Graph::Attach(host.store(), {}, &graph));
    return ToEdgeKeys(*graph, host.plain(), {}, nullptr);
  }
};

}  // namespace

std::unique_ptr<Job> NewFromEdgeKeysJob(uint64_t seed) {
  return std::make_unique<FromEdgeKeysJob>(seed);
}

std::unique_ptr<Job> NewToEdgeKeysJob(uint64_t seed) {
  return std::make_unique<ToEdgeKeysJob>(seed);
}

}  // namespace tilegraph::test
