// What stands behind the handles of the C API, and what its functions share.

#pragma once

#include <cstddef>
#include <exception>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <rocksdb/status.h>

#include "codec/result.h"
#include "tilegraph/c.h"
#include "tilegraph/graph.h"
#include "tilegraph/names.h"

struct tilegraph_store_t {
  std::shared_ptr<tilegraph::Database> database;  // Null if it is the host's.
  tilegraph::Store store;
};

// Copies share the graph.
struct tilegraph_graph_t {
  tilegraph::ReadView View(const rocksdb_readoptions_t* options) const;

  std::shared_ptr<tilegraph::Database> database;
  std::shared_ptr<tilegraph::Graph> graph;
  rocksdb::Transaction* transaction = nullptr;
  bool for_update = false;
};

namespace tilegraph::c_api {

using rocksdb::Status;

// RocksDB keeps the structs behind its C handles to itself, but each starts with the C++ object, or
// the pointer to it, that it stands for. The tests of the C API try every handle that is taken.
template <typename Object, typename Handle>
Object& Unwrap(Handle* handle) {
  return *reinterpret_cast<Object*>(handle);
}

void SetError(const char* message, char** errptr) noexcept;

// Runs `call`, which returns a Status, so that neither an error nor an exception goes unreported.
template <typename Call>
bool Guarded(char** errptr, Call call) noexcept {
  try {
    const Status status = call();
    if (status.ok()) return true;
    SetError(status.ToString().c_str(), errptr);
  } catch (const std::exception& error) {
    SetError(error.what(), errptr);
  } catch (...) {
    SetError("unknown exception", errptr);
  }
  return false;
}

// Makes a handle that `fill` completes, or gives null if that fails.
template <typename Handle, typename Fill>
Handle* NewHandle(char** errptr, Fill fill) noexcept {
  std::unique_ptr<Handle> handle;
  const bool filled = Guarded(errptr, [&] {
    handle = std::make_unique<Handle>();
    return fill(handle.get());
  });
  return filled ? handle.release() : nullptr;
}

// Memory for tilegraph_free(). Never null: throws std::bad_alloc.
void* Allocate(size_t bytes);

inline std::string GraphName(const char* name) {
  return name == nullptr ? GraphOptions().name : name;
}

Status ToDirection(int number, Direction* direction);
Status ToChangeType(int number, ChangeType* type);

std::vector<NamedEdge> ToNamedEdges(std::span<const tilegraph_named_edge_t> edges);

inline rocksdb::WriteOptions ToWriteOptions(const rocksdb_writeoptions_t* options) {
  return options == nullptr ? rocksdb::WriteOptions()
                            : Unwrap<const rocksdb::WriteOptions>(options);
}

// The handle's transaction, or else the database.
inline WriteTarget ToWriteTarget(const tilegraph_graph_t& graph,
                                 const rocksdb_writeoptions_t* options) {
  WriteTarget to(ToWriteOptions(options));
  to.transaction = graph.transaction;
  return to;
}

inline Status CheckNoTransaction(const tilegraph_graph_t& graph) {
  if (graph.transaction == nullptr) return Status::OK();
  return Status::NotSupported("this write cannot go through a transaction");
}

static_assert(sizeof(tilegraph_edge_t) == sizeof(Edge) &&
              offsetof(tilegraph_edge_t, target) == offsetof(Edge, target));

}  // namespace tilegraph::c_api
