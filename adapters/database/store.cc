// The calls on all graphs of a store.

#include "tilegraph/store.h"

#include <algorithm>

#include "adapters/base/name_purge.h"
#include "adapters/base/reclaim.h"
#include "adapters/base/refold.h"
#include "plugin/merge_operator.h"
#include "plugin/status.h"
#include "tilegraph/compact.h"

namespace tilegraph {

using rocksdb::Status;

Status ListGraphs(const Store& store, std::vector<std::string>* names) {
  names->clear();
  TILEGRAPH_RETURN_IF_ERROR(CheckStore(store, StoreUse::kRead));
  const MergeBypass bundle;
  const auto iterator =
      ViewReader(store, {}, SecondaryReader::Create(store).get()).NewIterator(nullptr);
  // A damaged first tile hides the name of its graph. The default one is found without it.
  iterator->Seek(SectionPrefix(kDefaultGraphName, Section::kDescriptor));
  while (iterator->Valid()) {
    std::string_view rest = iterator->key().ToStringView();
    std::string_view name_in_key;
    if (!GetGraphName(&rest, &name_in_key)) {
      iterator->Next();
      continue;
    }
    const std::string name(name_in_key);
    const std::string key = SectionPrefix(name, Section::kDescriptor);
    const std::string end =
        PrefixRange(std::string(iterator->key().data(), iterator->key().size() - rest.size())).end;
    if (iterator->key().compare(key) < 0) iterator->Seek(key);
    TILEGRAPH_RETURN_IF_ERROR(iterator->status());
    if (iterator->Valid() && iterator->key() == key) {
      Descriptor descriptor;
      TILEGRAPH_RETURN_IF_ERROR(
          ToStatus(descriptor.DecodeFrom(iterator->value().ToStringView()), DescribeGraph(name)));
      if (!descriptor.dropped) names->push_back(name);
    }
    iterator->Seek(end);
  }
  std::ranges::sort(*names);
  return iterator->status();
}

Status Compact(const Store& store) { return Compact(store, nullptr); }

Status Compact(const Store& store, std::atomic<bool>* cancelled) {
  TILEGRAPH_RETURN_IF_ERROR(CheckStore(store, StoreUse::kCompact));
  std::vector<std::string> graphs;
  // A descriptor from a newer release hides the graphs behind it, but does not stop compaction.
  if (Status status = ListGraphs(store, &graphs); status.IsIOError()) return status;
  NamePurge purge(store);
  for (const std::string& graph : graphs) {
    TILEGRAPH_RETURN_IF_ERROR(purge.AddGraph(graph));
    TILEGRAPH_RETURN_IF_ERROR(FoldBeforeCompaction(store, graph, cancelled));
  }
  rocksdb::CompactRangeOptions options;
  options.canceled = cancelled;
  const Status status =
      purge.has_work() ? purge.Run(nullptr, options) : MergeAndRecode(store, options, nullptr);
  return status.IsManualCompactionPaused() && cancelled != nullptr && *cancelled
             ? Status::Aborted("the compaction was cancelled")
             : status;
}

}  // namespace tilegraph
