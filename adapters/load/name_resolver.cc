#include "adapters/load/name_resolver.h"

#include <algorithm>
#include <utility>

#include "adapters/graph/dictionary.h"
#include "adapters/graph/name_cursor.h"
#include "codec/bytes.h"

namespace tilegraph {

using rocksdb::Status;

NameResolver::NameResolver(const LoadOptions& options, Fold* fold)
    : options_(options),
      fold_(fold),
      has_attachments_(!fold->next().schema.properties.empty()),
      table_(options.memory_bytes),
      waiting_edges_(fold->scratch()),
      new_names_(fold->scratch()) {}

Status NameResolver::Add(const NamedEdge& edge, std::string_view attachment) {
  for (const std::string_view name : {edge.source, edge.target}) {
    TILEGRAPH_RETURN_IF_ERROR(CheckName(name));
    codec::PutVarint(table_.FindOrAdd(name), waiting_edges_.block());
  }
  if (has_attachments_) codec::PutSized(attachment, waiting_edges_.block());
  ++part_edges_;
  return table_.full() ? EndPart() : waiting_edges_.MaybeEndBlock();
}

Status NameResolver::AddName(std::string_view name) {
  TILEGRAPH_RETURN_IF_ERROR(CheckName(name));
  table_.FindOrAdd(name);
  return table_.full() ? EndPart() : Status::OK();
}

Status NameResolver::EndPart() {
  SpillWriter run(fold_->scratch());
  for (const uint32_t number : table_.SortedNumbers()) {
    TILEGRAPH_RETURN_IF_ERROR(SpillName(table_.name(number), earlier_names_ + number, &run));
  }
  TILEGRAPH_RETURN_IF_ERROR(run.Close());
  runs_.push_back(run.path());
  parts_.push_back({table_.size(), part_edges_});
  earlier_names_ += table_.size();
  earlier_edges_ += std::exchange(part_edges_, 0);
  // Assigning to the table would keep its memory.
  const NameTable spent = std::exchange(table_, NameTable(options_.memory_bytes));
  return waiting_edges_.EndBlock();
}

Status NameResolver::Resolve(const EdgeSink& sink) {
  TILEGRAPH_RETURN_IF_ERROR(EndPart());
  TILEGRAPH_RETURN_IF_ERROR(waiting_edges_.Close());
  TILEGRAPH_RETURN_IF_ERROR(ReduceRuns());
  LoadOptions share = options_;
  share.memory_bytes /= 2;
  ArcSorter ids(GraphKind::kDirectedOutOnly, share, fold_->scratch());
  TILEGRAPH_RETURN_IF_ERROR(AssignIds(&ids));
  ArcRun ids_by_number;
  TILEGRAPH_RETURN_IF_ERROR(ids.Scan(Direction::kOut, &ids_by_number));
  return Translate(ids_by_number.get(), sink);
}

Status NameResolver::ReduceRuns() {
  const size_t fan_in = MergeFanIn(options_.memory_bytes / 2);
  while (runs_.size() > fan_in) {
    TILEGRAPH_RETURN_IF_ERROR(Report("merging", 0, runs_.size()));
    TILEGRAPH_RETURN_IF_ERROR(MergeOldestNameRuns(fan_in, fold_->scratch(), &runs_));
  }
  return Status::OK();
}

// Gives `ids` a pair {number, id} for every number of every part.
Status NameResolver::AssignIds(ArcSorter* ids) {
  // No name is added or erased meanwhile, so this may read the latest state, and fill the cache.
  const Graph* const old_graph = fold_->old_graph() ? &fold_->old_graph()->graph() : nullptr;
  if (old_graph != nullptr) TILEGRAPH_RETURN_IF_ERROR(CountNames(*old_graph, {}, &id_count_));
  std::string last_name;
  VertexId id = 0;
  const auto assign = [&](std::string_view name, uint64_t number) {
    TILEGRAPH_RETURN_IF_ERROR(Report("numbering", ids->expected_arcs(), earlier_names_));
    if (name != last_name) {
      last_name = name;
      Status status = old_graph ? FindVertex(*old_graph, {}, name, &id) : Status::NotFound();
      if (status.IsNotFound()) {
        id = id_count_++;
        status = SpillName(name, id, &new_names_);
      }
      TILEGRAPH_RETURN_IF_ERROR(status);
    }
    const Edge pair{number, id};
    return ids->Add({&pair, 1});
  };
  TILEGRAPH_RETURN_IF_ERROR(MergeNameRuns(fold_->scratch()->env(), runs_, assign));
  return new_names_.Close();
}

Status NameResolver::Translate(EdgeCursor* ids, const EdgeSink& sink) {
  SpillReader file(fold_->scratch()->env(), waiting_edges_.path());
  std::span<const Edge> pairs;
  std::vector<VertexId> id_of;
  std::vector<Edge> batch;
  std::vector<std::string_view> attachments;
  uint64_t done = 0;
  for (const Part& part : parts_) {
    id_of.resize(part.names);
    for (VertexId& id : id_of) {
      if (pairs.empty()) TILEGRAPH_RETURN_IF_ERROR(ids->Next(&pairs));
      if (pairs.empty()) return file.Damaged();
      id = pairs[0].target;
      pairs = pairs.subspan(1);
    }
    for (const uint64_t end = done + part.edges; done < end;) {
      std::string_view block;
      TILEGRAPH_RETURN_IF_ERROR(file.Next(&block));
      batch.clear();
      attachments.clear();
      do {
        Edge edge{};
        if (!codec::GetVarint(&block, &edge.source) || !codec::GetVarint(&block, &edge.target) ||
            std::max(edge.source, edge.target) >= id_of.size() ||
            (has_attachments_ && !codec::GetSized(&block, &attachments.emplace_back()))) {
          return file.Damaged();
        }
        batch.push_back({id_of[edge.source], id_of[edge.target]});
        TILEGRAPH_RETURN_IF_ERROR(Report("sorting", done++, earlier_edges_));
      } while (!block.empty());
      TILEGRAPH_RETURN_IF_ERROR(sink(batch, attachments));
    }
  }
  file.Remove();
  return Status::OK();
}

Status NameResolver::VisitAllNames(const NameVisitor& visit) const {
  std::unique_ptr<NameCursor> old;
  if (const GraphSnapshot* graph = fold_->old_graph()) {
    old = graph->NewNameCursor();
    TILEGRAPH_RETURN_IF_ERROR(old->Next());
  }
  const auto visit_old_names = [&](std::optional<std::string_view> end) {
    while (old && !old->name().empty() && (!end || old->name() < *end)) {
      TILEGRAPH_RETURN_IF_ERROR(visit(old->name(), old->id()));
      TILEGRAPH_RETURN_IF_ERROR(old->Next());
    }
    return Status::OK();
  };
  const auto visit_new_name = [&](std::string_view name, VertexId id) {
    TILEGRAPH_RETURN_IF_ERROR(visit_old_names(name));
    return visit(name, id);
  };
  TILEGRAPH_RETURN_IF_ERROR(
      MergeNameRuns(fold_->scratch()->env(), {&new_names_.path(), 1}, visit_new_name));
  return visit_old_names(std::nullopt);
}

Status NameResolver::Report(std::string_view phase, uint64_t done, uint64_t total) const {
  constexpr uint64_t kReportEvery = 4096;
  return done % kReportEvery == 0 && options_.progress ? options_.progress(phase, done, total)
                                                       : Status::OK();
}

}  // namespace tilegraph
