// Each fold writes one line to RocksDB's LOG, with its cause, sizes and duration.

#include <sstream>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/adapters/reads/read_fixture.h"
#include "tilegraph/counters.h"
#include "tilegraph/fold.h"
#include "tilegraph/repack.h"

namespace tilegraph::test {
namespace {

class FoldLogTest : public ReadFixture {
 protected:
  // Closes the host, and returns what follows the graph's name in each line.
  std::vector<std::string> ReadFoldLines() {
    constexpr std::string_view kPrefix = "tilegraph folded graph \"default\": ";
    Close();
    std::istringstream log(ReadFile(host_.path() + "/LOG"));
    std::vector<std::string> lines;
    for (std::string line; std::getline(log, line);) {
      const size_t offset = line.find(kPrefix);
      if (offset != std::string::npos) lines.push_back(line.substr(offset + kPrefix.size()));
    }
    return lines;
  }
};

TEST_F(FoldLogTest, NamesTheCauseOfEachFold) {
  OpenGraph();
  Load(RandomEdges(1, 300, 500));
  Add({{1, 1000}});
  ASSERT_OK(Compact(host_.store()));
  ASSERT_OK(Compact(host_.store()));  // It finds nothing to fold.
  ASSERT_OK(Repack(graph_.get(), SmallTiles()));
  Add(RandomEdges(2, 300, 2000));
  ASSERT_OK(FoldIfDue(graph_.get()));
  graph_ = AttachOrCreate(host_.store());  // With auto_fold.
  Add({{1, 1001}});
  MakeFoldDue(graph_.get());
  ASSERT_TRUE(AwaitFolds(*graph_, 5));

  using testing::StartsWith;
  EXPECT_THAT(ReadFoldLines(), testing::ElementsAre(StartsWith("cause=load epoch=1 "),
                                                    StartsWith("cause=Compact epoch=2 "),
                                                    StartsWith("cause=Repack epoch=3 "),
                                                    StartsWith("cause=FoldIfDue epoch=4 "),
                                                    StartsWith("cause=queries epoch=5 ")));
}

TEST_F(FoldLogTest, GivesTheSizesOfBothBasesAndTheDuration) {
  host_.db_options.info_log_level = rocksdb::INFO_LEVEL;
  OpenGraph();
  Load(RandomEdges(1, 300, 500));
  Add(RandomEdges(2, 300, 2000));
  const GraphCounters before = GetGraphCounters(*graph_);
  ASSERT_OK(FoldIfDue(graph_.get()));
  const GraphCounters after = GetGraphCounters(*graph_);
  EXPECT_THAT(ReadFoldLines().at(1),
              testing::MatchesRegex(fmt::format(
                  "cause=FoldIfDue epoch=2 live_bytes={} old_arcs={} old_bytes={} new_arcs={} "
                  "new_bytes={} seconds=[0-9]+\\.[0-9]+",
                  before.live_bytes, before.base_arcs, before.base_bytes, after.base_arcs,
                  after.base_bytes)));
}

}  // namespace
}  // namespace tilegraph::test
