#include "tools/bench/command.h"
#include "tools/cli/program.h"

int main(int argc, char** argv) {
  return tilegraph::tools::RunVerb("tilegraph-bench", tilegraph::bench::NewBenchCommand().get(),
                                   {argv + 1, argv + argc});
}
