#include <fmt/core.h>

#include "adapters/base/flushing.h"
#include "adapters/edge_keys/key_coder.h"
#include "adapters/edge_keys/migration.h"
#include "adapters/edge_keys/records.h"
#include "adapters/graph/descriptor.h"
#include "adapters/graph/graph_impl.h"
#include "adapters/graph/view_reader.h"
#include "codec/result.h"

namespace tilegraph {
namespace edge_keys {
namespace {

using rocksdb::Status;

Status CheckIsEmptyOrIncomplete(const EdgeKeyFamily& family) {
  bool is_incomplete = false;
  TILEGRAPH_RETURN_IF_ERROR(HasIncompleteExport(family, &is_incomplete));
  if (is_incomplete) return Status::OK();
  const std::unique_ptr<rocksdb::Iterator> keys = ScanOnce(family);
  keys->SeekToFirst();
  if (!keys->Valid()) return keys->status();
  return Status::InvalidArgument(
      fmt::format("column family \"{}\" is not empty", family.column_family->GetName()));
}

Status CheckHasNumbers(const Graph& graph) {
  if (graph.ids() == IdKind::kNumber) return Status::OK();
  return Status::InvalidArgument(fmt::format("the ids of {} are names, which edge keys cannot hold",
                                             DescribeGraph(graph.name())));
}

// Runs before the first write, so that a refusal leaves the target empty.
Status CheckEdgesFit(const Graph& graph, const ReadView& view, const KeyCoder& coder) {
  if (coder.CanEncode({UINT64_MAX, UINT64_MAX})) return Status::OK();
  const std::unique_ptr<EdgeCursor> cursor = graph.NewEdgeCursor(view, {.both_arcs = true});
  std::span<const Edge> arcs;
  do {
    TILEGRAPH_RETURN_IF_ERROR(cursor->Next(&arcs));
    for (const Edge arc : arcs) {
      if (coder.CanEncode(arc)) continue;
      return Status::InvalidArgument(
          fmt::format("the edge {} {} of {} has an id that is too wide for the key format",
                      arc.source, arc.target, DescribeGraph(graph.name())));
    }
  } while (!arcs.empty());
  return Status::OK();
}

class KeyExport {
 public:
  KeyExport(const EdgeKeyFormat& format, const EdgeKeyFamily& to, const ProgressCallback& progress)
      : coder_(format), to_{to.db, to.column_family}, writer_(to_), progress_(progress) {}

  // Marks the target as incomplete, and deletes the keys of an earlier export that did not finish.
  Status Begin() {
    const std::unique_ptr<rocksdb::Iterator> keys = ScanOnce({to_.db, to_.column_family});
    TILEGRAPH_RETURN_IF_ERROR(
        writer_.Put(kIncompleteExportKey, "keys are missing; run the export to edge keys again"));
    for (keys->SeekToFirst(); keys->Valid(); keys->Next()) {
      const std::string_view key = keys->key().ToStringView();
      if (key != kIncompleteExportKey) TILEGRAPH_RETURN_IF_ERROR(writer_.Delete(key));
    }
    TILEGRAPH_RETURN_IF_ERROR(keys->status());
    return writer_.Drain();
  }

  Status WriteArcs(const Graph& graph, const ReadView& view) {
    const std::unique_ptr<EdgeCursor> cursor = graph.NewEdgeCursor(view, {.both_arcs = true});
    std::string key;
    std::span<const Edge> arcs;
    do {
      TILEGRAPH_RETURN_IF_ERROR(cursor->Next(&arcs));
      for (const Edge arc : arcs) {
        coder_.Encode(arc, &key);
        TILEGRAPH_RETURN_IF_ERROR(Put(key, {}));
      }
      summary_.edge_keys += arcs.size();
    } while (!arcs.empty());
    return Status::OK();
  }

  // They come after the arcs, so that a value replaces the empty one of its edge.
  Status WriteKeptKeys(const Graph& graph, const Records& records, const ViewReader& reader) {
    const KeyRange& range = records.kept_range();
    const rocksdb::Slice end(range.end);
    const std::unique_ptr<rocksdb::Iterator> kept = reader.NewIterator(&end);
    for (kept->Seek(range.begin); kept->Valid(); kept->Next()) {
      const std::string_view key = records.HostKey(kept->key());
      const std::optional<Edge> edge = coder_.Decode(key);
      if (edge) {
        bool is_present = false;
        TILEGRAPH_RETURN_IF_ERROR(
            graph.HasEdge(reader.view(), edge->source, edge->target, &is_present));
        if (!is_present) continue;  // It was removed after the migration.
      }
      ++(edge ? summary_.values : summary_.other_keys);
      TILEGRAPH_RETURN_IF_ERROR(Put(key, kept->value()));
    }
    return kept->status();
  }

  Status Finish(MigrationSummary* summary) {
    if (summary != nullptr) *summary = summary_;
    TILEGRAPH_RETURN_IF_ERROR(writer_.Delete(kIncompleteExportKey));
    TILEGRAPH_RETURN_IF_ERROR(writer_.Drain());
    return FlushColumnFamily(to_);
  }

 private:
  Status Put(std::string_view key, const rocksdb::Slice& value) {
    if (done_++ % kMigrationPage == 0 && progress_) {
      TILEGRAPH_RETURN_IF_ERROR(progress_("writing keys", done_, /*total=*/0));
    }
    return writer_.Put(key, value.ToStringView());
  }

  const KeyCoder coder_;
  const Store to_;
  ThrottledWriter writer_;
  const ProgressCallback& progress_;
  uint64_t done_ = 0;
  MigrationSummary summary_;
};

}  // namespace
}  // namespace edge_keys

rocksdb::Status ToEdgeKeys(const Graph& from, const EdgeKeyFamily& to,
                           const ToEdgeKeysOptions& options, MigrationSummary* summary) {
  TILEGRAPH_RETURN_IF_ERROR(edge_keys::CheckHasNumbers(from));
  if (!options.drop_properties && !from.schema().properties.empty()) {
    return rocksdb::Status::InvalidArgument(
        DescribeGraph(from.name()) + " has edge properties, which edge keys cannot hold",
        "set drop_properties to export only its topology");
  }
  TILEGRAPH_RETURN_IF_ERROR(edge_keys::CheckPlainFamily(to));
  TILEGRAPH_RETURN_IF_ERROR(edge_keys::CheckIsEmptyOrIncomplete(to));
  ViewReader reader = GraphImpl::Of(from).NewReader({});
  reader.Pin();
  const edge_keys::Records records(from.store(), from.name());
  EdgeKeyFormat format;
  TILEGRAPH_RETURN_IF_ERROR(records.ChooseFormat(reader.view(), options.format, &format));
  TILEGRAPH_RETURN_IF_ERROR(
      edge_keys::CheckEdgesFit(from, reader.view(), edge_keys::KeyCoder(format)));
  edge_keys::KeyExport keys(format, to, options.progress);
  TILEGRAPH_RETURN_IF_ERROR(keys.Begin());
  TILEGRAPH_RETURN_IF_ERROR(keys.WriteArcs(from, reader.view()));
  TILEGRAPH_RETURN_IF_ERROR(keys.WriteKeptKeys(from, records, reader));
  return keys.Finish(summary);
}

}  // namespace tilegraph
