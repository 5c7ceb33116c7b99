#include "adapters/graph/rows.h"

namespace tilegraph {

// With `add_count` added arcs, the row's target number i is not below the base's target number
// i - `add_count`. So each index takes one selection in the base, and a short page from there.
rocksdb::Status Rows::Select(VertexId vertex, uint64_t degree, std::span<const uint64_t> indexes,
                             std::vector<VertexId>* targets) {
  RowWindow row{.source = vertex};
  TILEGRAPH_RETURN_IF_ERROR(query_->ReadChanges(side_, &row, &changes_));
  if (changes_.empty()) return base_->Select(vertex, indexes, targets);
  if ((changes_.size() + 1) * (kArcsPerLookup + indexes.size()) >= degree) {
    TILEGRAPH_RETURN_IF_ERROR(base_->Read(row, targets));
    ApplyChanges(targets);
    return KeepIndexes(vertex, indexes, targets);
  }

  std::vector<VertexId> added;
  std::vector<VertexId> removed;
  query_->CountBaseLookups(changes_.size());
  for (const EdgeChange& change : changes_) {
    bool present = false;
    TILEGRAPH_RETURN_IF_ERROR(base_->Contains(change.edge, &present));
    if (present != (change.type == ChangeType::kAdd)) {
      (present ? removed : added).push_back(change.edge.target);
    }
  }
  std::vector<uint64_t> base_indexes;
  for (const uint64_t index : indexes) {
    base_indexes.push_back(index - std::min<uint64_t>(index, added.size()));
  }
  TILEGRAPH_RETURN_IF_ERROR(base_->Select(vertex, base_indexes, targets));

  std::vector<VertexId> page;
  for (size_t i = 0; i < indexes.size(); ++i) {
    const VertexId first = base_indexes[i] == 0 ? 0 : (*targets)[i];
    const auto count_below = [first](const std::vector<VertexId>& sorted) {
      return static_cast<uint64_t>(std::ranges::lower_bound(sorted, first) - sorted.begin());
    };
    const uint64_t offset =
        indexes[i] - (base_indexes[i] + count_below(added) - count_below(removed));
    TILEGRAPH_RETURN_IF_ERROR(ReadPage(vertex, {first, offset + 1}, &page));
    TILEGRAPH_RETURN_IF_ERROR(KeepIndexes(vertex, {&offset, 1}, &page));
    (*targets)[i] = page[0];
  }
  return Status::OK();
}

}  // namespace tilegraph
