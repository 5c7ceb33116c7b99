#include <fmt/core.h>

#include "adapters/edge_keys/key_coder.h"
#include "adapters/edge_keys/migration.h"
#include "adapters/edge_keys/records.h"
#include "adapters/graph/graph_state.h"

namespace tilegraph {
namespace edge_keys {
namespace {

using rocksdb::Status;

std::string KeyInHex(std::string_view key) {
  constexpr size_t kShownBytes = 64;
  if (key.empty()) return "of no bytes";
  return "0x" + rocksdb::Slice(key.substr(0, kShownBytes)).ToString(/*hex=*/true) +
         (key.size() > kShownBytes ? "..." : "");
}

// Sorts a host's keys into edges, keys to keep and keys to refuse.
class KeyImport {
 public:
  KeyImport(const Store& store, const FromEdgeKeysOptions& options, std::string format,
            const Records& records, BulkLoader* loader)
      : options_(options),
        format_(std::move(format)),
        coder_(options.format),
        records_(records),
        loader_(loader),
        kept_(store) {}

  Status Read(const EdgeKeyFamily& from) {
    uint64_t estimate = 0;
    from.db->GetIntProperty(from.column_family, rocksdb::DB::Properties::kEstimateNumKeys,
                            &estimate);
    const std::unique_ptr<rocksdb::Iterator> keys = ScanOnce(from);
    uint64_t done = 0;
    for (keys->SeekToFirst(); keys->Valid(); keys->Next()) {
      if (done++ % kMigrationPage == 0) {
        TILEGRAPH_RETURN_IF_ERROR(PassEdgesOn());
        if (const ProgressCallback& progress = options_.load.progress) {
          TILEGRAPH_RETURN_IF_ERROR(progress("reading keys", done, std::max(done, estimate)));
        }
      }
      TILEGRAPH_RETURN_IF_ERROR(Take(keys->key().ToStringView(), keys->value()));
    }
    TILEGRAPH_RETURN_IF_ERROR(keys->status());
    TILEGRAPH_RETURN_IF_ERROR(PassEdgesOn());
    if (summary_.edge_keys == 0 && done > 0 && options_.other_keys == OtherKeys::kLeaveOut) {
      return Status::InvalidArgument(
          fmt::format("no key fits the format \"{}\"; the first is {}", format_, first_other_key_));
    }
    return kept_.Drain();
  }

  const MigrationSummary& summary() const { return summary_; }

 private:
  Status Take(std::string_view key, const rocksdb::Slice& value) {
    const std::optional<Edge> edge = coder_.Decode(key);
    if (edge) {
      ++summary_.edge_keys;
      edges_.push_back(*edge);
      if (value.empty()) return Status::OK();
      ++summary_.values;
    } else if (summary_.other_keys++ == 0) {
      first_other_key_ = KeyInHex(key);
    }
    if (options_.other_keys == OtherKeys::kLeaveOut) return Status::OK();
    if (options_.other_keys == OtherKeys::kKeep)
      return kept_.Put(records_.KeptKey(key), value.ToStringView());
    return Status::InvalidArgument(
        edge ? fmt::format("the key {} has a value of {} bytes", KeyInHex(key), value.size())
             : fmt::format("the key {} does not fit the format \"{}\"", KeyInHex(key), format_));
  }

  Status PassEdgesOn() {
    Status status = loader_->Add(edges_);
    edges_.clear();
    return status;
  }

  const FromEdgeKeysOptions& options_;
  const std::string format_;
  const KeyCoder coder_;
  const Records& records_;
  BulkLoader* const loader_;
  ThrottledWriter kept_;
  std::vector<Edge> edges_;
  std::string first_other_key_;
  MigrationSummary summary_;
};

Status CheckImportOptions(const FromEdgeKeysOptions& options) {
  if (options.graph.ids == IdKind::kName) {
    return Status::InvalidArgument("the ids in edge keys are numbers, not names");
  }
  if (options.other_keys > OtherKeys::kKeep) return Status::InvalidArgument("unknown OtherKeys");
  if (options.other_keys == OtherKeys::kKeep && options.graph.kind == GraphKind::kUndirected) {
    return Status::InvalidArgument(
        "OtherKeys::kKeep needs a directed graph: an undirected one does not record which of an "
        "edge's two keys existed");
  }
  return Status::OK();
}

}  // namespace
}  // namespace edge_keys

rocksdb::Status FromEdgeKeys(const EdgeKeyFamily& from, const Store& to,
                             const FromEdgeKeysOptions& options, MigrationSummary* summary) {
  std::string format;
  TILEGRAPH_RETURN_IF_ERROR(PrintEdgeKeyFormat(options.format, &format));
  TILEGRAPH_RETURN_IF_ERROR(edge_keys::CheckImportOptions(options));
  TILEGRAPH_RETURN_IF_ERROR(edge_keys::CheckPlainFamily(from));
  bool is_incomplete = false;
  TILEGRAPH_RETURN_IF_ERROR(edge_keys::HasIncompleteExport(from, &is_incomplete));
  if (is_incomplete) {
    return rocksdb::Status::InvalidArgument(
        fmt::format("column family \"{}\" holds an export to edge keys that did not finish; run "
                    "that export again",
                    from.column_family->GetName()));
  }
  GraphOptions graph = options.graph;
  graph.create_if_missing = true;
  std::unique_ptr<BulkLoader> loader;
  TILEGRAPH_RETURN_IF_ERROR(BulkLoader::Start(to, graph, options.load, &loader));
  std::shared_ptr<GraphState> state;
  TILEGRAPH_RETURN_IF_ERROR(GraphState::Open(to, graph.name, StoreUse::kWrite, &state));
  if (state->exists()) {
    return rocksdb::Status::InvalidArgument(DescribeGraph(graph.name) + " exists already");
  }

  // The load ends it all in one step. Without that, these keys belong to no graph, and are removed.
  const edge_keys::Records records(to, graph.name);
  edge_keys::KeyImport import(to, options, format, records, loader.get());
  TILEGRAPH_RETURN_IF_ERROR(import.Read(from));
  TILEGRAPH_RETURN_IF_ERROR(records.WriteFormat(options.format));
  TILEGRAPH_RETURN_IF_ERROR(loader->Finish(nullptr));
  if (summary != nullptr) *summary = import.summary();
  return rocksdb::Status::OK();
}

}  // namespace tilegraph
