#include "tools/archives/scratch_graph.h"

#include <cstdlib>
#include <filesystem>

#include <fmt/core.h>

namespace tilegraph::tools {

void ScratchFolder::Remove() {
  std::error_code ignored;
  if (!path_.empty()) std::filesystem::remove_all(path_, ignored);
  path_.clear();
}

Status ScratchFolder::Create() {
  const char* const given = std::getenv("TMPDIR");
  const std::string parent = given != nullptr && *given != 0 ? given : "/tmp";
  std::string path = parent + "/tilegraph-XXXXXX";
  if (mkdtemp(path.data()) == nullptr) {
    return SystemError(fmt::format("cannot make a folder in {} (TMPDIR picks another)", parent));
  }
  path_ = path;
  return Status::OK();
}

uint64_t ScratchFolder::TableBytes() const {
  uint64_t bytes = 0;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(path_, error)) {
    const uint64_t size = entry.file_size(error);
    if (!error && entry.path().extension() == ".sst") bytes += size;
  }
  return bytes;
}

Status ScratchGraph::Start(GraphKind kind, IdKind ids, const LoadOptions& options) {
  RETURN_IF_FAILED(folder_.Create());
  DatabaseOptions database;
  database.create_if_missing = true;
  database.auto_resume = false;
  database.cache_bytes = size_t{4} << 20;
  if (options.codec) database.policy = fmt::format("settled_codec={}", CodecName(*options.codec));
  RETURN_IF_FAILED(Database::Open(database, folder_.path(), &database_));
  GraphOptions graph;
  graph.create_if_missing = true;
  graph.kind = kind;
  graph.ids = ids;
  return BulkLoader::Start(database_->store(), graph, options, &loader_);
}

Status ScratchGraph::Finish() {
  RETURN_IF_FAILED(loader_->Finish(nullptr));
  loader_.reset();
  return Graph::Attach(database_->store(), {}, &graph_);
}

}  // namespace tilegraph::tools
