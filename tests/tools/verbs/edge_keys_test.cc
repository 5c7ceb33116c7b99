// repack --from-edge-keys and --to-edge-keys.

#include "tests/support/database/edge_keys.h"

#include <memory>
#include <sstream>

#include <rocksdb/db.h>

#include "plugin/rocksdb_versions.h"
#include "tests/support/checks.h"
#include "tests/tools/verbs/shell.h"

namespace tilegraph::test {
namespace {

class EdgeKeyVerbTest : public ShellTest {
 protected:
  // A database that RocksDB alone has made, with all keys still in its WAL.
  void MakeHost(const KeyValues& keys) const {
    rocksdb::Options options;
    options.create_if_missing = true;
    std::unique_ptr<rocksdb::DB> db;
    ASSERT_OK(rocksdb::DB::Open(options, folder_ / "host", OpenInto(&db)));
    for (const auto& [key, value] : keys) ASSERT_OK(db->Put({}, key, value));
  }

  // Fails unless RocksDB alone can open the whole database.
  KeyValues KeysIn(const std::string& name) const {
    std::unique_ptr<rocksdb::DB> db;
    EXPECT_OK(rocksdb::DB::Open({}, folder_ / name, OpenInto(&db)));
    if (db == nullptr) return {};
    return ContentsOf({db.get(), db->DefaultColumnFamily()});
  }

  const std::string migrate_ =
      "tilegraph repack host --from-edge-keys --key-format 0x45,source:1,target:2le ";
  const KeyValues mixed_{{"E\1\2\1", ""}, {"E\3\1\1", "weight"}, {"V\1", "name"}};
};

TEST_F(EdgeKeyVerbTest, GoesThereAndBackWithTheDefaultFormat) {
  EXPECT_EQ(Printed("printf '1 2\\n7 1\\n' | tilegraph import graph -; "
                    "tilegraph repack graph --to-edge-keys --to keys; "
                    "tilegraph repack keys --from-edge-keys --undirected --to again; "
                    "tilegraph export again"),
            "wrote 2 edge keys\nread 2 edge keys\n1 2\n1 7\n");
  EXPECT_EQ(KeysIn("keys").begin()->first, std::string("\0\0\0\0\0\0\0\1\0\0\0\0\0\0\0\2", 16));
}

TEST_F(EdgeKeyVerbTest, ARefusalShowsTheKeyAndLeavesNothing) {
  MakeHost(mixed_);
  ExpectFailure(migrate_ + "--to graph", "0x45030101 has a value of 6 bytes; check --key-format");
  EXPECT_FALSE(Exists("graph"));
  ExpectFailure(migrate_ + "--to-column-family tiles", "0x45030101");
  ExpectFailure(migrate_ + "--column-family edges --to graph", "no column family \"edges\"");
  EXPECT_EQ(KeysIn("host"), mixed_);
}

TEST_F(EdgeKeyVerbTest, TakesTheTopologyIntoTheHostsOwnDatabase) {
  MakeHost(mixed_);
  EXPECT_EQ(Printed(migrate_ + "--topology-only --to-column-family tiles; tilegraph export host"),
            "read 2 edge keys; left out 1 value and 1 other key\n1 258\n3 257\n");
}

TEST_F(EdgeKeyVerbTest, KeptKeysSurviveRepacksAndComeBack) {
  MakeHost(mixed_);
  const std::string files = Printed("cksum host/*");
  Printed(migrate_ +
          "--keep-other-keys --out-only --to graph; tilegraph repack graph; "
          "tilegraph repack graph --to copy; tilegraph verify copy; "
          "tilegraph repack copy --to-edge-keys --to back");
  EXPECT_EQ(KeysIn("back"), mixed_);
  EXPECT_EQ(Printed("cksum host/*"), files);
}

// The edge-key wrapper of release 2.0 wrote this database on RocksDB 7.8.3, and the process exited
// without closing it. Its column families "out" (source first) and "in" (target first) got the same
// writes: one part folded, one flushed and one in the WAL alone. Each part has edges, values and
// other keys, and the later two also overwrite, delete and range-delete earlier ones. The listing
// has the keys and values that the wrapper's iterator then returned, in hex.
class WrappedDatabaseTest : public EdgeKeyVerbTest {
 protected:
  WrappedDatabaseTest() {
    const std::string golden = TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/version2-wrapped";
    std::filesystem::copy(golden, folder_ / "host");
    std::istringstream listing(ReadFile(golden + ".txt"));
    for (std::string key, value; listing >> key >> value;) {
      expected_[DecodeHex(key)] = DecodeHex(value);
    }
  }

  static std::string DecodeHex(const std::string& text) {
    std::string bytes;
    EXPECT_TRUE(rocksdb::Slice(text.substr(2)).DecodeHex(&bytes)) << text;
    return bytes;
  }

  KeyValues ExportKeys(const std::string& column_family) const {
    Printed("tilegraph repack host --to-edge-keys --column-family " + column_family + " --to " +
            column_family);
    return KeysIn(column_family);
  }

  KeyValues expected_;
};

TEST_F(WrappedDatabaseTest, ExportsEveryKeyAndValue) {
  ASSERT_EQ(expected_.size(), 137U);
  EXPECT_EQ(ExportKeys("out"), expected_);
  EXPECT_EQ(ExportKeys("in"), expected_);
}

TEST_F(WrappedDatabaseTest, ExportsEveryKeyAndValueAfterAFold) {
  for (const std::string name : {"out", "in"}) {
    Printed("tilegraph compact host --column-family " + name);
    Printed("tilegraph verify host --column-family " + name);
    EXPECT_EQ(ExportKeys(name), expected_);
  }
}

TEST_F(WrappedDatabaseTest, ExportsIntoANewColumnFamilyOfTheSameDatabase) {
  Printed("tilegraph repack host --to-edge-keys --column-family out --to-column-family plain");
  DatabaseOptions options;
  options.plain_keys = true;
  for (const auto& [name, expected] :
       {std::pair{"plain", expected_}, {"default", {{"host key", "host value"}}}}) {
    options.column_family = name;
    std::unique_ptr<Database> database;
    ASSERT_OK(Database::Open(options, folder_ / "host", &database));
    EXPECT_EQ(ContentsOf({database->store().db, database->store().column_family}), expected);
  }
}

TEST_F(EdgeKeyVerbTest, WrongUsageIsNamed) {
  ExpectFailure(migrate_, "give --to", 2);
  ExpectFailure(migrate_ + "--to graph --to-edge-keys", "exclude each other", 2);
  ExpectFailure(migrate_ + "--to graph --dry-run", "--dry-run", 2);
  ExpectFailure("tilegraph repack host --topology-only", "need --from-edge-keys", 2);
  ExpectFailure("tilegraph repack host --from-edge-keys --key-format source:8", "no target", 2);
}

}  // namespace
}  // namespace tilegraph::test
