// The writes of tilegraph/names.h. Each holds GraphState::names_mutex from its lookups until its
// names or its tombstone are written, so the latest state has every id that was ever allocated.

#include <algorithm>
#include <map>
#include <unordered_map>

#include <fmt/core.h>
#include <rocksdb/write_batch.h>

#include "adapters/graph/graph_impl.h"
#include "adapters/graph/plain_names.h"
#include "plugin/status.h"
#include "tilegraph/names.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

std::vector<std::string_view> GetEndpoints(std::span<const NamedEdge> edges) {
  std::vector<std::string_view> endpoints;
  endpoints.reserve(2 * edges.size());
  for (const NamedEdge& edge : edges) endpoints.insert(endpoints.end(), {edge.source, edge.target});
  return endpoints;
}

// Translates the names of one call to ids.
class IdAllocator {
 public:
  IdAllocator(const GraphImpl& graph, std::span<const std::string_view> endpoints) : graph_(graph) {
    std::unordered_map<std::string_view, size_t> index_by_name;
    for (const std::string_view name : endpoints) {
      const auto [entry, is_first] = index_by_name.try_emplace(name, names_.size());
      if (is_first) names_.push_back(name);
      endpoint_indexes_.push_back(entry->second);
    }
  }

  Status FindExistingIds() {
    for (const std::string_view name : names_) TILEGRAPH_RETURN_IF_ERROR(CheckName(name));
    return FindVertices(graph_, {}, names_, &ids_);
  }

  bool has_new_names() const { return std::ranges::count(ids_, std::optional<VertexId>()) > 0; }

  // Gives every name an id, and puts the keys of the new ones into `batch`.
  Status AllocateIds(GraphState* state, rocksdb::WriteBatch* batch) REQUIRES(state->names_mutex) {
    TILEGRAPH_RETURN_IF_ERROR(FindExistingIds());
    if (!has_new_names()) return Status::OK();
    VertexId next_id = 0;
    TILEGRAPH_RETURN_IF_ERROR(CountNames(graph_, {}, &next_id));
    for (size_t i = 0; i < names_.size(); ++i) {
      if (ids_[i]) continue;
      if (state->loading_names) {
        return Status::Busy(fmt::format("{} takes no new name such as {} while names are loaded",
                                        DescribeGraph(graph_.name()), DescribeName(names_[i])));
      }
      ids_[i] = next_id;
      TILEGRAPH_RETURN_IF_ERROR(PutName(names_[i], next_id++, batch));
    }
    // A plain name takes some six times the bytes of a packed one. At full weight, a fold would
    // repack all names whenever they have grown by 4%.
    constexpr size_t kNameBytesPerTriggerByte = 4;
    state->trigger.AddWrite(batch->GetDataSize() / kNameBytesPerTriggerByte);
    return Status::OK();
  }

  // Writes the names that are new to the database.
  Status WriteNewNames() {
    // The holder of the mutex may be waiting for the caller's locks, so avoid it if possible.
    TILEGRAPH_RETURN_IF_ERROR(FindExistingIds());
    if (!has_new_names()) return Status::OK();
    GraphState& state = graph_.state();
    const MutexLock lock(&state.names_mutex);
    rocksdb::WriteBatch names;
    TILEGRAPH_RETURN_IF_ERROR(AllocateIds(&state, &names));
    // No sync is needed: the WAL has the names before any edge that uses their ids.
    return names.Count() == 0 ? Status::OK() : graph_.store().db->Write({}, &names);
  }

  // For these two, every name has an id.
  VertexId GetId(size_t endpoint) const { return ids_[endpoint_indexes_[endpoint]].value_or(0); }
  std::vector<EdgeChange> GetChanges() const {
    std::vector<EdgeChange> changes;
    changes.reserve(endpoint_indexes_.size() / 2);
    for (size_t i = 0; i < endpoint_indexes_.size(); i += 2) {
      changes.push_back({{GetId(i), GetId(i + 1)}, ChangeType::kAdd});
    }
    return changes;
  }

 private:
  Status PutName(std::string_view name, VertexId id, rocksdb::WriteBatch* batch) {
    const auto [entry, is_first] = buckets_.try_emplace(NameBucketKey(graph_.name(), name));
    auto& [key, bucket] = *entry;
    if (is_first) {
      TILEGRAPH_RETURN_IF_ERROR(ReadNameBucket(graph_.name(), graph_.NewReader({}), key, &bucket));
    }
    // Such an entry has an id that was erased.
    std::erase_if(bucket.entries, [name](const auto& old) { return old.name == name; });
    bucket.entries.push_back({id, std::string(name)});
    rocksdb::ColumnFamilyHandle* const family = graph_.store().column_family;
    TILEGRAPH_RETURN_IF_ERROR(batch->Put(family, key, bucket.Encode()));
    return batch->Put(family, NameByIdKey(graph_.name(), id), name);
  }

