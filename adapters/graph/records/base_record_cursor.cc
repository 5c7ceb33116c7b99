// Pairs the arcs of a base's tiles with the records of its pages.

#include <algorithm>

#include <fmt/core.h>

#include "adapters/graph/base_scanner.h"
#include "adapters/graph/records/record_pages.h"
#include "adapters/graph/records/record_scans.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// A table of this size stays in the processor's cache.
constexpr size_t kMinBatchRecords = 2048;
constexpr size_t kMaxBatchBytes = size_t{1} << 20;

class BaseRecordCursor final : public RecordCursor {
 public:
  BaseRecordCursor(const Base& base, Direction side, rocksdb::Iterator* iterator,
                   const Schema& schema, const Projection& projection, VertexId first_row)
      : base_(base),
        side_(side),
        keys_(iterator),
        schema_(schema),
        projection_(projection),
        first_row_(first_row),
        tiles_(BaseScanner::New(base, side, iterator)) {}

  Status Next(EdgeTable* table) override {
    if (!std::exchange(has_started_, true)) TILEGRAPH_RETURN_IF_ERROR(Start());
    for (;;) {
      projection_.ResetTable(schema_, table);
      TILEGRAPH_RETURN_IF_ERROR(pages_ ? ReadGroups(table) : ReadArcsWithNulls(table));
      if (table->size() == 0 || table->sources[0] >= first_row_) return Status::OK();
      const EdgeTable all = *table;
      projection_.ResetTable(schema_, table);
      const auto begin = std::ranges::lower_bound(all.sources, first_row_) - all.sources.begin();
      AppendRecords(all, static_cast<size_t>(begin), all.size(), table);
      if (table->size() > 0) return Status::OK();
    }
  }

 private:
  Status Start() {
    first_cell_ = {first_row_, 0};
    if (base_.descriptor().base.records > 0) {
      TILEGRAPH_RETURN_IF_ERROR(base_.ReadRecordDirectory(keys_, side_, &directory_));
      pages_.emplace(base_, keys_, side_, *directory_, RecordPageReader::CacheUse::kNone);
      if (first_row_ != 0) TILEGRAPH_RETURN_IF_ERROR(FindFirstGroup());
    }
    return first_cell_.source == 0 ? Status::OK() : tiles_->Seek(first_cell_.source);
  }

  Status FindFirstGroup() {
    PieceReader pieces(base_, keys_);
    uint64_t row = 0;
    TILEGRAPH_RETURN_IF_ERROR(pieces.GetRank(first_row_, &row));
    group_ = directory_->FindGroups(row, 0, 0).first;
    if (group_ == directory_->groups.size()) return Status::OK();
    const codec::RecordGroup& group = directory_->groups[group_];
    first_cell_ = {group.first_row, group.first_target};
    if (base_.numbering() == nullptr) return Status::OK();
    const codec::Result result =
        base_.numbering()->IdOf(group.first_row, &pieces, &first_cell_.source);
    return result.ok() ? Status::OK() : pieces.Explain(result);
  }

  // Leaves `arcs_` empty only at the end.
  Status FillArcs() {
    for (bool found = true; arcs_.empty() && found;) {
      Band band;
      TILEGRAPH_RETURN_IF_ERROR(tiles_->Next(&band, &found));
      if (found) arcs_ = {std::ranges::lower_bound(band.arcs, first_cell_), band.arcs.end()};
    }
    return Status::OK();
  }

  Status ReadArcsWithNulls(EdgeTable* table) {
    TILEGRAPH_RETURN_IF_ERROR(FillArcs());
    const size_t count = std::min(arcs_.size(), kMinBatchRecords);
    for (const Edge& arc : std::exchange(arcs_, arcs_.subspan(count)).first(count)) {
      table->sources.push_back(arc.source);
      table->targets.push_back(arc.target);
      for (PropertyColumn& column : table->columns) column.AppendNull();
    }
    return Status::OK();
  }

