#include "adapters/base/record_writer.h"

#include <algorithm>

#include "adapters/graph/records/record_pages.h"
#include "adapters/sort/work_queue.h"

namespace tilegraph {
namespace {

using codec::kMaxGroupRecords;
using codec::RecordGroup;
using rocksdb::Status;

// Strings and bytes end a group or a page early, so that a query decompresses and reads little.
constexpr size_t kMaxGroupBytes = size_t{16} << 10;
constexpr size_t kMaxPageBytes = size_t{64} << 10;

// In a shorter row, the ranges of the groups would cost more than a query gains by them.
constexpr size_t kMinGroupsForRanges = 8;

struct PageJob {
  size_t GetMemoryBytes() const {
    size_t bytes = 0;
    for (const PropertyColumn& column : columns) bytes += column.GetMemoryBytes();
    return bytes;
  }

  std::vector<codec::RecordIndex> groups;
  std::vector<PropertyColumn> columns;
  std::vector<std::string> pages;  // By column, the index first.
};

codec::SortKeyRange GetSortKeyRange(const PropertyColumn& column, size_t begin, size_t end) {
  codec::SortKeyRange range{UINT64_MAX, 0};
  for (size_t i = begin; i < end; ++i) {
    if (const auto key = codec::GetSortKey(column.property().type, codec::GetCell(column, i))) {
      range = {std::min(range.min, *key), std::max(range.max, *key)};
    }
  }
  return range;
}

class SideWriter {
 public:
  SideWriter(std::string_view graph, Direction side, const RowNumbering& get_row,
             const LoadOptions& options, const EntryVisitor& put, Descriptor* descriptor)
      : graph_(graph),
        side_(side),
        get_row_(get_row),
        put_(put),
        descriptor_(*descriptor),
        properties_(descriptor->schema.properties),
        key_index_(FindEdgeKey(descriptor->schema)),
        queue_(options.threads, options.memory_bytes / 16) {
    pending_.Reset(properties_);
    directory_.page_bytes.resize(properties_.size() + 1);
  }

  Status Add(const EdgeTable& table) {
    AppendRecords(table, 0, table.size(), &pending_);
    size_t begin = 0;
    for (size_t end = 0; (end = FindGroupEnd(begin)) < pending_.size(); begin = end) {
      TILEGRAPH_RETURN_IF_ERROR(AddGroup(begin, end));
    }
    rest_.Reset(properties_);
    AppendRecords(pending_, begin, pending_.size(), &rest_);
    std::swap(pending_, rest_);
    return Status::OK();
  }

  Status Finish() {
    if (pending_.size() == 0) return Status::OK();
    TILEGRAPH_RETURN_IF_ERROR(AddGroup(0, pending_.size()));
    if (job_ != nullptr) TILEGRAPH_RETURN_IF_ERROR(SubmitPage());
    TILEGRAPH_RETURN_IF_ERROR(queue_.Drain());
    DropRangesOfShortRow();
    std::string bytes;
    directory_.EncodeTo(&bytes);
    return Put(GetRecordDirectoryKey(graph_, descriptor_.epoch, side_), bytes);
  }

 private:
  size_t CountValueBytes(size_t begin, size_t end) const {
    size_t bytes = 0;
    for (const PropertyColumn& column : pending_.columns) {
      if (!HasVariableSize(column.property().type)) continue;
      bytes = std::max(bytes, column.word_buffer()[end] - column.word_buffer()[begin]);
    }
    return bytes;
  }

  // A group ends with a row if it then is at least half full.
  size_t FindGroupEnd(size_t begin) const {
    size_t end = std::min(begin + kMaxGroupRecords, pending_.size());
    while (end - begin > 1 && CountValueBytes(begin, end) > kMaxGroupBytes) {
      end = begin + (end - begin) * 3 / 4;
    }
    if (end == pending_.size()) return end;
    const VertexId* const sources = pending_.sources.data();
    const auto row_start = static_cast<size_t>(
        std::lower_bound(sources + begin, sources + end, sources[end]) - sources);
    return 2 * (row_start - begin) >= end - begin ? row_start : end;
  }

  Status BuildIndex(size_t begin, size_t end, codec::RecordIndex* index) const {
    uint16_t arc_count = 0;
    for (size_t i = begin; i < end; ++i) {
      const bool starts_row = i == begin || pending_.sources[i] != pending_.sources[i - 1];
      if (starts_row) {
        TILEGRAPH_RETURN_IF_ERROR(get_row_(pending_.sources[i], &index->rows.emplace_back()));
        index->first_arcs.push_back(arc_count);
      }
      if (!starts_row && pending_.targets[i] == pending_.targets[i - 1]) continue;
      ++arc_count;
      if (key_index_) index->first_records.push_back(static_cast<uint16_t>(i - begin));
    }
    index->first_arcs.push_back(arc_count);
    if (key_index_) index->first_records.push_back(static_cast<uint16_t>(end - begin));
    return Status::OK();
  }

