#include "tools/bench/stores/tile_store.h"

#include <utility>

#include "tools/bench/stores/host_database.h"

namespace tilegraph::bench {
namespace {

class TileStore final : public GraphStore {
 public:
  explicit TileStore(const StoreSettings& settings)
      : policy_(settings.policy),
        transactions_(settings.transactions),
        load_(settings.load),
        graph_options_(settings.graph) {
    graph_options_.kind = settings.kind;
  }

  Status Open(const std::string& path, size_t cache_bytes) override {
    DatabaseOptions options;
    options.create_if_missing = true;
    options.policy = policy_;
    options.cache_bytes = cache_bytes;
    RETURN_IF_FAILED(transactions_ == Transactions::kNone
                         ? Database::Open(options, path, &database_)
                         : OpenTileHost(transactions_, options, path, &database_));
    const Status attached = Graph::Attach(database_->store(), graph_options_, &graph_);
    return attached.IsNotFound() ? Status::OK() : attached;
  }

  Status Close() override {
    graph_.reset();
    return std::exchange(database_, nullptr)->Close();
  }

  Status Load(std::span<const Edge> edges) override {
    GraphOptions creating = graph_options_;
    creating.create_if_missing = true;
    if (!edges.empty()) {
      std::unique_ptr<BulkLoader> loader;
      RETURN_IF_FAILED(BulkLoader::Start(database_->store(), creating, load_, &loader));
      RETURN_IF_FAILED(loader->Add(edges));
      RETURN_IF_FAILED(loader->Finish(nullptr));
    }
    return Graph::Attach(database_->store(), creating, &graph_);
  }

  Status Write(std::span<const EdgeChange> changes) override { return graph_->Write({}, changes); }

  Status Compact() override { return tilegraph::Compact(database_->store()); }

  bool has_transactions() const override { return true; }

  std::unique_ptr<rocksdb::Transaction> Begin() override {
    return BeginTransaction(transactions_, database_->store().db);
  }

  Status AddEdge(rocksdb::Transaction* transaction, Edge edge) override {
    return graph_->AddEdge(transaction, edge.source, edge.target);
  }

  Status HasEdge(Edge edge, bool* present) override {
    return graph_->HasEdge({}, edge.source, edge.target, present);
  }

  Status Neighbors(VertexId vertex, const NeighborRange& range,
                   std::vector<VertexId>* neighbors) override {
    return graph_->Neighbors({}, vertex, Direction::kOut, range, neighbors);
  }

  Status Degree(VertexId vertex, uint64_t* degree) override {
    return graph_->Degree({}, vertex, Direction::kOut, degree);
  }

  Status OpenReader(std::unique_ptr<AdjacencyReader>* reader) override {
    std::unique_ptr<GraphReader> opened;
    RETURN_IF_FAILED(GraphReader::Open(*graph_, {}, &opened));
    *reader = std::move(opened);
    return Status::OK();
  }

  Status Scan(Direction direction, Digest* arcs) override {
    const auto cursor = graph_->NewEdgeCursor({}, {.direction = direction, .both_arcs = true});
    Digest digest = *arcs;
    std::span<const Edge> page;
    do {
      RETURN_IF_FAILED(cursor->Next(&page));
      for (const Edge& arc : page) digest.Add(arc);
    } while (!page.empty());
    *arcs = digest;
    return Status::OK();
  }

  std::vector<Graph*> graphs() override {
    return graph_ == nullptr ? std::vector<Graph*>() : std::vector{graph_.get()};
  }

  rocksdb::DB* base_db() override { return database_->store().db; }

  std::vector<rocksdb::ColumnFamilyHandle*> column_families() override {
    return {database_->store().column_family};
  }

 private:
  const std::string policy_;
  const Transactions transactions_;
  const LoadOptions load_;
  GraphOptions graph_options_;
  std::unique_ptr<Database> database_;
  std::unique_ptr<Graph> graph_;
};

}  // namespace

std::unique_ptr<GraphStore> NewTileStore(const StoreSettings& settings) {
  return std::make_unique<TileStore>(settings);
}

}  // namespace tilegraph::bench
