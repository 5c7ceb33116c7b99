// Passes on the events of a host's database that no option of a column family can observe.

#include <algorithm>

#include <rocksdb/listener.h>

#include "adapters/base/fold_scheduler.h"
#include "plugin/flushed_sequence.h"
#include "tilegraph/plugin.h"

namespace tilegraph {
namespace {

// It has no name, so it stays out of the OPTIONS file.
class HostListener final : public rocksdb::EventListener {
 public:
  // RocksDB also calls this as it closes, for its own handle of the default column family.
  void OnColumnFamilyHandleDeletionStarted(rocksdb::ColumnFamilyHandle* handle) override {
    StopSchedulers(handle);
  }

  void OnCompactionBegin(rocksdb::DB* db, const rocksdb::CompactionJobInfo& job) override {
    RecordCompactionInputs(db, job);
  }
  void OnCompactionCompleted(rocksdb::DB* /*db*/,
                             const rocksdb::CompactionJobInfo& /*job*/) override {
    ClearCompactionInputs();
  }
};

}  // namespace

void ConfigureDatabase(rocksdb::DBOptions* options) {
  static const auto* const listener =
      new std::shared_ptr<rocksdb::EventListener>(std::make_shared<HostListener>());
  if (std::ranges::count(options->listeners, *listener) == 0) {
    options->listeners.push_back(*listener);
  }
}

}  // namespace tilegraph