  Status ReadGroups(EdgeTable* table) {
    for (size_t bytes = 0; table->size() < kMinBatchRecords && bytes < kMaxBatchBytes; ++group_) {
      if (group_ == directory_->groups.size()) {
        TILEGRAPH_RETURN_IF_ERROR(FillArcs());
        return arcs_.empty() ? Status::OK() : MakeMismatchError();
      }
      TILEGRAPH_RETURN_IF_ERROR(pages_->DecodeIndex(group_, &index_));
      TILEGRAPH_RETURN_IF_ERROR(ReadArcsOfGroup());
      AppendEndpoints(table);
      bytes = 0;
      for (size_t i = 0; i < table->columns.size(); ++i) {
        TILEGRAPH_RETURN_IF_ERROR(
            pages_->DecodeValues(group_, projection_.indexes[i], index_, &table->columns[i]));
        bytes += table->columns[i].byte_buffer().size();
      }
    }
    return Status::OK();
  }

  Status ReadArcsOfGroup() {
    const bool repeats_arc = directory_->groups[group_].continues_arc && !group_arcs_.empty();
    group_arcs_.erase(group_arcs_.begin(), group_arcs_.end() - (repeats_arc ? 1 : 0));
    while (group_arcs_.size() < index_.arc_count()) {
      TILEGRAPH_RETURN_IF_ERROR(FillArcs());
      if (arcs_.empty()) return MakeMismatchError();
      const size_t count = std::min(arcs_.size(), index_.arc_count() - group_arcs_.size());
      group_arcs_.insert(group_arcs_.end(), arcs_.data(), arcs_.data() + count);
      arcs_ = arcs_.subspan(count);
    }
    for (size_t row = 0; row < index_.rows.size(); ++row) {
      const Edge* const first = &group_arcs_[index_.first_arcs[row]];
      if (first->source != group_arcs_[index_.first_arcs[row + 1] - 1U].source ||
          (row > 0 && first[-1].source == first->source) ||
          (base_.numbering() == nullptr && first->source != index_.rows[row])) {
        return MakeMismatchError();
      }
    }
    return Status::OK();
  }

  void AppendEndpoints(EdgeTable* table) const {
    const size_t offset = table->size();
    table->sources.resize(offset + index_.record_count());
    table->targets.resize(offset + index_.record_count());
    // Marking the first record of each arc avoids a branch that depends on the counts.
    std::array<uint8_t, codec::kMaxGroupRecords + 1> starts_arc{};
    for (size_t arc = 1; arc < group_arcs_.size(); ++arc)
      starts_arc[index_.GetFirstRecord(arc)] = 1;
    const Edge* arc = group_arcs_.data();
    for (size_t i = 0, count = index_.record_count(); i < count; ++i) {
      arc += starts_arc[i];
      table->sources[offset + i] = arc->source;
      table->targets[offset + i] = arc->target;
    }
  }

  Status MakeMismatchError() const {
    return Status::Corruption(
        DescribeGraph(base_.graph()),
        fmt::format("group {} of the {}records does not match the arcs of the tiles", group_,
                    side_ == Direction::kIn ? "in-" : ""));
  }

  const Base& base_;
  const Direction side_;
  const IteratorReader keys_;
  const Schema& schema_;
  const Projection& projection_;
  const VertexId first_row_;
  const std::unique_ptr<BaseScanner> tiles_;
  bool has_started_ = false;
  Edge first_cell_{};
  std::span<const Edge> arcs_;  // Those of the current tile that no group has taken.

  const codec::RecordDirectory* directory_ = nullptr;
  std::optional<RecordPageReader> pages_;  // Unset if the base has none.
  size_t group_ = 0;
  codec::RecordIndex index_;
  std::vector<Edge> group_arcs_;
};

}  // namespace

RecordRun NewBaseRecordCursor(const Base& base, Direction side, rocksdb::Iterator* iterator,
                              const Schema& schema, const Projection& projection,
                              VertexId first_row) {
  return std::make_unique<BaseRecordCursor>(base, side, iterator, schema, projection, first_row);
}

}  // namespace tilegraph
