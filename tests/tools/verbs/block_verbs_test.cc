// The verbs estimate and recompress, and the benchmark of block compression.

#include <gmock/gmock.h>

#include "plugin/rocksdb_versions.h"
#include "tests/tools/verbs/shell.h"

namespace tilegraph::test {
namespace {

using BlockVerbs = ShellTest;

// On a database of tiles, which has objects of its own in its OPTIONS file.
TEST_F(BlockVerbs, EstimateAndRecompressOrSayWhatTheyNeed) {
  Printed(
      "tilegraph generate rmat --vertices 900 --edges 9000 > in.txt; "
      "tilegraph import db in.txt; tilegraph add db 5000 1; tilegraph export db before.txt");
  const std::string bench =
      "tilegraph-bench in.txt --workloads blocks --layouts cozo,nebula --seconds 0.05";
  ExpectFailure("tilegraph recompress db", "--with", 2);
  ExpectFailure(bench + " --compressions xz", "expected some of tilegraph, zstd", 2);
  if (!TILEGRAPH_ROCKSDB_HAS_COMPRESSION_MANAGER) {
    ExpectFailure("tilegraph estimate db", "needs RocksDB 10.9");
    ExpectFailure("tilegraph recompress db --with zstd", "needs RocksDB 10.9");
    ExpectFailure(bench, "needs RocksDB 10.9");
    return;
  }
  ExpectFailure("tilegraph estimate absent", "no database");
  EXPECT_THAT(Printed("tilegraph estimate db"), testing::HasSubstr("best zstd"));
  EXPECT_THAT(Printed("tilegraph recompress db --with tilegraph"),
              testing::HasSubstr("cannot read them"));
  EXPECT_THAT(Printed("tilegraph estimate db --json"),
              testing::HasSubstr("\"compression_manager\": \"tilegraph\""));
  Printed(
      "tilegraph recompress db --with lz4; tilegraph verify db; tilegraph export db - | cmp - "
      "before.txt");
  EXPECT_THAT(Printed(bench),
              testing::ContainsRegex("blocks-nebula-compaction +tilegraph .*size_to_zstd=0"));
  // A dictionary does not pay for itself in a file this small.
  EXPECT_THAT(Printed(bench + " --compressions zstd,default-zstd"),
              testing::ContainsRegex(
                  "cozo-compaction +zstd [^\n]*dictionary_kib=0[^\n]*cpu_to_default_zstd="));
}

}  // namespace
}  // namespace tilegraph::test
