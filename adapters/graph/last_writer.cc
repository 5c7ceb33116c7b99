//   record := inode:u64 seconds:u64 nanoseconds:u64      of the writer's LOCK file

#include "adapters/graph/last_writer.h"

#include <sys/stat.h>

#include <rocksdb/db.h>

#include "adapters/graph/host_kind.h"
#include "codec/bytes.h"
#include "plugin/keys.h"

namespace tilegraph {
namespace {

std::string GetLastWriterKey() { return SectionPrefix(kDefaultGraphName, Section::kLastWriter); }

// Checkpoints share the IDENTITY file, and replicas on other machines may share the path. But
// RocksDB creates a LOCK file for each copy, and never modifies it. The result is empty if the
// database is not in the local file system.
std::string GetCopyId(const rocksdb::DB& db) {
  struct stat lock_file = {};
  std::string id;
  if (stat((db.GetName() + "/LOCK").c_str(), &lock_file) != 0) return id;
  codec::PutFixed(static_cast<uint64_t>(lock_file.st_ino), &id);
  codec::PutFixed(static_cast<uint64_t>(lock_file.st_mtim.tv_sec), &id);
  codec::PutFixed(static_cast<uint64_t>(lock_file.st_mtim.tv_nsec), &id);
  return id;
}

}  // namespace

void RecordAsLastWriter(const Store& store) {
  const HostKind host = HostKind::Of(store);
  if (host.read_only || host.writes_before_commit) return;  // Neither folds.
  rocksdb::DB* const root = store.db->GetRootDB();
  const std::string id = GetCopyId(*root);
  std::string stored_id;
  if (root->Get({}, store.column_family, GetLastWriterKey(), &stored_id).ok() && stored_id == id) {
    return;
  }
  rocksdb::WriteOptions options;
  options.no_slowdown = true;
  store.db->Put(options, store.column_family, GetLastWriterKey(), id).PermitUncheckedError();
}

bool HasOtherLastWriter(const Store& store) {
  std::string stored_id;
  return store.db->Get({}, store.column_family, GetLastWriterKey(), &stored_id).ok() &&
         stored_id != GetCopyId(*store.db);
}

}  // namespace tilegraph
