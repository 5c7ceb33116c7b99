#include "adapters/graph/host_settings.h"

#include <optional>
#include <string_view>

#include <fmt/core.h>
#include <rocksdb/memtablerep.h>
#include <rocksdb/merge_operator.h>
#include <rocksdb/slice_transform.h>
#include <rocksdb/snapshot.h>
#include <rocksdb/table.h>

#include "adapters/graph/host_kind.h"
#include "codec/result.h"
#include "plugin/column_family.h"
#include "plugin/rocksdb_versions.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

struct Refusal {
  std::string_view setting;
  std::string_view reason;
};

// A hashed memtable or index takes the prefix of every key, without asking whether it has one.
bool HashesMissingPrefixes(const rocksdb::ColumnFamilyOptions& family) {
  using Table = rocksdb::BlockBasedTableOptions;
  const auto* const table = family.table_factory->GetOptions<Table>();
  const bool is_hashed = (table != nullptr && table->index_type == Table::kHashSearch) ||
                         family.memtable_factory->IsInstanceOf("prefix_hash") ||
                         family.memtable_factory->IsInstanceOf("hash_linkedlist");
  return is_hashed && family.prefix_extractor != nullptr && !family.prefix_extractor->InDomain("k");
}

// Only a sorted index over keys of any length lets an iterator seek in a plain table.
bool HasPlainTablesThatCannotSeek(const rocksdb::ColumnFamilyOptions& family) {
  const auto* const table = family.table_factory->GetOptions<rocksdb::PlainTableOptions>();
  return table != nullptr &&
         (family.prefix_extractor != nullptr || table->hash_table_ratio != 0 ||
          table->user_key_len != rocksdb::kPlainTableVariableLength || table->full_scan_mode);
}

std::optional<Refusal> RefuseBackwardReads(const rocksdb::ColumnFamilyOptions& family) {
  if (!family.table_factory->IsInstanceOf(rocksdb::TableFactory::kPlainTableName())) {
    return std::nullopt;
  }
  return Refusal{"table_factory=PlainTable",
                 "names are also read backwards, which its files cannot be"};
}

// Settings under which what is written to the column family fails, or does not stay as it is.
std::optional<Refusal> RefuseWrites(const rocksdb::ColumnFamilyOptions& family) {
  if (family.compaction_style == rocksdb::kCompactionStyleFIFO) {
    return Refusal{"compaction_style=kCompactionStyleFIFO", "it deletes tiles that are in use"};
  }
  if (family.table_factory->IsInstanceOf(rocksdb::TableFactory::kCuckooTableName())) {
    return Refusal{"table_factory=CuckooTable", "it cannot hold merge operands"};
  }
  if (HasPlainTablesThatCannotSeek(family)) {
    return Refusal{
        "table_factory=PlainTable with a prefix_extractor, hash_table_ratio, "
        "user_key_len or full_scan_mode",
        "its files must be searched in order, by keys of any length"};
  }
  // It wraps the merge operator of each of its column families.
  if (family.merge_operator->IsInstanceOf("TtlMergeOperator")) {
    return Refusal{"DBWithTTL", "it adds a time to each value, and deletes tiles that are in use"};
  }
  if (family.inplace_update_support && family.inplace_callback != nullptr) {
    return Refusal{"inplace_callback", "it would change a graph's records"};
  }
  if (HashesMissingPrefixes(family)) {
    return Refusal{"this prefix_extractor with a hashed memtable or index",
                   "some keys are too short to have a prefix; use a capped one"};
  }
  if (TILEGRAPH_IS_SET(family, disallow_memtable_writes)) {
    return Refusal{"disallow_memtable_writes", "all of a graph goes through the memtable"};
  }
  if (TILEGRAPH_IS_SET(family, enable_blob_direct_write)) {
    return Refusal{"enable_blob_direct_write",
                   "until a flush, RocksDB can neither read such a value under a merge operand, "
                   "nor recover it after a crash"};
  }
  return std::nullopt;
}

