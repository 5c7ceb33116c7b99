// libtilegraph-preload.so. Under LD_PRELOAD it takes the place of each function of RocksDB's C API
// that is given the options of a column family, and calls the real one with a copy of them that has
// block compression set up.

#include <dlfcn.h>
#include <link.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

#include <rocksdb/options.h>
#include <rocksdb/version.h>

#include "tilegraph/block_compression.h"
#include "tilegraph/c.h"

// Only later releases declare these, and only their hosts call the functions that take them.
struct rocksdb_compaction_service_options_override_t;
struct rocksdb_open_and_compact_options_t;
struct rocksdb_optimistictransactiondb_options_t;

namespace {

using WorkerOptions = const rocksdb_compaction_service_options_override_t*;

// RocksDB's C++ classes differ between any two minor releases. Empty if all is well.
std::string FindOtherRocksDb() {
  const std::string built_for = std::to_string(ROCKSDB_MAJOR) + "." + std::to_string(ROCKSDB_MINOR);
  std::vector<std::string> loaded;
  dl_iterate_phdr(
      [](dl_phdr_info* library, size_t /*size*/, void* names) {
        if (std::strstr(library->dlpi_name, "librocksdb.so") != nullptr) {
          static_cast<std::vector<std::string>*>(names)->emplace_back(library->dlpi_name);
        }
        return 0;
      },
      &loaded);
  const std::string running = rocksdb::GetRocksVersionAsString(false);
  if (running == built_for && loaded.size() <= 1) return "";
  return "libtilegraph-preload.so was built for RocksDB " + built_for + ", and this process has " +
         (running != built_for ? running : loaded.back()) + "; build it for the host's release";
}

// The copies of options for one call.
class Copies {
 public:
  Copies() : error_(FindOtherRocksDb()) {
    if (!error_.empty() || fields_ == nullptr) return;
    rocksdb_options_t* const defaults = rocksdb_options_create();
    error_ = Configure(defaults);
    if (!error_.empty()) error_.insert(0, "TILEGRAPH_KEY_FIELDS: ");
    rocksdb_options_destroy(defaults);
  }
  Copies(const Copies&) = delete;
  Copies& operator=(const Copies&) = delete;
  ~Copies() {
    for (rocksdb_options_t* const copy : copies_) rocksdb_options_destroy(copy);
  }

  // Why the call cannot be made, if anything.
  const std::string& error() const { return error_; }

  // The argument to pass on. In each function, the first int before an array is its size.
  template <typename Argument>
  Argument Replace(Argument argument) {
    if constexpr (std::is_same_v<Argument, int>) {
      if (count_ < 0) count_ = argument;
    } else if constexpr (std::is_convertible_v<Argument, const rocksdb_options_t*>) {
      return Copy(argument);
    } else if constexpr (std::is_same_v<Argument, const rocksdb_options_t* const*>) {
      for (int i = 0; i < count_; ++i) array_.push_back(Copy(argument[i]));
      return array_.data();
    } else if constexpr (std::is_same_v<Argument, WorkerOptions>) {
      return CopyWorkerOptions(argument);
    }
    return argument;
  }

 private:
  std::string Configure(rocksdb_options_t* options) const {
    char* message = nullptr;
    tilegraph_configure_block_compression(options, fields_, &message);
    std::string error = message == nullptr ? "" : message;
    tilegraph_free(message);
    return error;
  }

  rocksdb_options_t* Copy(const rocksdb_options_t* options) {
    copies_.push_back(rocksdb_options_create_copy(const_cast<rocksdb_options_t*>(options)));
    if (const std::string error = Configure(copies_.back()); !error.empty()) {
      std::fprintf(stderr, "tilegraph: a column family stays as it is: %s\n", error.c_str());
    }
    return copies_.back();
  }

  // A remote compaction worker takes the manager from the primary's OPTIONS file, but the table
  // options from its caller. The C struct holds only the C++ one, and has no copy function.
  WorkerOptions CopyWorkerOptions(WorkerOptions options) {
    if (options == nullptr) return nullptr;
    worker_options_ = *reinterpret_cast<const rocksdb::CompactionServiceOptionsOverride*>(options);
    rocksdb::ColumnFamilyOptions family;
    family.table_factory = worker_options_->table_factory;
    if (!tilegraph::ConfigureBlockCompression({}, &family).ok()) return options;
    worker_options_->table_factory = family.table_factory;
    return reinterpret_cast<WorkerOptions>(&*worker_options_);
  }

  const char* const fields_ = std::getenv("TILEGRAPH_KEY_FIELDS");
  std::string error_;
  int count_ = -1;
  std::vector<rocksdb_options_t*> copies_;
  std::vector<const rocksdb_options_t*> array_;
  std::optional<rocksdb::CompactionServiceOptionsOverride> worker_options_;
};

template <typename Result, typename... Parameters>
Result Forward(Result (* /*own*/)(Parameters...), const char* name,
               std::type_identity_t<Parameters>... arguments) {
  auto* const real = reinterpret_cast<Result (*)(Parameters...)>(dlsym(RTLD_NEXT, name));
  Copies copies;
  if (copies.error().empty()) {
    return std::apply(real, std::tuple<Parameters...>{copies.Replace(arguments)...});
  }
  const auto last = std::get<sizeof...(Parameters) - 1>(std::tuple(arguments...));
  if constexpr (std::is_same_v<decltype(last), char** const>) {
    std::free(*last);
    *last = strdup(copies.error().c_str());
    return Result();
  } else {
    std::fprintf(stderr, "tilegraph: %s\n", copies.error().c_str());
    return real(arguments...);
  }
}

using Options = const rocksdb_options_t*;
using Name = const char*;
using Family = rocksdb_column_family_handle_t*;

}  // namespace

