#include "tilegraph/fold.h"
#include "tools/bench/properties/record_store.h"

namespace tilegraph::bench {
namespace {

void AddTable(const EdgeTable& table, Digest* answers) {
  Digest digest = *answers;
  for (size_t row = 0; row < table.size(); ++row) {
    uint64_t sum = table.targets[row];
    for (const PropertyColumn& column : table.columns) {
      sum += HasVariableSize(column.property().type) ? GetDigestWord(column.GetBytes(row))
                                                     : column.GetWord(row);
    }
    digest.Add(sum);
  }
  *answers = digest;
}

class TileRecordStore final : public RecordStore {
 public:
  explicit TileRecordStore(const PropertyLayout& layout)
      : layout_(layout), key_index_(layout.schema.FindProperty(layout.schema.edge_key)) {
    if (layout.schema.properties.empty()) return;
    newest_.order_by = layout.schema.properties[layout.time_index].name;
    newest_.descending = true;
    times_.columns = {newest_.order_by};
  }

  Graph* graph() const { return graph_.get(); }

  Status Load(const std::string& path, size_t cache_bytes, const EdgeTable& edges) override {
    DatabaseOptions database;
    database.create_if_missing = true;
    database.cache_bytes = cache_bytes;
    RETURN_IF_FAILED(Database::Open(database, path, &database_));
    GraphOptions options;
    options.kind = layout_.kind;
    options.schema = layout_.schema;
    std::unique_ptr<BulkLoader> loader;
    RETURN_IF_FAILED(BulkLoader::Start(database_->store(), options, {}, &loader));
    RETURN_IF_FAILED(loader->AddTable(edges));
    RETURN_IF_FAILED(loader->Finish(nullptr));
    return Graph::Attach(database_->store(), options, &graph_);
  }

  Status PutEdge(const EdgeTable& edges, size_t row) override {
    values_.clear();
    for (const PropertyColumn& column : edges.columns) {
      values_.push_back({column.property().name, column.GetValue(row)});
    }
    return graph_->PutEdge({}, edges.sources[row], edges.targets[row], values_);
  }

  Status RemoveEdge(const EdgeTable& edges, size_t row) override {
    const std::optional<int64_t> key = GetKey(edges, row);
    return key ? graph_->RemoveEdge({}, edges.sources[row], edges.targets[row], *key)
               : graph_->RemoveEdge({}, edges.sources[row], edges.targets[row]);
  }

  Status GetValues(const EdgeTable& edges, size_t row, Digest* answers) override {
    return Query(edges.sources[row], {.neighbor = edges.targets[row], .key = GetKey(edges, row)},
                 answers);
  }

  Status GetTimes(VertexId vertex, Digest* answers) override {
    return Query(vertex, times_, answers);
  }

  Status GetNewest(VertexId vertex, size_t limit, Digest* answers) override {
    newest_.limit = limit;
    return Query(vertex, newest_, answers);
  }

  Status Scan(Digest* answers) override {
    const auto cursor = graph_->NewRecordCursor({}, {.both_arcs = true}, std::nullopt);
    do {
      RETURN_IF_FAILED(cursor->Next(&table_));
      AddTable(table_, answers);
    } while (table_.size() > 0);
    return Status::OK();
  }

  Status CountRecords(VertexId vertex, Digest* answers) override {
    uint64_t count = 0;
    RETURN_IF_FAILED(graph_->CountRecords({}, vertex, Direction::kOut, &count));
    answers->Add(count);
    return Status::OK();
  }

  Status FlushAndWait() override {
    RETURN_IF_FAILED(FoldIfDue(graph_.get()));
    return GetDatabase()->Flush({}, database_->store().column_family);
  }

  rocksdb::DB* GetDatabase() override { return database_->store().db; }

 private:
  std::optional<int64_t> GetKey(const EdgeTable& edges, size_t row) const {
    if (!key_index_) return std::nullopt;
    return static_cast<int64_t>(edges.columns[*key_index_].GetWord(row));
  }

  Status Query(VertexId vertex, const EdgeQuery& query, Digest* answers) {
    RETURN_IF_FAILED(graph_->GetEdges({}, vertex, query, &table_));
    AddTable(table_, answers);
    return Status::OK();
  }

  const PropertyLayout layout_;
  const std::optional<size_t> key_index_;
  std::unique_ptr<Database> database_;
  std::unique_ptr<Graph> graph_;
  EdgeQuery newest_;
  EdgeQuery times_;
  EdgeTable table_;
  std::vector<NamedValue> values_;
};

}  // namespace

uint64_t RecordStore::GetTableBytes() {
  uint64_t bytes = 0;
  return GetDatabase()->GetAggregatedIntProperty(rocksdb::DB::Properties::kLiveSstFilesSize, &bytes)
             ? bytes
             : 0;
}

std::unique_ptr<RecordStore> NewTileRecordStore(const PropertyLayout& layout) {
  return std::make_unique<TileRecordStore>(layout);
}

Graph* GetTileGraph(RecordStore* store) { return static_cast<TileRecordStore*>(store)->graph(); }

}  // namespace tilegraph::bench
