// A graph with a base and live tiles, in a transaction database of either kind.

#pragma once

#include "tests/support/database/graph_fixture.h"

namespace tilegraph::test {

// Lies beyond the fixture's edges.
inline constexpr VertexId kUnusedVertex = 1 << 16;

inline std::string ModeName(HostMode mode) {
  return mode == HostMode::kOptimistic ? "Optimistic" : "Pessimistic";
}

inline bool IsConflict(const rocksdb::Status& status) {
  return status.IsBusy() || status.IsTimedOut() || status.IsTryAgain();
}

class TransactionFixture : public GraphFixture {
 protected:
  using Use = std::function<rocksdb::Status(rocksdb::Transaction*)>;

  void Fill(GraphKind kind, HostMode mode) {
    Create(kind, mode);
    Load(RandomEdges(1, 600, 2000));
    Add(RandomEdges(3, 600, 100));
  }

  // Reads under the transaction's snapshot, if it has one. `options` must outlive the view.
  static ReadView ForUpdate(rocksdb::Transaction* in, rocksdb::ReadOptions* options) {
    options->snapshot = in->GetSnapshot();
    ReadView view(*options, in);
    view.for_update = true;
    return view;
  }

  Use Adds(VertexId source, VertexId target) {
    return [=, this](rocksdb::Transaction* in) { return graph_->AddEdge(in, source, target); };
  }

  Use HoldsRow(VertexId vertex, Direction direction = Direction::kOut) {
    return [=, this](rocksdb::Transaction* in) {
      rocksdb::ReadOptions options;
      uint64_t degree = 0;
      return graph_->Degree(ForUpdate(in, &options), vertex, direction, &degree);
    };
  }
};

// Who else changes the graph.
enum class Rival { kTransaction, kPlainWrite, kBatch };
inline constexpr Rival kAllRivals[] = {Rival::kTransaction, Rival::kPlainWrite, Rival::kBatch};

inline rocksdb::Status WriteAs(Rival rival, const Host& host, Graph* graph, EdgeChange change) {
  if (rival == Rival::kPlainWrite) return graph->Write({}, {&change, 1});
  if (rival == Rival::kBatch) {
    rocksdb::WriteBatch batch;
    TILEGRAPH_RETURN_IF_ERROR(graph->Write(&batch, {&change, 1}));
    return host.db()->Write({}, &batch);
  }
  const auto transaction = host.Begin();
  TILEGRAPH_RETURN_IF_ERROR(graph->Write(transaction.get(), {&change, 1}));
  return transaction->Commit();
}

}  // namespace tilegraph::test