// The parameters that each open with column families has, and their names.
#define FAMILIES int count, const Name *names, const Options *each, Family *handles
#define FAMILY_NAMES count, names, each, handles

#define WRAP(Result, function, parameters, ...)         \
  extern "C" TILEGRAPH_API Result function parameters { \
    return Forward(function, #function, __VA_ARGS__);   \
  }

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
// clang-format off
WRAP(rocksdb_t*, rocksdb_open, (Options options, Name path, char** error), options, path, error)
WRAP(rocksdb_t*, rocksdb_open_with_ttl, (Options options, Name path, int ttl, char** error),
     options, path, ttl, error)
WRAP(rocksdb_t*, rocksdb_open_for_read_only,
     (Options options, Name path, unsigned char no_wal, char** error), options, path, no_wal, error)
WRAP(rocksdb_t*, rocksdb_open_as_secondary,
     (Options options, Name path, Name own_path, char** error), options, path, own_path, error)

WRAP(rocksdb_t*, rocksdb_open_column_families, (Options options, Name path, FAMILIES, char** error),
     options, path, FAMILY_NAMES, error)
WRAP(rocksdb_t*, rocksdb_open_column_families_with_ttl,
     (Options options, Name path, FAMILIES, const int* ttls, char** error),
     options, path, FAMILY_NAMES, ttls, error)
WRAP(rocksdb_t*, rocksdb_open_for_read_only_column_families,
     (Options options, Name path, FAMILIES, unsigned char no_wal, char** error),
     options, path, FAMILY_NAMES, no_wal, error)
WRAP(rocksdb_t*, rocksdb_open_as_secondary_column_families,
     (Options options, Name path, Name own_path, FAMILIES, char** error),
     options, path, own_path, FAMILY_NAMES, error)
WRAP(rocksdb_t*, rocksdb_open_and_trim_history,
     (Options options, Name path, FAMILIES, char* time, size_t time_size, char** error),
     options, path, FAMILY_NAMES, time, time_size, error)

WRAP(rocksdb_transactiondb_t*, rocksdb_transactiondb_open,
     (Options options, const rocksdb_transactiondb_options_t* more, Name path, char** error),
     options, more, path, error)
WRAP(rocksdb_transactiondb_t*, rocksdb_transactiondb_open_column_families,
     (Options options, const rocksdb_transactiondb_options_t* more, Name path, FAMILIES,
      char** error),
     options, more, path, FAMILY_NAMES, error)
WRAP(rocksdb_optimistictransactiondb_t*, rocksdb_optimistictransactiondb_open,
     (Options options, Name path, char** error), options, path, error)
WRAP(rocksdb_optimistictransactiondb_t*, rocksdb_optimistictransactiondb_open_column_families,
     (Options options, Name path, FAMILIES, char** error), options, path, FAMILY_NAMES, error)

WRAP(rocksdb_optimistictransactiondb_t*, rocksdb_optimistictransactiondb_open_with_otxn_db_options,
     (Options options, const rocksdb_optimistictransactiondb_options_t* more, Name path,
      char** error),
     options, more, path, error)
WRAP(rocksdb_optimistictransactiondb_t*,
     rocksdb_optimistictransactiondb_open_column_families_with_otxn_db_options,
     (Options options, const rocksdb_optimistictransactiondb_options_t* more, Name path, FAMILIES,
      char** error),
     options, more, path, FAMILY_NAMES, error)

WRAP(Family, rocksdb_create_column_family,
     (rocksdb_t* db, Options options, Name name, char** error), db, options, name, error)
WRAP(Family*, rocksdb_create_column_families,
     (rocksdb_t* db, Options options, int count, const Name* names, size_t* made, char** error),
     db, options, count, names, made, error)
WRAP(Family, rocksdb_create_column_family_with_ttl,
     (rocksdb_t* db, Options options, Name name, int ttl, char** error),
     db, options, name, ttl, error)
WRAP(Family, rocksdb_create_column_family_with_import,
     (rocksdb_t* db, rocksdb_options_t* options, Name name,
      rocksdb_import_column_family_options_t* more, rocksdb_export_import_files_metadata_t* files,
      char** error),
     db, options, name, more, files, error)
WRAP(Family, rocksdb_transactiondb_create_column_family,
     (rocksdb_transactiondb_t* db, Options options, Name name, char** error),
     db, options, name, error)

WRAP(char*, rocksdb_open_and_compact,
     (Name path, Name output_directory, const char* input, size_t input_size, size_t* output_size,
      WorkerOptions options, char** error),
     path, output_directory, input, input_size, output_size, options, error)
WRAP(char*, rocksdb_open_and_compact_with_options,
     (const rocksdb_open_and_compact_options_t* more, Name path, Name output_directory,
      const char* input, size_t input_size, size_t* output_size, WorkerOptions options,
      char** error),
     more, path, output_directory, input, input_size, output_size, options, error)

WRAP(rocksdb_sstfilewriter_t*, rocksdb_sstfilewriter_create,
     (const rocksdb_envoptions_t* env, Options options), env, options)
WRAP(rocksdb_sstfilewriter_t*, rocksdb_sstfilewriter_create_with_comparator,
     (const rocksdb_envoptions_t* env, Options options, const rocksdb_comparator_t* comparator),
     env, options, comparator)
WRAP(void, rocksdb_repair_db, (Options options, Name path, char** error), options, path, error)
// clang-format on
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
