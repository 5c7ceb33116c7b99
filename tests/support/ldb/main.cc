// RocksDB's own command line, of the release that is linked. It knows nothing of tilegraph.

#include <rocksdb/ldb_tool.h>

int main(int argc, char** argv) { rocksdb::LDBTool().Run(argc, argv); }
