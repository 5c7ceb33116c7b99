// A database in a temporary folder, for a verb that needs one only while it runs.

#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "tilegraph/bulk_loader.h"
#include "tools/cli/errors.h"

namespace tilegraph::tools {

// A new folder under $TMPDIR, removed with all that it holds on destruction.
class ScratchFolder {
 public:
  ScratchFolder() = default;
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { Remove(); }

  Status Create();
  void Remove();

  const std::string& path() const { return path_; }

  // The size of the table files in it.
  uint64_t TableBytes() const;

 private:
  std::string path_;
};

// Start(), fill loader(), Finish(), read graph().
class ScratchGraph {
 public:
  Status Start(GraphKind kind, IdKind ids, const LoadOptions& options);
  Status Finish();

  // Removes the files, which RocksDB holds open for graph(). Then no way of ending leaves them.
  void Unlink() { folder_.Remove(); }

  BulkLoader* loader() const { return loader_.get(); }
  const Graph& graph() const { return *graph_; }
  const ScratchFolder& folder() const { return folder_; }

 private:
  ScratchFolder folder_;
  std::unique_ptr<Database> database_;
  std::unique_ptr<BulkLoader> loader_;
  std::unique_ptr<Graph> graph_;
};

}  // namespace tilegraph::tools
