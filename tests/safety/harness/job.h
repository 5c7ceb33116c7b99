// Work on a host's plain keys that a test interrupts: the migrations and recompression. history.h
// has the work on graphs.

#pragma once

#include <functional>
#include <memory>
#include <ostream>
#include <string>
#include <string_view>

#include <rocksdb/env.h>

namespace tilegraph::test {

// What a job does follows from its seed alone, so one process can run it and another check it.
class Job {
 public:
  // How far a run got before it was cut short.
  struct Ending {
    size_t done = 0;  // The steps that were acknowledged.
  };

  virtual ~Job() = default;

  virtual size_t steps() const = 0;

  // Makes the database that the job starts from. Throws on an error.
  virtual void Prepare(const std::string& path) const = 0;

  // Opens the database, takes the steps until one fails, and closes it. `done` hears of each.
  virtual rocksdb::Status Run(const std::string& path, rocksdb::Env* env,
                              const std::function<void()>& done) const = 0;

  // Fails the test unless the database is as promised after such an ending.
  virtual void Check(const std::string& path, const Ending& ending) const = 0;
};

std::unique_ptr<Job> NewFromEdgeKeysJob(uint64_t seed);
std::unique_ptr<Job> NewToEdgeKeysJob(uint64_t seed);
std::unique_ptr<Job> NewRecompressJob(uint64_t seed);  // Null if RocksDB is too old.

struct JobKind {
  std::string_view name;
  std::unique_ptr<Job> (*make)(uint64_t seed);
};

// For GoogleTest's names.
inline void PrintTo(const JobKind& kind, std::ostream* out) { *out << kind.name; }

inline constexpr JobKind kJobKinds[] = {{"FromEdgeKeys", NewFromEdgeKeysJob},
                                        {"ToEdgeKeys", NewToEdgeKeysJob},
                                        {"Recompress", NewRecompressJob}};

}  // namespace tilegraph::test
