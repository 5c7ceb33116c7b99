// Scratch folders, whole-file reads and writes, and shell commands.

#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tilegraph::test {

// A new empty folder, removed with all that it holds on destruction.
class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir();

  const std::filesystem::path& path() const { return path_; }
  std::string operator/(std::string_view name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

// These throw on failure, which fails the test.
std::string ReadFile(const std::string& path);
void WriteFile(const std::string& path, std::string_view contents);

struct CommandResult {
  int exit_status;  // 128 + the signal, if one ended it.
  std::string out;
  std::string err;
};

// Runs `command` in bash, with pipefail, no standard input and the build folder first in PATH.
CommandResult RunCommand(const std::string& command);

}  // namespace tilegraph::test
