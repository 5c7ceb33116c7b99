#include "adapters/base/vertex_statistics.h"

#include <algorithm>
#include <bit>

#include "adapters/base/sorted_vertices.h"
#include "codec/numbering/numbering_plan.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// An id, its popularity, and its class and number under each of two numberings.
constexpr size_t kBytesPerVertex = 8 + 1 + 2 * (4 + 4);

// Keeps a stretch from every so many arcs, and thins them out as more arcs come.
class ArcSampler {
 public:
  void Add(std::span<const Edge> arcs) {
    while (!arcs.empty()) {
      const uint64_t offset = seen_ % stride_;
      if (offset == 0 && sample_.size() == kMaxStretches * kStretchArcs) {
        Thin();
        continue;
      }
      const bool inside = offset < kStretchArcs;
      const auto some =
          arcs.first(std::min(arcs.size(), (inside ? kStretchArcs : stride_) - offset));
      if (inside) sample_.insert(sample_.end(), some.begin(), some.end());
      seen_ += some.size();
      arcs = arcs.subspan(some.size());
    }
  }

  uint64_t seen() const { return seen_; }
  std::vector<Edge> Take() { return std::move(sample_); }

 private:
  static constexpr size_t kStretchArcs = 384;
  static constexpr size_t kMaxStretches = 48;

  void Thin() {
    for (size_t i = 1; i < kMaxStretches / 2; ++i) {
      std::copy_n(&sample_[2 * i * kStretchArcs], kStretchArcs, &sample_[i * kStretchArcs]);
    }
    sample_.resize(sample_.size() / 2);
    stride_ *= 2;
  }

  std::vector<Edge> sample_;
  uint64_t stride_ = 16 * kStretchArcs;
  uint64_t seen_ = 0;
};

// Gives each vertex one more than how often it is a column.
class ColumnCounter {
 public:
  ColumnCounter(GraphKind kind, uint64_t long_row, VertexTable* counts)
      : kind_(kind), long_row_(long_row), counts_(counts) {}

  // False once the table is full.
  bool Add(std::span<const Edge> arcs) {
    // The rows of an undirected graph have all of its columns.
    const bool counts_targets = kind_ != GraphKind::kUndirected;
    for (size_t i = 0; i < arcs.size(); ++i) {
      const Edge ahead = arcs[std::min(i + VertexTable::kPrefetchDistance, arcs.size() - 1)];
      counts_->Prefetch(ahead.source);
      if (counts_targets) counts_->Prefetch(ahead.target);
      if (arcs[i].source != row_ && !EndRow()) return false;
      row_ = arcs[i].source;
      ++row_arcs_;
      if (counts_targets && !Count(arcs[i].target, 1)) return false;
    }
    return true;
  }

  bool EndRow() {
    const uint64_t arcs = std::exchange(row_arcs_, 0);
    if (arcs > long_row_) long_rows_.push_back(row_);
    return arcs == 0 || Count(row_, kind_ == GraphKind::kDirectedOutOnly ? 0 : arcs);
  }

  const std::vector<VertexId>& long_rows() const { return long_rows_; }

 private:
  bool Count(VertexId id, uint64_t columns) {
    uint32_t* const count = counts_->FindOrAdd(id);
    if (count == nullptr) return false;
    *count = static_cast<uint32_t>(std::min<uint64_t>(std::max(*count, 1U) + columns, UINT32_MAX));
    return true;
  }

  const GraphKind kind_;
  const uint64_t long_row_;
  VertexTable* const counts_;
  VertexId row_ = 0;
  uint64_t row_arcs_ = 0;
  std::vector<VertexId> long_rows_;
};

