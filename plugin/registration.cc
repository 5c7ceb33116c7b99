// Puts the plugin's parts in RocksDB's object registry, under the names that an OPTIONS file holds.

#include <mutex>

#include <rocksdb/utilities/object_registry.h>

#include "plugin/base_partitioner.h"
#include "plugin/compaction_filter.h"
#include "plugin/comparator.h"
#include "plugin/compression_manager.h"
#include "plugin/default_policy.h"
#include "plugin/delta_watch.h"
#include "plugin/merge_operator.h"
#include "tilegraph/plugin.h"

namespace tilegraph {
namespace {

template <typename Base, typename Part, typename... Arguments>
void AddFactory(rocksdb::ObjectLibrary* library) {
  library->AddFactory<Base>(Part::kClassName(),
                            [](const std::string&, std::unique_ptr<Base>* guard, std::string*) {
                              *guard = std::make_unique<Part>(std::make_shared<Arguments>()...);
                              return guard->get();
                            });
}

// Registers on load, which is all that LD_PRELOAD can do. A static link keeps this file because
// ConfigureColumnFamily() calls into it.
[[maybe_unused]] const bool registered_on_load = (RegisterPlugin(), true);

}  // namespace

void RegisterPlugin() {
  static std::once_flag once;
  std::call_once(once, [] {
    rocksdb::ObjectLibrary* library = rocksdb::ObjectLibrary::Default().get();
    AddFactory<CompressionPolicy, DefaultPolicy>(library);
    AddFactory<rocksdb::MergeOperator, TileMergeOperator, DefaultPolicy>(library);
    AddFactory<rocksdb::CompactionFilterFactory, TileFilterFactory, DefaultPolicy>(library);
    AddFactory<rocksdb::TablePropertiesCollectorFactory, DeltaWatchFactory>(library);
    AddFactory<rocksdb::SstPartitionerFactory, BasePartitionerFactory>(library);
    RegisterBlockManager(library);
    library->AddFactory<const rocksdb::Comparator>(
        TileComparator()->Name(),
        [](const std::string&, std::unique_ptr<const rocksdb::Comparator>*, std::string*) {
          return TileComparator();
        });
  });
}

}  // namespace tilegraph
