#include "tests/support/files.h"

#include <sys/statvfs.h>
#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include <fmt/core.h>

namespace tilegraph::test {
namespace {

// RocksDB syncs often, which on a disk takes most of a test's time.
std::filesystem::path ScratchRoot() {
  constexpr const char* kMemory = "/dev/shm";
  constexpr uint64_t kNeededBytes = uint64_t{2} << 30;
  struct statvfs memory {};
  const bool usable = std::getenv("TMPDIR") == nullptr && statvfs(kMemory, &memory) == 0 &&
                      (memory.f_flag & (ST_RDONLY | ST_NOEXEC)) == 0 &&
                      memory.f_bavail * memory.f_frsize >= kNeededBytes;
  return usable ? kMemory : std::filesystem::temp_directory_path();
}

}  // namespace

TempDir::TempDir() {
  std::string pattern = ScratchRoot() / "tilegraph-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot create " + pattern);
  path_ = pattern;
}

TempDir::~TempDir() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string ReadFile(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

void WriteFile(const std::string& path, std::string_view contents) {
  std::ofstream file(path, std::ios::binary);
  if (!(file << contents << std::flush)) throw std::runtime_error("cannot write " + path);
}

CommandResult RunCommand(const std::string& command) {
  const TempDir dir;
  WriteFile(dir / "script", fmt::format("PATH='{}':$PATH\n{}\n", TILEGRAPH_BINARY_DIR, command));
  const int status =
      std::system(fmt::format("bash -o pipefail '{0}/script' </dev/null >'{0}/out' 2>'{0}/err'",
                              dir.path().string())
                      .c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), ReadFile(dir / "out"),
          ReadFile(dir / "err")};
}

}  // namespace tilegraph::test
