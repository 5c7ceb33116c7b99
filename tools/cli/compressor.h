// Compresses a stream of bytes, through libarchive.

#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "tools/cli/errors.h"

struct archive;

namespace tilegraph::tools {

class Compressor {
 public:
  // `extension` is gz, bz2, xz or zst.
  Status Start(std::string_view extension);

  // Replaces `bytes` with as much of their compressed form as is ready.
  Status Compress(std::string* bytes, bool is_last);

 private:
  Status Failure() const;

  std::string ready_;  // Outlives `archive_`, which may write as it goes.
  std::shared_ptr<archive> archive_;
};

}  // namespace tilegraph::tools
