// The ways in which another instance can see a host's database.

#pragma once

#include <memory>
#include <string>

#include "tests/support/database/host.h"
#include "tests/support/files.h"

namespace tilegraph::test {

enum class CopyKind { kBackup, kCheckpoint, kFlushedCheckpoint, kReadOnly };

inline constexpr CopyKind kAllCopyKinds[] = {CopyKind::kBackup, CopyKind::kCheckpoint,
                                             CopyKind::kFlushedCheckpoint, CopyKind::kReadOnly};

std::string GetCopyKindName(CopyKind kind);

// One state of `host`, which other threads may be writing to, open for reading. Throws on an error.
class DatabaseCopy {
 public:
  DatabaseCopy(const Host& host, CopyKind kind);

  Store store() const { return database_->store(); }

 private:
  const TempDir directory_;
  std::unique_ptr<Database> database_;
};

}  // namespace tilegraph::test
