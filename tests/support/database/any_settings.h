// The RocksDB settings that a host may have, for tests to run under.

#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "tests/support/database/host.h"

namespace tilegraph::test {

struct HostSetting {
  std::string name;  // Starts with "transactions:" if it is one of TransactionDBOptions.
  std::function<rocksdb::Status(Host*)> apply;  // Fails in a release that lacks the setting.
};

// Every switch of the linked RocksDB turned over, and other values of its other fields. Left out
// are those that tilegraph refuses, and those under which RocksDB itself forgets writes.
const std::vector<HostSetting>& HostSettings();

// Whether RocksDB itself opens and takes writes under all of `settings`.
bool RocksDbAccepts(const std::vector<const HostSetting*>& settings, HostMode mode);

// Gives a host that was never opened a random choice of settings that RocksDB accepts together in
// `mode`. Returns their names.
std::string DrawHostSettings(uint64_t seed, HostMode mode, Host* host);

}  // namespace tilegraph::test
