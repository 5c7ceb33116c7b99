// The process that crash_test.cc kills. It prints a byte for each step that is done. Unless NTH is
// 0, it kills itself just before its nth change to the disk, and otherwise at the end.
//
//   doomed_writer DB NTH SEED history STEPS KIND    KIND is the stored graph's number, or -1
//   doomed_writer DB NTH STYLE fold 0 KIND          STYLE is the number of a FoldStyle
//   doomed_writer DB NTH SEED JOB                   JOB is a name in kJobKinds

#include <csignal>
#include <iostream>

#include "tests/safety/harness/faulty_disk.h"
#include "tests/safety/harness/history.h"
#include "tests/safety/harness/job.h"

namespace tilegraph::test {
namespace {

rocksdb::Status Work(const std::vector<std::string>& arguments) {
  const std::string& path = arguments.at(0);
  const uint64_t seed = std::stoull(arguments.at(2));
  const std::string& work = arguments.at(3);
  const FaultyDisk disk([left = std::stoull(arguments.at(1))](DiskCall call) mutable {
    if (call != DiskCall::kRead && --left == 0) std::raise(SIGKILL);
    return rocksdb::IOStatus::OK();
  });
  const auto done = [] { std::cout << '.' << std::flush; };
  for (const JobKind& job : kJobKinds) {
    if (job.name == work) return job.make(seed)->Run(path, disk.env(), done);
  }
  HostState start;  // The steps do not depend on its edges.
  if (const int kind = std::stoi(arguments.at(5)); kind >= 0) {
    start.kind = static_cast<GraphKind>(kind);
  }
  const History history = work == "fold"
                              ? History::OfAFold(static_cast<FoldStyle>(seed), start)
                              : History::Random(seed, std::stoull(arguments.at(4)), start);
  return history.Run(path, disk.env(), done);
}

}  // namespace
}  // namespace tilegraph::test

int main(int argc, char** argv) try {
  const rocksdb::Status status = tilegraph::test::Work({argv + 1, argv + argc});
  if (status.ok()) std::raise(SIGKILL);
  std::cerr << status.ToString() << '\n';
  return 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
