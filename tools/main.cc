#include "tools/cli/program.h"
#include "tools/verbs/verbs.h"

int main(int argc, char** argv) {
  return tilegraph::tools::RunProgram(tilegraph::tools::AllVerbs(), {argv + 1, argv + argc});
}
