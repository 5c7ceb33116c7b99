// Applies sorted changes to sorted records.

#include <algorithm>

#include "adapters/graph/records/record_scans.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using codec::RecordChange;
using codec::RecordOperation;
using rocksdb::Status;

class OverlayCursor final : public RecordCursor {
 public:
  OverlayCursor(RecordRun records, ChangeRun changes, const Schema& schema,
                const Projection& projection)
      : records_(std::move(records)),
        change_run_(std::move(changes)),
        schema_(schema),
        projection_(projection),
        key_index_(FindEdgeKey(schema)),
        key_column_(static_cast<size_t>(std::ranges::find(projection.indexes, key_index_) -
                                        projection.indexes.begin())) {}

  Status Next(EdgeTable* table) override {
    constexpr size_t kMinTableRecords = 2048;
    projection_.ResetTable(schema_, table);
    value_bytes_ = 0;
    while (table->size() < kMinTableRecords && value_bytes_ < kMaxValueBytes) {
      // Each input table ends an output table, which bounds the bytes of that.
      if (IsInputEmpty() && records_ != nullptr && table->size() > 0) break;
      TILEGRAPH_RETURN_IF_ERROR(FillInputs());
      if (changes_.empty()) {
        PassRemainingInput(table);
        break;
      }
      TILEGRAPH_RETURN_IF_ERROR(records_ == nullptr ? AppendAllChanges(table)
                                                    : ApplyFirstChange(table));
    }
    return Status::OK();
  }

 private:
  bool IsInputEmpty() const { return next_ == input_.size(); }

  Status FillInputs() {
    if (IsInputEmpty() && records_ != nullptr) {
      TILEGRAPH_RETURN_IF_ERROR(records_->Next(&input_));
      next_ = 0;
      if (IsInputEmpty()) records_.reset();
    }
    if (changes_.empty() && change_run_ != nullptr) {
      TILEGRAPH_RETURN_IF_ERROR(change_run_->Next(&changes_));
      if (changes_.empty()) change_run_.reset();
    }
    return Status::OK();
  }

  void PassRemainingInput(EdgeTable* table) {
    if (IsInputEmpty()) return;
    next_ == 0 && table->size() == 0 ? std::swap(input_, *table)
                                     : AppendRecords(input_, next_, input_.size(), table);
    next_ = input_.size();
  }

  // A kRemoveArc is equal to all records of its arc.
  std::strong_ordering CompareRecord(size_t index, const RecordChange& change) const {
    const auto order = Edge{input_.sources[index], input_.targets[index]} <=> change.edge;
    if (order != 0 || !key_index_ || change.operation == RecordOperation::kRemoveArc) return order;
    return static_cast<int64_t>(input_.columns[key_column_].GetWord(index)) <=> change.key;
  }

  // Keeps the change if the next input table may have records that it concerns.
  Status ApplyFirstChange(EdgeTable* table) {
    const RecordChange& change = changes_[0];
    const size_t begin = next_;
    while (!IsInputEmpty() && CompareRecord(next_, change) < 0) ++next_;
    if (begin != next_) AppendRecords(input_, begin, next_, table);
    const bool is_present = !IsInputEmpty() && CompareRecord(next_, change) == 0;
    if (change.operation == RecordOperation::kRemoveArc) {
      while (!IsInputEmpty() && CompareRecord(next_, change) == 0) ++next_;
    }
    if (IsInputEmpty() && records_ != nullptr) return Status::OK();
    changes_ = changes_.subspan(1);
    if (change.operation == RecordOperation::kRemoveArc) return Status::OK();
    if (change.operation == RecordOperation::kAddArc && is_present) return Status::OK();
    next_ += is_present ? 1 : 0;
    if (change.operation == RecordOperation::kRemoveKey) return Status::OK();
    return ToRecordStatus(AppendChange(change, table), change);
  }

  // No records are left, as in a load into an empty graph.
  Status AppendAllChanges(EdgeTable* table) {
    for (; !changes_.empty() && value_bytes_ < kMaxValueBytes; changes_ = changes_.subspan(1)) {
      const RecordChange& change = changes_[0];
      if (change.operation == RecordOperation::kRemoveArc ||
          change.operation == RecordOperation::kRemoveKey)
        continue;
      const codec::Result result = AppendChange(change, table);
      if (!result.ok()) return ToRecordStatus(result, change);
    }
    return Status::OK();
  }

  codec::Result AppendChange(const RecordChange& change, EdgeTable* table) {
    table->sources.push_back(change.edge.source);
    table->targets.push_back(change.edge.target);
    value_bytes_ += change.values.size();
    return projection_.AppendValues(schema_, key_index_, change, table);
  }

  static Status ToRecordStatus(const codec::Result& result, const RecordChange& change) {
    return result.ok() ? Status::OK() : ToStatus(result, DescribeArc(change.edge));
  }

  static constexpr size_t kMaxValueBytes = size_t{1} << 20;

  RecordRun records_;  // These two are null at their end.
  ChangeRun change_run_;
  const Schema& schema_;
  const Projection& projection_;
  const std::optional<size_t> key_index_;
  const size_t key_column_;
  EdgeTable input_;
  size_t next_ = 0;
  std::span<const RecordChange> changes_;
  size_t value_bytes_ = 0;
};

}  // namespace

void AppendRecords(const EdgeTable& source, size_t begin, size_t end, EdgeTable* table) {
  table->sources.insert(table->sources.end(), source.sources.data() + begin,
                        source.sources.data() + end);
  table->targets.insert(table->targets.end(), source.targets.data() + begin,
                        source.targets.data() + end);
  for (size_t i = 0; i < table->columns.size(); ++i) {
    table->columns[i].AppendRange(source.columns[i], begin, end);
  }
}

RecordRun NewOverlayCursor(RecordRun records, ChangeRun changes, const Schema& schema,
                           const Projection& projection) {
  return std::make_unique<OverlayCursor>(std::move(records), std::move(changes), schema,
                                         projection);
}

}  // namespace tilegraph