  Status AddGroup(size_t begin, size_t end) {
    if (job_ == nullptr) {
      job_ = std::make_shared<PageJob>();
      for (const Property& property : properties_) job_->columns.emplace_back(property);
      page_bytes_ = 0;
    }
    RecordGroup group{.page = page_count_,
                      .record_count = static_cast<uint16_t>(end - begin),
                      .index_in_page = static_cast<uint8_t>(job_->groups.size())};
    codec::RecordIndex& index = job_->groups.emplace_back();
    TILEGRAPH_RETURN_IF_ERROR(BuildIndex(begin, end, &index));
    const Edge first{pending_.sources[begin], pending_.targets[begin]};
    group.first_row = index.rows[0];
    group.continues_row = last_arc_ && last_arc_->source == first.source;
    group.continues_arc = last_arc_ == first;
    if (group.continues_row) group.first_target = first.target;
    last_arc_ = {pending_.sources[end - 1], pending_.targets[end - 1]};
    if (!group.continues_row || index.rows.size() > 1) DropRangesOfShortRow();
    if (index.rows.size() == 1) {
      group.first_range = static_cast<uint32_t>(directory_.ranges.size());
      for (const PropertyColumn& column : pending_.columns) {
        directory_.ranges.push_back(GetSortKeyRange(column, begin, end));
      }
      ++ranged_group_count_;
    }
    directory_.groups.push_back(group);
    descriptor_.base.records += end - begin;
    for (size_t i = 0; i < properties_.size(); ++i) {
      job_->columns[i].AppendRange(pending_.columns[i], begin, end);
    }
    page_bytes_ += CountValueBytes(begin, end);
    const bool is_full =
        job_->groups.size() == codec::kMaxPageGroups || page_bytes_ >= kMaxPageBytes;
    return is_full ? SubmitPage() : Status::OK();
  }

  void DropRangesOfShortRow() {
    const size_t count = std::exchange(ranged_group_count_, 0);
    if (count >= kMinGroupsForRanges) return;
    directory_.ranges.resize(directory_.ranges.size() - count * properties_.size());
    for (RecordGroup& group : std::span(directory_.groups).last(count)) {
      group.first_range = RecordGroup::kNoRanges;
    }
  }

  Status SubmitPage() {
    const std::shared_ptr<PageJob> job = std::move(job_);
    const auto encode = [job, key_index = key_index_] {
      job->pages.resize(job->columns.size() + 1);
      codec::EncodeIndexPage(job->groups, &job->pages[kIndexColumn]);
      for (size_t i = 0; i < job->columns.size(); ++i) {
        codec::EncodeColumnPage(job->columns[i], job->groups, i == key_index, &job->pages[i + 1]);
      }
      return Status::OK();
    };
    const auto put = [this, job, page = page_count_++] {
      for (size_t column = 0; column < job->pages.size(); ++column) {
        directory_.page_bytes[column] += job->pages[column].size();
        TILEGRAPH_RETURN_IF_ERROR(Put(
            GetRecordPageKey(graph_, descriptor_.epoch, side_, column, page), job->pages[column]));
      }
      return Status::OK();
    };
    return queue_.Submit(job->GetMemoryBytes(), encode, put);
  }

  Status Put(const std::string& key, std::string_view value) {
    descriptor_.base.bytes += value.size();
    return put_(key, value);
  }

  const std::string_view graph_;
  const Direction side_;
  const RowNumbering& get_row_;
  const EntryVisitor& put_;
  Descriptor& descriptor_;
  const std::span<const Property> properties_;
  const std::optional<size_t> key_index_;

  EdgeTable pending_;  // The records that no group has yet.
  EdgeTable rest_;
  std::optional<Edge> last_arc_;
  codec::RecordDirectory directory_;
  size_t ranged_group_count_ = 0;  // So many of the last groups hold only the current row.
  std::shared_ptr<PageJob> job_;
  size_t page_bytes_ = 0;
  uint32_t page_count_ = 0;
  WorkQueue queue_;
};

}  // namespace

Status WriteRecordPages(std::string_view graph, RecordSource* source, const RowNumbering& get_row,
                        const LoadOptions& options, const EntryVisitor& put,
                        Descriptor* descriptor) {
  for (const Direction side : StoredDirections(descriptor->kind)) {
    SideWriter writer(graph, side, get_row, options, put, descriptor);
    RecordRun records;
    TILEGRAPH_RETURN_IF_ERROR(source->ScanRecords(side, &records));
    TILEGRAPH_RETURN_IF_ERROR(ForEachTable(records.get(), [&](const EdgeTable& table) {
      TILEGRAPH_RETURN_IF_ERROR(writer.Add(table));
      const uint64_t done = descriptor->base.records;
      return options.progress
                 ? options.progress("coding values", done, std::max(done, descriptor->base.arcs))
                 : Status::OK();
    }));
    TILEGRAPH_RETURN_IF_ERROR(writer.Finish());
  }
  return Status::OK();
}

}  // namespace tilegraph
