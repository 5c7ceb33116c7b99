#include "tilegraph/bulk_loader.h"

#include <algorithm>

#include "adapters/base/tile_encoder.h"
#include "adapters/graph/dictionary.h"
#include "adapters/load/loaded_arcs.h"
#include "adapters/load/loaded_records.h"
#include "adapters/load/name_resolver.h"
#include "codec/bytes.h"
#include "plugin/exceptions.h"

namespace tilegraph {
namespace {

using codec::RecordChange;
using codec::RecordOperation;
using rocksdb::Status;

DeclaredVertices Covering(const DeclaredVertices& a, const DeclaredVertices& b) {
  if (a.count == 0 || b.count == 0) return a.count == 0 ? b : a;
  const VertexId first = std::min(a.first, b.first);
  const auto count_to_end = [first](const DeclaredVertices& range) {
    return range.count + std::min(range.first - first, UINT64_MAX - range.count);
  };
  return {first, std::max(count_to_end(a), count_to_end(b))};
}

class SortingLoader final : public BulkLoader {
 public:
  SortingLoader(const LoadOptions& options, bool has_size_hint, std::unique_ptr<Fold> fold)
      : options_(options), has_size_hint_(has_size_hint), fold_(std::move(fold)) {
    LoadOptions share = options;
    if (fold_->next().ids == IdKind::kName) {
      names_ = std::make_unique<NameResolver>(options, fold_.get());
      share.memory_bytes /= 2;
    }
    if (schema().properties.empty()) {
      sorter_ = std::make_unique<ArcSorter>(fold_->next().kind, share, fold_->scratch());
    } else {
      // The rest is for the numbering, and for the changes of an existing graph.
      record_sorter_ = std::make_unique<RecordSorter>(
          fold_->next().kind, share.memory_bytes / 4 * 3, options.threads, fold_->scratch());
    }
  }

  Status Add(std::span<const Edge> edges) override {
    return Step([&] {
      TILEGRAPH_RETURN_IF_ERROR(CheckInput(IdKind::kNumber, edges.size(), /*has_columns=*/false));
      return SortEdges(edges, {});
    });
  }

  Status AddNamed(std::span<const NamedEdge> edges) override {
    return Step([&] {
      TILEGRAPH_RETURN_IF_ERROR(CheckInput(IdKind::kName, edges.size(), /*has_columns=*/false));
      for (const NamedEdge& edge : edges) TILEGRAPH_RETURN_IF_ERROR(names_->Add(edge, {}));
      return Status::OK();
    });
  }

  Status AddTable(const EdgeTable& edges) override {
    return Step([&] {
      TILEGRAPH_RETURN_IF_ERROR(CheckEndpointCounts(edges));
      TILEGRAPH_RETURN_IF_ERROR(CheckInput(IdKind::kNumber, edges.size(), /*has_columns=*/true));
      if (record_sorter_ != nullptr) record_sorter_->Reserve(edges.size());
      return EncodeRows(edges.columns, edges.size(), [&](size_t row, RecordChange change) {
        change.edge = {edges.sources[row], edges.targets[row]};
        return sorter_ != nullptr ? sorter_->Add({&change.edge, 1}) : record_sorter_->Add(change);
      });
    });
  }

  Status AddNamedTable(std::span<const NamedEdge> edges,
                       std::span<const PropertyColumn> columns) override {
    return Step([&] {
      TILEGRAPH_RETURN_IF_ERROR(CheckInput(IdKind::kName, edges.size(), /*has_columns=*/true));
      std::string attachment;
      return EncodeRows(columns, edges.size(), [&](size_t row, const RecordChange& change) {
        attachment.clear();
        codec::PutFixed(change.key, &attachment);
        return names_->Add(edges[row], attachment.append(change.values));
      });
    });
  }

  Status AddName(std::string_view name) override {
    return Step([&] { return names_ ? names_->AddName(name) : HasNoNames(fold_->name()); });
  }

  void Declare(const DeclaredVertices& vertices) override {
    if (fold_ == nullptr) return;
    std::optional<DeclaredVertices>& declared = fold_->next().declared;
    declared = declared ? Covering(*declared, vertices) : vertices;
  }

  Status Finish(LoadSummary* summary) override {
    TILEGRAPH_RETURN_IF_ERROR(Step([this] { return WriteAndCommit(); }));
    End(Status::InvalidArgument("the load is finished"));
    if (summary != nullptr) *summary = summary_;
    return Status::OK();
  }

 private:
  // The first error ends the load, so that a graph with a part missing is never switched to.
  template <typename Work>
  Status Step(Work work) {
    if (!ended_.ok()) return ended_;
    if (const Status status = CatchExceptionsAsStatus(work); !status.ok()) End(status);
    return ended_;
  }

  void End(const Status& reason) {
    ended_ = reason;
    sorter_.reset();
    record_sorter_.reset();
    names_.reset();
    fold_.reset();
  }

  const Schema& schema() const { return fold_->next().schema; }

  Status CheckInput(IdKind ids, size_t edge_count, bool has_columns) {
    if (ids == IdKind::kName && names_ == nullptr) return HasNoNames(fold_->name());
    if (ids == IdKind::kNumber && names_ != nullptr) {
      return Status::InvalidArgument("the ids of " + DescribeGraph(fold_->name()) +
                                     " are names, not numbers");
    }
    if (edge_count > 0 && !has_columns && !schema().edge_key.empty())
      return MakeNullKeyError(schema());
    summary_.edges_given += edge_count;
    return Status::OK();
  }