std::optional<Refusal> RefuseSnapshots(rocksdb::DB* db) {
  // Concurrent writes exclude that setting. The release of a snapshot would make RocksDB rewrite
  // the last level to zero its sequence numbers, just before the fold deletes the base in it.
  if (db->GetDBOptions().allow_concurrent_memtable_write) return std::nullopt;
  if (rocksdb::ManagedSnapshot(db).snapshot() != nullptr) return std::nullopt;
  return Refusal{"inplace_update_support",
                 "it needs a snapshot, and any column family with that setting turns them off"};
}

bool OnlyReads(const Store& store, StoreUse use) {
  return use == StoreUse::kRead || HostKind::Of(store).read_only;
}

std::optional<Refusal> FindRefusal(const Store& store, const rocksdb::ColumnFamilyOptions& family,
                                   StoreUse use) {
  // Whatever a database's settings are, its graphs can be read out of it.
  if (OnlyReads(store, use)) return std::nullopt;
  if (const auto refusal = RefuseWrites(family)) return refusal;
  if (store.db->GetDBOptions().row_cache != nullptr && HostKind::Of(store).writes_before_commit) {
    return Refusal{"row_cache with write_policy=WRITE_PREPARED or WRITE_UNPREPARED",
                   "a transaction could read a stale tile, and write it back"};
  }
  if (use != StoreUse::kFold) return std::nullopt;
  if (HostKind::Of(store).writes_before_commit) {
    return Refusal{
        "write_policy=WRITE_PREPARED or WRITE_UNPREPARED",
        "a fold would drop the changes of a transaction that commits after it has begun"};
  }
  return RefuseSnapshots(store.db);
}

Status StatusOf(const std::optional<Refusal>& refusal, std::string_view what) {
  if (!refusal) return Status::OK();
  return Status::NotSupported(
      fmt::format("this cannot work on {} under {}: {}", what, refusal->setting, refusal->reason));
}

// RocksDB can put a purged memtable before a newer one, and then reads a tile's changes in the
// wrong order. Purging only saves flushes, so the host loses less without it than by a refusal.
Status StopPurges(const Store& store, const rocksdb::ColumnFamilyDescriptor& family) {
  constexpr const char* kSetting = "experimental_mempurge_threshold";
  if (family.options.experimental_mempurge_threshold <= 0) return Status::OK();
  rocksdb::Warn(store.db->GetDBOptions().info_log,
                "[%s] tilegraph turns %s off, since RocksDB can read stale data under it",
                family.name.c_str(), kSetting);
  return WithContext(
      store.db->SetOptions(store.column_family, {{kSetting, "0"}}),
      fmt::format("cannot turn {} off in column family \"{}\"", kSetting, family.name));
}

}  // namespace

Status CheckStore(const Store& store, StoreUse use) {
  if (store.db == nullptr || store.column_family == nullptr) {
    return Status::InvalidArgument("the store lacks its database or column family");
  }
  rocksdb::ColumnFamilyDescriptor family;
  TILEGRAPH_RETURN_IF_ERROR(store.column_family->GetDescriptor(&family));
  if (!HasTileComparator(family.options) || GetPolicy(family.options) == nullptr) {
    return Status::InvalidArgument(
        fmt::format("column family \"{}\" was not opened with tilegraph::ConfigureColumnFamily()",
                    family.name));
  }
  TILEGRAPH_RETURN_IF_ERROR(StatusOf(FindRefusal(store, family.options, use),
                                     fmt::format("column family \"{}\"", family.name)));
  return OnlyReads(store, use) ? Status::OK() : StopPurges(store, family);
}

Status CheckCanHoldNames(const rocksdb::ColumnFamilyOptions& family) {
  return StatusOf(RefuseBackwardReads(family), "a graph of names");
}

}  // namespace tilegraph
