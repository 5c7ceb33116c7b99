// The calls that write records or extend the schema.

#include <fmt/core.h>

#include "adapters/graph/graph_impl.h"
#include "adapters/graph/records/schema.h"
#include "plugin/exceptions.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using codec::RecordChange;
using codec::RecordOperation;
using rocksdb::Status;

Status WriteExtendedSchema(const Store& store, const Property& property, GraphState* state) {
  const MutexLock lock(&state->descriptor_mutex);
  TILEGRAPH_RETURN_IF_ERROR(state->Refresh(store));
  Descriptor descriptor = state->base()->descriptor();
  descriptor.schema.properties.push_back(property);
  TILEGRAPH_RETURN_IF_ERROR(CheckSchema(descriptor.schema));
  rocksdb::WriteBatch batch;
  TILEGRAPH_RETURN_IF_ERROR(descriptor.AddToBatch(store, state->name(), &batch));
  // A host may write values without the WAL, and a crash must not keep those without the schema.
  rocksdb::WriteOptions durable;
  durable.sync = true;
  state->RecordLocalWrite();
  TILEGRAPH_RETURN_IF_ERROR(store.db->Write(durable, &batch));
  return state->Refresh(store);
}

}  // namespace

Schema GraphImpl::schema() const {
  const std::shared_ptr<const Base> base = state_->base();
  return Owns(*base) ? base->schema() : attached_.schema;
}

Status GraphImpl::AddProperty(const Property& property) {
  // A fold would commit a descriptor with the schema that it has begun with.
  if (!state_->fold_lock.Acquire(FoldLock::Manner::kCancel)) return state_->BusyStatus();
  Status status = CatchExceptionsAsStatus([&] {
    TILEGRAPH_RETURN_IF_ERROR(state_->PrepareWrite(store_, creation_epoch()));
    return WriteExtendedSchema(store_, property, state_.get());
  });
  state_->fold_lock.Release();
  return status;
}

Status GraphImpl::PutEdge(const WriteTarget& to, VertexId source, VertexId target,
                          std::span<const NamedValue> values) {
  const std::shared_ptr<const ReadState> state = state_->GetReadState();
  if (!Owns(*state->base)) return state_->DroppedStatus();
  const Schema& schema = state->base->schema();
  if (values.empty() && schema.properties.empty()) return AddEdge(to, source, target);
  RecordChange change{{source, target}, 0, RecordOperation::kPut};
  std::string encoded;
  const Status status = RecordEncoder(schema).Encode(values, &change.key, &encoded);
  if (!status.ok()) return WithContext(status, DescribeArc(change.edge));
  change.values = encoded;
  return WriteRecords(to, {&change, 1});
}

Status GraphImpl::PutEdges(const WriteTarget& to, const EdgeTable& edges) {
  const std::shared_ptr<const ReadState> state = state_->GetReadState();
  if (!Owns(*state->base)) return state_->DroppedStatus();
  const Schema& schema = state->base->schema();
  RecordEncoder encoder(schema);
  TILEGRAPH_RETURN_IF_ERROR(CheckEndpointCounts(edges));
  TILEGRAPH_RETURN_IF_ERROR(encoder.BindColumns(edges.columns, edges.size()));
  if (schema.properties.empty()) {
    std::vector<EdgeChange> adds(edges.size());
    for (size_t i = 0; i < adds.size(); ++i) adds[i].edge = {edges.sources[i], edges.targets[i]};
    return Write(to, adds);
  }
  std::vector<RecordChange> changes(edges.size());
  std::vector<size_t> offsets(edges.size() + 1);
  std::string values;
  for (size_t i = 0; i < edges.size(); ++i) {
    changes[i] = {{edges.sources[i], edges.targets[i]}, 0, RecordOperation::kPut};
    TILEGRAPH_RETURN_IF_ERROR(encoder.EncodeRow(i, &changes[i].key, &values));
    offsets[i + 1] = values.size();
  }
  for (size_t i = 0; i < edges.size(); ++i) {
    changes[i].values = {values.data() + offsets[i], offsets[i + 1] - offsets[i]};
  }
  return WriteRecords(to, changes);
}

Status GraphImpl::RemoveEdge(const WriteTarget& to, VertexId source, VertexId target, int64_t key) {
  if (attached_.schema.edge_key.empty()) {
    return Status::InvalidArgument(
        fmt::format("{} has no edge key, so no edge has the key {}", DescribeGraph(name()), key));
  }
  const RecordChange change{{source, target}, key, RecordOperation::kRemoveKey};
  return WriteRecords(to, {&change, 1});
}

Status GraphImpl::RemoveEdges(const WriteTarget& to, const EdgeTable& edges) {
  TILEGRAPH_RETURN_IF_ERROR(CheckEndpointCounts(edges));
  const Schema& schema = attached_.schema;
  const PropertyColumn* const keys =
      schema.edge_key.empty() ? nullptr : edges.FindColumn(schema.edge_key);
  if (keys == nullptr) {
    std::vector<EdgeChange> removes(edges.size());
    for (size_t i = 0; i < removes.size(); ++i) {
      removes[i] = {{edges.sources[i], edges.targets[i]}, ChangeType::kRemove};
    }
    return Write(to, removes);
  }
  RecordEncoder encoder(schema);
  TILEGRAPH_RETURN_IF_ERROR(encoder.BindColumns({keys, 1}, edges.size()));
  std::vector<RecordChange> changes(edges.size());
  std::string no_values;
  for (size_t i = 0; i < edges.size(); ++i) {
    changes[i] = {{edges.sources[i], edges.targets[i]}, 0, RecordOperation::kRemoveKey};
    TILEGRAPH_RETURN_IF_ERROR(encoder.EncodeRow(i, &changes[i].key, &no_values));
  }
  return WriteRecords(to, changes);
}

}  // namespace tilegraph
