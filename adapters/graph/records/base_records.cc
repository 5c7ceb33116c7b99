#include "adapters/graph/records/base_records.h"

#include <algorithm>

#include <fmt/core.h>

namespace tilegraph {

using rocksdb::Status;

struct BaseRecords::DecodedGroup final : GraphCache::Value {
  size_t GetMemoryBytes() const override {
    return sizeof *this + index.GetMemoryBytes() + values.GetMemoryBytes();
  }
  bool is_decoded_tile() const override { return true; }

  codec::RecordIndex index;  // Only one of these is used.
  PropertyColumn values;
};

Status BaseRecords::PageSource::Get(const std::string& key, std::string* value) const {
  rocksdb::ReadOptions options = *records_.reader_.view().options;
  if (records_.base_.cache().replaces_blocks()) options.fill_cache = false;
  rocksdb::PinnableSlice slice(value);
  Status status = records_.reader_.GetCommitted(options, key, &slice);
  if (status.ok() && slice.IsPinned()) value->assign(slice.data(), slice.size());
  return status;
}

Status BaseRecords::OpenDirectory() {
  if (directory_ != nullptr) return Status::OK();
  slots_.resize(schema_.properties.size() + 1);
  return base_.ReadRecordDirectory(reader_, side_, &directory_);
}

Status BaseRecords::FindGroups(VertexId vertex, VertexId first, VertexId last, size_t* begin,
                               size_t* end) {
  *begin = *end = 0;
  TILEGRAPH_RETURN_IF_ERROR(OpenDirectory());
  vertex_ = vertex;
  bool has_rank = false;
  TILEGRAPH_RETURN_IF_ERROR(PieceReader(base_, reader_).GetRank(vertex, &row_, &has_rank));
  if (has_rank) std::tie(*begin, *end) = directory_->FindGroups(row_, first, last);
  return Status::OK();
}

Status BaseRecords::DecodeGroup(size_t group, size_t column, DecodedGroup* decoded) {
  if (!pages_) {
    using enum RecordPageReader::CacheUse;
    pages_.emplace(base_, page_source_, side_, *directory_,
                   reader_.view().options->fill_cache ? kInsert : kLookup);
    base_.SetHasCachedRecords();
  }
  if (column == kIndexColumn) return pages_->DecodeIndex(group, &decoded->index);
  const DecodedGroup* indexed = nullptr;
  TILEGRAPH_RETURN_IF_ERROR(ReadGroup(group, kIndexColumn, &indexed));
  decoded->values.Reset({{}, schema_.properties[column - 1].type});
  return pages_->DecodeValues(group, column - 1, indexed->index, &decoded->values);
}

Status BaseRecords::ReadGroup(size_t group, size_t column, const DecodedGroup** decoded) {
  Slot& slot = slots_[column];
  *decoded = slot.decoded;
  if (slot.group == group) return Status::OK();
  slot.group = SIZE_MAX;
  const GraphCache& cache = base_.cache();
  const GraphCache::Key key =
      base_.GetRecordCacheKey(GraphCache::Kind::kRecordGroup, side_, column, group);
  slot.cached = cache.Lookup(key);
  slot.decoded = slot.cached.get<DecodedGroup>();
  if (slot.decoded == nullptr) {
    auto read = std::make_unique<DecodedGroup>();
    TILEGRAPH_RETURN_IF_ERROR(DecodeGroup(group, column, read.get()));
    slot.decoded = read.get();
    if (reader_.view().options->fill_cache &&
        cache.CanAddDecodedTile(read->GetMemoryBytes(), base_.descriptor().base.bytes)) {
      slot.cached = cache.Insert(key, &read);
    }
    slot.owned = std::move(read);
  } else {
    cache.CountLookup(/*is_hit=*/true);
  }
  slot.group = group;
  *decoded = slot.decoded;
  return Status::OK();
}

Status BaseRecords::ReadPart(size_t group, RowPart* part) {
  const DecodedGroup* decoded = nullptr;
  TILEGRAPH_RETURN_IF_ERROR(ReadGroup(group, kIndexColumn, &decoded));
  const codec::RecordIndex& index = decoded->index;
  *part = {group, &index};
  const auto row = std::ranges::lower_bound(index.rows, row_);
  if (row == index.rows.end() || *row != row_) return Status::OK();
  const auto number = static_cast<size_t>(row - index.rows.begin());
  part->first_arc = index.first_arcs[number];
  part->end_arc = index.first_arcs[number + 1];
  if (number == 0) part->min_target = directory_->groups[group].first_target;
  return Status::OK();
}

Status BaseRecords::ReadTargets(const RowPart& part, std::vector<VertexId>* targets) {
  targets->clear();
  if (part.arc_count() == 0) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(
      rows_->Read({vertex_, part.min_target, codec::kMaxVertexId, part.arc_count()}, targets));
  if (targets->size() == part.arc_count()) return Status::OK();
  return Status::Corruption(
      DescribeGraph(base_.graph()),
      fmt::format("group {} of the records has {} arcs of vertex {}, but the tiles have {}",
                  part.group, part.arc_count(), vertex_, targets->size()));
}

Status BaseRecords::ReadValues(size_t group, size_t property, const PropertyColumn** values) {
  const DecodedGroup* decoded = nullptr;
  TILEGRAPH_RETURN_IF_ERROR(OpenDirectory());
  TILEGRAPH_RETURN_IF_ERROR(ReadGroup(group, property + 1, &decoded));
  *values = &decoded->values;
  return Status::OK();
}

Status BaseRecords::ReadKeys(Edge arc, std::vector<int64_t>* keys) {
  keys->clear();
  bool present = false;
  TILEGRAPH_RETURN_IF_ERROR(rows_->Contains(arc, &present));
  const std::optional<size_t> key_index = base_.key_index();
  if (present && !key_index) keys->push_back(0);
  if (!present || !key_index) return Status::OK();
  size_t group = 0;
  size_t end = 0;
  TILEGRAPH_RETURN_IF_ERROR(FindGroups(arc.source, arc.target, arc.target, &group, &end));
  std::vector<VertexId> targets;
  for (RowPart part; group < end; ++group) {
    TILEGRAPH_RETURN_IF_ERROR(ReadPart(group, &part));
    TILEGRAPH_RETURN_IF_ERROR(ReadTargets(part, &targets));
    const auto target = std::ranges::lower_bound(targets, arc.target);
    if (target == targets.end() || *target != arc.target) continue;
    const size_t number = part.first_arc + static_cast<size_t>(target - targets.begin());
    const PropertyColumn* values = nullptr;
    TILEGRAPH_RETURN_IF_ERROR(ReadValues(group, *key_index, &values));
    keys->insert(keys->end(), values->word_buffer() + part.index->GetFirstRecord(number),
                 values->word_buffer() + part.index->GetFirstRecord(number + 1));
  }
  return Status::OK();
}

Status BaseRecords::CountRecords(VertexId vertex, uint64_t* record_count) {
  *record_count = 0;
  if (!has_pages()) return rows_->Degree(vertex, record_count);
  size_t begin = 0;
  size_t end = 0;
  TILEGRAPH_RETURN_IF_ERROR(FindGroups(vertex, 0, codec::kMaxVertexId, &begin, &end));
  for (size_t group = begin; group < end; ++group) {
    if (group != begin && group + 1 != end) {
      *record_count += directory_->groups[group].record_count;
      continue;
    }
    RowPart part;
    TILEGRAPH_RETURN_IF_ERROR(ReadPart(group, &part));
    *record_count += part.record_count();
  }
  return Status::OK();
}

}  // namespace tilegraph
