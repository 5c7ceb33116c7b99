// Run by the build. Writes each program's man page and bash completion into the current folder.

#include "tools/bench/command.h"
#include "tools/package/manuals.h"
#include "tools/verbs/verbs.h"

namespace tilegraph::tools {
namespace {

Status WriteText(const std::string& path, const std::string& text) {
  Output file;
  RETURN_IF_FAILED(file.Open(path));
  file.Write(text);
  return file.Commit();
}

Status WriteManuals(const ProgramSyntax& program, const std::string& see_also) {
  RETURN_IF_FAILED(WriteText(program.own.name + ".1", ManPage(program, see_also)));
  return WriteText(program.own.name + ".bash", BashCompletion(program));
}

Status WriteAllManuals() {
  ProgramSyntax tool;
  tool.own.name = "tilegraph";
  tool.own.summary = "Keep graphs in RocksDB as compressed tiles of their adjacency matrix";
  tool.own.details =
      "DB is the folder of a RocksDB database, and - is standard input or output. Results go to "
      "standard output, progress and notices to standard error.";
  tool.own.examples = {"tilegraph import graph.db edges.txt", "tilegraph neighbors graph.db 42"};
  for (const auto& verb : AllVerbs()) verb->Declare(&tool.verbs.emplace_back());
  RETURN_IF_FAILED(WriteManuals(tool, "tilegraph-bench"));

  ProgramSyntax benchmark;
  bench::NewBenchCommand()->Declare(&benchmark.own);
  return WriteManuals(benchmark, "tilegraph");
}

}  // namespace
}  // namespace tilegraph::tools

int main() {
  const rocksdb::Status status = tilegraph::tools::WriteAllManuals();
  if (!status.ok()) tilegraph::tools::Notice(status.ToString());
  return status.ok() ? 0 : 1;
}
