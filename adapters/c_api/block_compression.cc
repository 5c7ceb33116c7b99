#include "tilegraph/block_compression.h"

#include "adapters/c_api/handles.h"

void tilegraph_configure_block_compression(rocksdb_options_t* options, const char* key_fields,
                                           char** errptr) {
  using namespace tilegraph;
  c_api::Guarded(errptr, [&] {
    if (options == nullptr) return rocksdb::Status::InvalidArgument("the options are NULL");
    return ConfigureBlockCompression({.key_fields = key_fields == nullptr ? "" : key_fields},
                                     &c_api::Unwrap<rocksdb::Options>(options));
  });
}
