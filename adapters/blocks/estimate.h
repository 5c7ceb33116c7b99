#pragma once

#include <map>
#include <string>

#include "tilegraph/block_compression.h"
#include "tilegraph/store.h"

namespace tilegraph {

// Sets `sizes` to the max_dict_bytes with which zstd is predicted to write the smallest files, by
// column family name. Changes no file.
rocksdb::Status ChooseZstdDictionarySizes(const std::string& path, const DatabaseOptions& access,
                                          const ProgressCallback& progress,
                                          std::map<std::string, size_t>* sizes);

}  // namespace tilegraph