  const GraphImpl& graph_;
  std::vector<std::string_view> names_;  // Distinct, in the order of their first use.
  std::vector<std::optional<VertexId>> ids_;
  std::vector<size_t> endpoint_indexes_;       // Into `names_`.
  std::map<std::string, NameBucket> buckets_;  // Two new names may share one.
};

Status PrepareNameWrite(const GraphImpl& graph) {
  if (graph.ids() != IdKind::kName) return HasNoNames(graph.name());
  return graph.state().PrepareWrite(graph.store(), graph.creation_epoch());
}

}  // namespace

Status AddNamedEdges(Graph* graph, const rocksdb::WriteOptions& options,
                     std::span<const NamedEdge> edges) {
  const GraphImpl& impl = GraphImpl::Of(*graph);
  TILEGRAPH_RETURN_IF_ERROR(PrepareNameWrite(impl));
  IdAllocator allocator(impl, GetEndpoints(edges));
  GraphState& state = impl.state();
  state.WaitForThrottle(options);
  const MutexLock lock(&state.names_mutex);
  rocksdb::WriteBatch batch;
  TILEGRAPH_RETURN_IF_ERROR(allocator.AllocateIds(&state, &batch));
  return GraphImpl::Of(*graph).WriteWithBatch(options, allocator.GetChanges(), &batch);
}

Status WriteNamedEdges(Graph* graph, const WriteTarget& to, std::span<const NamedEdge> edges) {
  if (to.batch == nullptr && to.transaction == nullptr) {
    return AddNamedEdges(graph, to.options, edges);
  }
  const GraphImpl& impl = GraphImpl::Of(*graph);
  TILEGRAPH_RETURN_IF_ERROR(PrepareNameWrite(impl));
  IdAllocator allocator(impl, GetEndpoints(edges));
  TILEGRAPH_RETURN_IF_ERROR(allocator.WriteNewNames());
  return graph->Write(to, allocator.GetChanges());
}

Status FindOrAddVertices(Graph* graph, std::span<const std::string_view> names,
                         std::vector<VertexId>* vertices) {
  vertices->clear();
  const GraphImpl& impl = GraphImpl::Of(*graph);
  TILEGRAPH_RETURN_IF_ERROR(PrepareNameWrite(impl));
  IdAllocator allocator(impl, names);
  TILEGRAPH_RETURN_IF_ERROR(allocator.WriteNewNames());
  for (size_t i = 0; i < names.size(); ++i) vertices->push_back(allocator.GetId(i));
  return Status::OK();
}

Status EraseNamedVertex(Graph* graph, const rocksdb::WriteOptions& options, std::string_view name) {
  const GraphImpl& impl = GraphImpl::Of(*graph);
  const Store store = impl.store();
  TILEGRAPH_RETURN_IF_ERROR(PrepareNameWrite(impl));
  TILEGRAPH_RETURN_IF_ERROR(
      WithContext(CheckStore(store, StoreUse::kFold), "erasing a name requires folds"));
  GraphState& state = impl.state();
  const MutexLock lock(&state.names_mutex);
  if (state.loading_names) {
    return Status::Busy(
        fmt::format("{} cannot erase a name while names are loaded", DescribeGraph(graph->name())));
  }
  VertexId vertex = 0;
  TILEGRAPH_RETURN_IF_ERROR(FindVertex(*graph, {}, name, &vertex));
  // The name goes last, so that a repeated call after a crash still finds the remaining edges.
  TILEGRAPH_RETURN_IF_ERROR(graph->RemoveVertex(options, vertex));
  rocksdb::WriteBatch batch;
  TILEGRAPH_RETURN_IF_ERROR(
      batch.Put(store.column_family, NameTombstoneKey(graph->name(), vertex), rocksdb::Slice()));
  state.trigger.AddWrite(batch.GetDataSize());
  TILEGRAPH_RETURN_IF_ERROR(
      batch.Put(store.column_family, PurgeMarkerKey(graph->name()), EncodeId(vertex)));
  return store.db->Write(options, &batch);
}

}  // namespace tilegraph
