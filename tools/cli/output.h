// Buffered output to standard output, or to a file that appears whole or not at all.

#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "tilegraph/types.h"
#include "tools/cli/compressor.h"
#include "tools/cli/errors.h"

namespace tilegraph::tools {

// After a failed write, further writes do nothing, and status() and Commit() give the error.
class Output {
 public:
  // Writes to standard output until Open() is called.
  Output() = default;
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  // Drops a file that was not committed.
  ~Output();

  // Call it before the first write. "-" is standard output. A regular file is written aside, and
  // takes the place of `path` in Commit(); a device or pipe is written directly.
  Status Open(const std::string& path);

  // Likewise before the first write. `extension` is as in Compressor::Start().
  Status Compress(std::string_view extension);

  void Write(std::string_view bytes);

  template <typename... Args>
  void Print(fmt::format_string<Args...> format, Args&&... args) {
    Write(fmt::format(format, std::forward<Args>(args)...));
  }

  // One line for each edge.
  void WriteEdges(std::span<const Edge> edges, char delimiter = ' ');

  bool is_terminal() const;
  const Status& status() const { return status_; }

  Status Flush();
  Status Commit();

 private:
  Status OpenAside(const std::string& path);
  Status WriteBuffer(bool is_last);
  Status MoveIntoPlace();
  Status WriteError() const;

  int descriptor_ = 1;
  bool owns_descriptor_ = false;
  std::string name_ = "standard output";
  std::string final_path_;      // Empty unless written aside.
  std::string temporary_path_;  // Empty while the file has no name.
  std::string buffer_;
  std::unique_ptr<Compressor> compressor_;
  Status status_;
};

}  // namespace tilegraph::tools
