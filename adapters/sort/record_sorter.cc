#include "adapters/sort/record_sorter.h"

#include <algorithm>

#include <boost/sort/pdqsort/pdqsort.hpp>
#include <boost/sort/spreadsort/integer_sort.hpp>

#include "adapters/sort/spill_file.h"
#include "adapters/sort/work_queue.h"
#include "codec/bytes.h"
#include "plugin/keys.h"

namespace tilegraph {
namespace {

using codec::RecordChange;
using codec::RecordOperation;
using rocksdb::Status;

// A merge holds a decoded batch of each run, which should take about as much as a block of arcs.
constexpr size_t kChangesPerBatch = 512;
constexpr size_t kValueBytesPerBatch = size_t{16} << 10;

class SpilledChanges final : public ChangeCursor {
 public:
  SpilledChanges(rocksdb::Env* env, const std::string& path) : file_(env, path) {}

  Status Next(std::span<const RecordChange>* changes) override {
    std::string_view block;
    TILEGRAPH_RETURN_IF_ERROR(file_.Next(&block));
    changes_.clear();
    if (!block.empty() &&
        !codec::DecodeRecordBody(block, {}, {UINT64_MAX, UINT64_MAX}, &changes_).ok()) {
      return file_.Damaged();
    }
    *changes = changes_;
    return Status::OK();
  }

 private:
  SpillReader file_;
  std::vector<RecordChange> changes_;
};

class MergedChanges final : public ChangeCursor {
 public:
  MergedChanges(ChangeRun older, ChangeRun newer) : runs_{std::move(older), std::move(newer)} {}

  Status Next(std::span<const RecordChange>* changes) override {
    for (size_t i = 0; i < runs_.size(); ++i) {
      if (!batches_[i].empty() || runs_[i] == nullptr) continue;
      TILEGRAPH_RETURN_IF_ERROR(runs_[i]->Next(&batches_[i]));
      if (batches_[i].empty()) runs_[i].reset();
    }
    auto& [older, newer] = batches_;
    if (older.empty() || newer.empty()) {
      *changes = std::exchange(older.empty() ? newer : older, {});
      return Status::OK();
    }
    merged_.clear();
    size_t value_bytes = 0;
    while (!older.empty() && !newer.empty() && merged_.size() < kChangesPerBatch &&
           value_bytes < kValueBytesPerBatch) {
      const auto order = older[0].GetIdentity() <=> newer[0].GetIdentity();
      const bool keeps_older =
          order < 0 || (order == 0 && newer[0].operation == RecordOperation::kAddArc);
      value_bytes += merged_.emplace_back(keeps_older ? older[0] : newer[0]).values.size();
      older = older.subspan(order <= 0 ? 1 : 0);
      newer = newer.subspan(order >= 0 ? 1 : 0);
    }
    *changes = merged_;
    return Status::OK();
  }

 private:
  std::array<ChangeRun, 2> runs_;  // Null at their end.
  std::array<std::span<const RecordChange>, 2> batches_;
  std::vector<RecordChange> merged_;
};

// Moves the entries with a source below a sample's median to the front, and returns their count.
template <typename Entry>
size_t PartitionBySource(std::span<Entry> entries) {
  std::array<VertexId, 63> sample;
  for (size_t i = 0; i < sample.size(); ++i) {
    sample[i] = entries[i * entries.size() / sample.size()].edge.source;
  }
  std::ranges::sort(sample);
  const VertexId median = sample[sample.size() / 2];
  size_t count = 0;
  for (Entry& entry : entries) {  // Without a branch, which would be unpredictable.
    const bool is_below = entry.edge.source < median;
    std::swap(entry, entries[count]);
    count += is_below ? 1 : 0;
  }
  return count;
}

}  // namespace

class RecordSorter::MemoryRun final : public ChangeCursor {
 public:
  // If `values` is empty, so are those of the changes.
  MemoryRun(std::span<const Entry> entries, std::string_view values)
      : entries_(entries), values_(values) {}

