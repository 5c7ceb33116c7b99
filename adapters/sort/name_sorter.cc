#include "adapters/sort/name_sorter.h"

#include <algorithm>

#include "codec/result.h"

namespace tilegraph {

using rocksdb::Status;

Status NameSorter::Add(std::string_view name, uint64_t number) {
  entries_.push_back({names_.size(), name.size(), number});
  names_ += name;
  // The capacity of each buffer can be twice its size.
  const size_t bytes = 2 * (names_.size() + entries_.size() * sizeof(Entry));
  return bytes < memory_bytes_ ? Status::OK() : SpillEntries();
}

void NameSorter::SortEntries() {
  std::ranges::sort(entries_, {}, [this](const Entry& entry) { return GetName(entry); });
}

Status NameSorter::SpillEntries() {
  SortEntries();
  SpillWriter run(scratch_);
  for (const Entry& entry : entries_) {
    TILEGRAPH_RETURN_IF_ERROR(SpillName(GetName(entry), entry.number, &run));
  }
  names_.clear();
  entries_.clear();
  run_paths_.push_back(run.path());
  return run.Close();
}

Status NameSorter::Sort() {
  if (run_paths_.empty()) {
    SortEntries();
    return Status::OK();
  }
  if (!entries_.empty()) TILEGRAPH_RETURN_IF_ERROR(SpillEntries());
  names_.shrink_to_fit();
  entries_.shrink_to_fit();
  const size_t fan_in = MergeFanIn(memory_bytes_);
  while (run_paths_.size() > fan_in) {
    TILEGRAPH_RETURN_IF_ERROR(MergeOldestNameRuns(fan_in, scratch_, &run_paths_));
  }
  merger_.emplace(scratch_->env(), run_paths_);
  return Status::OK();
}

Status NameSorter::Next(std::string_view* name, uint64_t* number) {
  if (merger_) return merger_->Next(name, number);
  *name = {};
  if (next_entry_ == entries_.size()) return Status::OK();
  *name = GetName(entries_[next_entry_]);
  *number = entries_[next_entry_++].number;
  return Status::OK();
}

}  // namespace tilegraph
