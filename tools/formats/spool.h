// Keeps records until all are known: in memory while they are few, and then in a temporary file
// without a name.

#pragma once

#include <array>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tools/cli/errors.h"

namespace tilegraph::tools {

// A record is three strings, and belongs to one of any number of streams, which count from 0.
class Spool {
 public:
  using Record = std::array<std::string_view, 3>;
  using Visitor = std::function<Status(const Record&)>;

  Status Append(size_t stream, const Record& record);

  // Gives a stream's records in their order. Nothing may be appended meanwhile.
  Status Replay(size_t stream, const Visitor& visit) const;

 private:
  struct Extent {
    uint64_t offset;
    size_t bytes;
  };
  struct Stream {
    std::vector<Extent> spilled;
    std::string held;
  };

  Status Spill();

  std::vector<Stream> streams_;
  size_t held_bytes_ = 0;
  std::unique_ptr<FILE, int (*)(FILE*)> file_{nullptr, std::fclose};
  uint64_t file_bytes_ = 0;
};

}  // namespace tilegraph::tools
