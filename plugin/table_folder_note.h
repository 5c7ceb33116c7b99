// An OPTIONS file leaves out db_paths and cf_paths, so a program that opens a database from that
// file would put new table files in the wrong folder. The merge operator carries this note among
// its options: it learns the folder when RocksDB checks them on opening, and is written out with
// them.

#pragma once

#include <string>
#include <unordered_map>

#include <rocksdb/utilities/options_type.h>

#include "codec/mutex.h"

namespace tilegraph {

// Safe to use from many threads.
class TableFolderNote {
 public:
  static const char* kName() { return "TableFolderNote"; }
  static const std::unordered_map<std::string, rocksdb::OptionTypeInfo>* OptionTypes();

  // Empty if the host has set neither.
  std::string folder() const;

 private:
  void Set(std::string folder) const;

  mutable Mutex mutex_;
  mutable std::string folder_ GUARDED_BY(mutex_);
};

}  // namespace tilegraph