  // Calls `add(size_t row, RecordChange)` with a kPut for each row, without its arc.
  template <typename AddRow>
  Status EncodeRows(std::span<const PropertyColumn> columns, size_t row_count, AddRow add) const {
    RecordEncoder encoder(schema());
    TILEGRAPH_RETURN_IF_ERROR(encoder.BindColumns(columns, row_count));
    std::string values;
    for (size_t row = 0; row < row_count; ++row, values.clear()) {
      int64_t key = 0;
      TILEGRAPH_RETURN_IF_ERROR(encoder.EncodeRow(row, &key, &values));
      TILEGRAPH_RETURN_IF_ERROR(add(row, RecordChange{{}, key, RecordOperation::kPut, values}));
    }
    return Status::OK();
  }

  // An attachment is the key and the values of a kPut, or empty for a plain edge.
  Status SortEdges(std::span<const Edge> edges, std::span<const std::string_view> attachments) {
    if (sorter_ != nullptr) return sorter_->Add(edges);
    for (size_t i = 0; i < edges.size(); ++i) {
      RecordChange change{edges[i], 0, RecordOperation::kAddArc};
      if (!attachments.empty()) change.values = attachments[i];
      if (codec::GetFixed(&change.values, &change.key)) change.operation = RecordOperation::kPut;
      TILEGRAPH_RETURN_IF_ERROR(record_sorter_->Add(change));
    }
    return Status::OK();
  }

  Status WriteArcs(LoadedArcs* arcs) {
    // What the graph had before is nowhere else, so then the base is checked before it is trusted.
    TILEGRAPH_RETURN_IF_ERROR(
        fold_->WriteArcs(arcs, options_, /*read_back=*/fold_->old_graph() != nullptr));
    summary_.records = summary_.edges = arcs->edges();
    summary_.edges_added = arcs->edges() - arcs->old_edges();
    return Status::OK();
  }

  Status WriteEdges() {
    const Descriptor& next = fold_->next();
    if (sorter_ != nullptr) {
      LoadedArcs arcs(next.kind, sorter_.get(), fold_->old_graph());
      TILEGRAPH_RETURN_IF_ERROR(arcs.FindLateRemoves(next.epoch));
      return WriteArcs(&arcs);
    }
    LoadedRecords records(next.kind, schema(), record_sorter_.get(), fold_->old_graph());
    TILEGRAPH_RETURN_IF_ERROR(records.FindLateChanges(next.epoch));
    LoadedArcs arcs(next.kind, &records, fold_->old_graph());
    TILEGRAPH_RETURN_IF_ERROR(WriteArcs(&arcs));
    TILEGRAPH_RETURN_IF_ERROR(
        fold_->WriteRecords(&records, options_, /*read_back=*/fold_->old_graph() != nullptr));
    summary_.records = records.edge_count();
    return Status::OK();
  }

  Status WriteAndCommit() {
    fold_->set_cause("load");
    if (!has_size_hint_) {
      const uint64_t arcs_per_edge = fold_->next().kind == GraphKind::kUndirected ? 2 : 1;
      fold_->SetExpectedArcs(summary_.edges_given * arcs_per_edge);
    }
    if (names_ != nullptr) fold_->BarNewNames();
    TILEGRAPH_RETURN_IF_ERROR(fold_->Freeze());
    if (names_ != nullptr) {
      TILEGRAPH_RETURN_IF_ERROR(names_->Resolve(std::bind_front(&SortingLoader::SortEdges, this)));
    }
    TILEGRAPH_RETURN_IF_ERROR(WriteEdges());
    sorter_.reset();
    record_sorter_.reset();
    if (names_ != nullptr) {
      TILEGRAPH_RETURN_IF_ERROR(fold_->WriteNames(
          [this](const NameVisitor& visit) { return names_->VisitAllNames(visit); },
          names_->id_count(), options_));
    }
    TILEGRAPH_RETURN_IF_ERROR(fold_->CommitDescriptor());
    fold_->CleanUp(Reclamation::kAll);
    return Status::OK();
  }

  const LoadOptions options_;
  const bool has_size_hint_;
  std::unique_ptr<Fold> fold_;
  std::unique_ptr<NameResolver> names_;  // Null if the ids are numbers.
  std::unique_ptr<ArcSorter> sorter_;    // Null if the graph has properties, and else the next.
  std::unique_ptr<RecordSorter> record_sorter_;
  LoadSummary summary_;
  Status ended_;
};

}  // namespace

Status BulkLoader::Start(const Store& store, const GraphOptions& graph, const LoadOptions& options,
                         std::unique_ptr<BulkLoader>* loader) {
  TILEGRAPH_RETURN_IF_ERROR(CheckLoadOptions(options));
  std::unique_ptr<Fold> fold;
  TILEGRAPH_RETURN_IF_ERROR(Fold::Begin(store, graph, FoldLock::Manner::kCancel, &fold));
  *loader = std::make_unique<SortingLoader>(options, graph.expected_edges != 0, std::move(fold));
  return Status::OK();
}

}  // namespace tilegraph
