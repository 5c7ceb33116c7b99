// The entry point that tilegraph.mk names. A RocksDB that is built with tilegraph as a plugin calls
// it, which also keeps a static link from dropping the plugin.

#include <string>

#include <rocksdb/utilities/object_registry.h>

#include "tilegraph/plugin.h"

// Returns the number of factories that it adds to `library`. Ours go to the default one.
extern "C" int tilegraph_register_in_tree(rocksdb::ObjectLibrary& /*library*/,
                                          const std::string& /*argument*/) {
  tilegraph::RegisterPlugin();
  return 0;
}