// Turns the table's counts into ranks.
void RankVertices(GraphKind kind, uint64_t long_row, std::span<const VertexId> long_rows,
                  VertexStatistics* statistics) {
  statistics->ids = statistics->ranks.SortedIds();
  statistics->popularity.resize(statistics->ids.size());
  for (uint32_t rank = 0; rank < statistics->ids.size(); ++rank) {
    const VertexId id = statistics->ids[rank];
    if (const size_t ahead = rank + VertexTable::kPrefetchDistance;
        ahead < statistics->ids.size()) {
      statistics->ranks.Prefetch(statistics->ids[ahead]);
    }
    const uint32_t columns = std::exchange(*statistics->ranks.FindOrAdd(id), rank + 1) - 1;
    statistics->popularity[rank] = static_cast<uint8_t>(std::bit_width(columns));
    const bool is_long = !long_rows.empty() && long_rows.front() == id;
    if (is_long) long_rows = long_rows.subspan(1);
    // An in-row is no longer than its vertex is often a column.
    if (is_long || (kind == GraphKind::kDirected && columns > long_row)) {
      statistics->plain_rows.push_back(rank);
    }
  }
}

}  // namespace

uint32_t VertexStatistics::SearchIds(VertexId id) const {
  const auto sample = std::ranges::upper_bound(id_samples, id) - id_samples.begin();
  if (sample == 0) return 0;
  const size_t first = static_cast<size_t>(sample - 1) * kIdsPerSample;
  const auto block = std::span(ids).subspan(first, std::min(kIdsPerSample, ids.size() - first));
  const auto smaller = std::ranges::count_if(block, [id](VertexId other) { return other < id; });
  const size_t rank = first + static_cast<size_t>(smaller);
  return rank < ids.size() && ids[rank] == id ? static_cast<uint32_t>(rank + 1) : 0;
}

Status VertexStatistics::Collect(ArcSource* source, GraphKind kind, const LoadOptions& options,
                                 ScratchDirectory* scratch,
                                 std::unique_ptr<VertexStatistics>* statistics) {
  statistics->reset();
  ArcRun arcs;
  TILEGRAPH_RETURN_IF_ERROR(source->Scan(Direction::kOut, &arcs));
  // An eighth is for the tiles that are being coded.
  const size_t taken = source->memory_bytes() + options.memory_bytes / 8;
  const size_t budget = options.memory_bytes - std::min(taken, options.memory_bytes);
  const uint64_t expected = source->expected_arcs();
  const uint64_t small_ids = std::min<uint64_t>(2 * expected + 4096, budget / 16);
  auto found = std::make_unique<VertexStatistics>(VertexStatistics{VertexTable(small_ids, budget)});
  const uint64_t long_row = GetMaxSortedRowArcs(options);
  ColumnCounter counter(kind, long_row, &found->ranks);
  ArcSampler sampler;
  const uint64_t total = expected / (kind == GraphKind::kDirected ? 2 : 1);
  bool fits = true;
  uint64_t row_count = 0;
  VertexId last_row = 0;
  VertexId max_target = 0;
  for (std::span<const Edge> batch;;) {
    TILEGRAPH_RETURN_IF_ERROR(arcs->Next(&batch));
    if (batch.empty()) break;
    fits = fits && counter.Add(batch);
    for (const Edge& arc : batch) {
      row_count += std::exchange(last_row, arc.source) != arc.source ? 1U : 0U;
      max_target = std::max(max_target, arc.target);
    }
    sampler.Add(batch);
    if (!options.progress) continue;
    TILEGRAPH_RETURN_IF_ERROR(
        options.progress("counting", sampler.seen(), std::max(sampler.seen(), total)));
  }
  arcs.reset();
  found->out_arcs = sampler.seen();
  found->sample = sampler.Take();
  const size_t vertices = fits && counter.EndRow() ? found->ranks.CountIds() : SIZE_MAX;
  if (found->out_arcs == 0) return Status::OK();
  if (vertices < codec::kMaxNumberedVertices &&
      found->ranks.bytes() + vertices * kBytesPerVertex <= budget) {
    RankVertices(kind, long_row, counter.long_rows(), found.get());
    found->spare_bytes = budget - found->ranks.bytes() - vertices * kBytesPerVertex;
  } else {
    // This saves the sort in the usual case of dense ids.
    if (AreIdsDense(row_count, std::max(last_row, max_target))) return Status::OK();
    found->ranks = VertexTable(0, 0);
    TILEGRAPH_RETURN_IF_ERROR(SortVertices(source, kind, options, budget, scratch, found.get()));
    if (found->ids.empty()) return Status::OK();
  }
  *statistics = std::move(found);
  return Status::OK();
}

}  // namespace tilegraph
