// The host in docs/examples.

#include "tests/support/checks.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/files.h"

namespace tilegraph::test {
namespace {

TEST(PropertyGraphExample, AnswersItsQueriesAndLeavesAReadableDatabase) {
  const TempDir dir;
  for (int run = 0; run < 2; ++run) {
    const CommandResult result = RunCommand("property_graph '" + dir / "db" + "'");
    EXPECT_EQ(result.exit_status, 0) << result.err;
    EXPECT_EQ(result.out,
              "Ben is a welder at Shipyard\n"
              "Cleo is an engineer at Shipyard\n"
              "Dev is a driver at Bakery\n"
              "Ben: At noon, then.\n"
              "Cleo: The ship is ready.\n");
  }
  GraphOptions options;
  options.name = "knows";
  std::unique_ptr<Graph> knows;
  ASSERT_OK(Graph::Open({}, options, dir / "db", &knows));
  EXPECT_EQ(EdgesOf(*knows), (std::vector<Edge>{{1, 2}, {1, 3}, {1, 4}, {2, 3}}));
  knows.reset();

  // The second run has replaced the messages of the first, which have the same edge keys.
  options.name = "wrote-to";
  std::unique_ptr<Graph> wrote_to;
  ASSERT_OK(Graph::Open({}, options, dir / "db", &wrote_to));
  EdgeTable messages;
  ASSERT_OK(wrote_to->GetEdges({}, 2, {}, &messages));
  ASSERT_EQ(messages.targets, (std::vector<VertexId>{1, 1}));
  EXPECT_EQ(messages.FindColumn("text")->GetBytes(0), "Lunch?");
}

}  // namespace
}  // namespace tilegraph::test
