// Runs the real program from a shell, in a folder of its own.

#pragma once

#include <string>

#include <gtest/gtest.h>

#include "tests/support/files.h"

namespace tilegraph::test {

class ShellTest : public testing::Test {
 protected:
  // Stops at the first command that fails.
  CommandResult Shell(const std::string& commands) const {
    return RunCommand("set -e; cd '" + folder_.path().string() + "'; " + commands);
  }

  // The standard output of commands that must succeed.
  std::string Printed(const std::string& commands) const {
    const CommandResult result = Shell(commands);
    EXPECT_EQ(result.exit_status, 0) << commands << '\n' << result.err;
    return result.out;
  }

  void ExpectFailure(const std::string& commands, const std::string& words, int status = 1) const {
    const CommandResult result = Shell(commands);
    EXPECT_EQ(result.exit_status, status) << commands << '\n' << result.err;
    EXPECT_NE(result.err.find(words), std::string::npos) << commands << '\n' << result.err;
    EXPECT_EQ(result.out, "") << commands;
  }

  bool Exists(const std::string& name) const { return std::filesystem::exists(folder_ / name); }

  TempDir folder_;
};

}  // namespace tilegraph::test