  Status Next(std::span<const RecordChange>* changes) override {
    constexpr size_t kPrefetchDistance = 16;
    changes_.resize(std::min(kChangesPerBatch, entries_.size()));
    size_t count = 0;
    for (size_t value_bytes = 0; count < changes_.size() && value_bytes < kValueBytesPerBatch;
         ++count) {
      const Entry& entry = entries_[count];
      RecordChange& change = changes_[count];
      change.edge = entry.edge;
      change.key = entry.key;
      change.operation = static_cast<RecordOperation>(entry.operation);
      if (values_.empty()) continue;
      if (count + kPrefetchDistance < entries_.size()) {
        __builtin_prefetch(&values_[entries_[count + kPrefetchDistance].offset]);
      }
      std::string_view rest = values_.substr(entry.offset);
      if (!codec::GetSized(&rest, &change.values)) return Status::Corruption("a sort buffer");
      value_bytes += change.values.size();
    }
    entries_ = entries_.subspan(count);
    *changes = std::span(changes_).first(count);
    return Status::OK();
  }

 private:
  std::span<const Entry> entries_;
  const std::string_view values_;
  std::vector<RecordChange> changes_;
};

void RecordSorter::Reserve(size_t change_count) {
  const size_t count =
      std::min(entries_.size() + change_count * (kind_ == GraphKind::kUndirected ? 2 : 1),
               memory_bytes_ / 3 / sizeof(Entry));
  // A smaller step would copy the entries too often.
  if (count > 2 * entries_.capacity()) entries_.reserve(count);
}

Status RecordSorter::Add(const RecordChange& change) {
  Entry entry{change.edge, change.key, 0, static_cast<uint8_t>(change.operation)};
  entry.offset = values_.size() & (UINT64_MAX >> 8);
  codec::PutSized(change.values, &values_);
  entries_.push_back(entry);
  ++change_count_;
  if (kind_ == GraphKind::kUndirected && entry.edge.source != entry.edge.target) {
    std::swap(entry.edge.source, entry.edge.target);
    entries_.push_back(entry);
    ++change_count_;
  }
  // A buffer that doubles needs three times its size while it is copied.
  const size_t used_bytes = entries_.size() * sizeof(Entry) + values_.size();
  return 3 * used_bytes < memory_bytes_ ? Status::OK() : Spill();
}

// Among equal identities, the change that stays comes first.
void RecordSorter::SortEntries(std::span<Entry> entries) {
  boost::sort::spreadsort::integer_sort(
      entries.begin(), entries.end(),
      [](const Entry& entry, unsigned shift) { return entry.edge.source >> shift; },
      [](const Entry& a, const Entry& b) { return a.edge.source < b.edge.source; });
  const auto is_before = [](const Entry& a, const Entry& b) {
    if (a.edge.target != b.edge.target) return a.edge.target < b.edge.target;
    if (a.removes_arc() != b.removes_arc()) return a.removes_arc();
    if (a.key != b.key) return a.key < b.key;
    return a.operation != b.operation ? a.operation > b.operation : a.offset > b.offset;
  };
  for (auto begin = entries.begin(), end = begin; begin != entries.end(); begin = end) {
    while (end != entries.end() && end->edge.source == begin->edge.source) ++end;
    boost::sort::pdqsort(begin, end, is_before);
  }
}

Status RecordSorter::SortFor(Direction side) {
  // Starting a thread takes as long as sorting a few thousand entries.
  constexpr size_t kMinPartEntries = 8192;
  constexpr size_t kMaxPartCount = 16;
  if (std::exchange(orientation_, side) != side) {
    for (Entry& entry : entries_) std::swap(entry.edge.source, entry.edge.target);
    is_sorted_ = false;
  }
  if (std::exchange(is_sorted_, true)) return Status::OK();
  WorkQueue queue(threads_, SIZE_MAX);
  const size_t max_part_size =
      threads_ == 1 ? SIZE_MAX : std::max(kMinPartEntries, entries_.size() / kMaxPartCount * 2);
  for (std::vector<std::span<Entry>> parts{entries_}; !parts.empty();) {
    const std::span<Entry> part = parts.back();
    parts.pop_back();
    const size_t first_count = part.size() > max_part_size ? PartitionBySource(part) : 0;
    if (first_count > 0) {
      parts.insert(parts.end(), {part.first(first_count), part.subspan(first_count)});
      continue;
    }
    const auto sort = [part] {
      SortEntries(part);
      return Status::OK();
    };
    TILEGRAPH_RETURN_IF_ERROR(queue.Submit(0, sort, nullptr));
  }
  TILEGRAPH_RETURN_IF_ERROR(queue.Drain());
  const auto is_same = [](const Entry& a, const Entry& b) {
    return a.edge == b.edge && a.key == b.key && a.removes_arc() == b.removes_arc();
  };
  entries_.erase(std::unique(entries_.begin(), entries_.end(), is_same), entries_.end());
  return Status::OK();
}

Status RecordSorter::SpillRun(ChangeCursor* run, std::vector<std::string>* paths) const {
  SpillWriter file(scratch_);
  for (std::span<const RecordChange> changes;;) {
    TILEGRAPH_RETURN_IF_ERROR(run->Next(&changes));
    if (changes.empty()) break;
    codec::EncodeRecordBody(changes, file.block());
    TILEGRAPH_RETURN_IF_ERROR(file.EndBlock());
  }
  paths->push_back(file.path());
  return file.Close();
}

Status RecordSorter::Spill() {
  for (const Direction side : StoredDirections(kind_)) {
    TILEGRAPH_RETURN_IF_ERROR(SortFor(side));
    MemoryRun run(entries_, values_);
    TILEGRAPH_RETURN_IF_ERROR(SpillRun(&run, &spilled_[static_cast<size_t>(side)]));
  }
  entries_.clear();
  values_.clear();
  orientation_ = Direction::kOut;
  is_sorted_ = false;
  return Status::OK();
}

ChangeRun RecordSorter::OpenRuns(std::span<const std::string> paths) const {
  if (paths.size() == 1) return std::make_unique<SpilledChanges>(scratch_->env(), paths[0]);
  const size_t half = paths.size() / 2;
  return std::make_unique<MergedChanges>(OpenRuns(paths.first(half)),
                                         OpenRuns(paths.subspan(half)));
}

Status RecordSorter::Scan(Direction side, ChangeRun* run, bool needs_values) {
  std::vector<std::string>& paths = spilled_[static_cast<size_t>(side)];
  if (paths.empty()) {
    TILEGRAPH_RETURN_IF_ERROR(SortFor(side));
    *run = std::make_unique<MemoryRun>(entries_, needs_values ? std::string_view(values_) : "");
    return Status::OK();
  }
  if (!entries_.empty()) TILEGRAPH_RETURN_IF_ERROR(Spill());
  std::vector<Entry>().swap(entries_);
  std::string().swap(values_);
  // Only neighbours are merged, so that the runs stay in the order of time.
  for (const size_t fan_in = MergeFanIn(memory_bytes_); paths.size() > fan_in;) {
    const std::vector<std::string> inputs = std::exchange(paths, {});
    for (size_t i = 0; i < inputs.size(); i += fan_in) {
      const auto group = std::span(inputs).subspan(i, std::min(fan_in, inputs.size() - i));
      TILEGRAPH_RETURN_IF_ERROR(SpillRun(OpenRuns(group).get(), &paths));
      for (const std::string& path : group) SpillReader(scratch_->env(), path).Remove();
    }
  }
  *run = OpenRuns(paths);
  return Status::OK();
}

size_t RecordSorter::GetMemoryBytes() const {
  return entries_.capacity() * sizeof(Entry) + values_.capacity();
}

}  // namespace tilegraph
