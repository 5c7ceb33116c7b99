#include "adapters/graph/graph_iterators.h"

namespace tilegraph {

using rocksdb::Status;

GraphIterators::GraphIterators(const GraphImpl& graph, const ReadView& view)
    : base_end_(SectionPrefix(graph.name(), Section::kEdgeKeyFormat)),
      live_end_(graph.live_keys().end),
      base_bound_(base_end_),
      live_bound_(live_end_),
      status_(Open(graph, view)) {}

// The state is that of the second iterator. The first may be a little older if it has the same
// base.
Status GraphIterators::Open(const GraphImpl& graph, const ReadView& view) {
  const ViewReader reader = graph.NewReader(view);
  for (;;) {
    over_base_ = graph.NewReader(*reader.view().options).NewIterator(&base_bound_);
    over_live_ = reader.NewIterator(&live_bound_);
    std::shared_ptr<const Base> later;
    TILEGRAPH_RETURN_IF_ERROR(graph.ReadBase(IteratorReader(over_base_.get()), &base_));
    TILEGRAPH_RETURN_IF_ERROR(graph.ReadBase(IteratorReader(over_live_.get()), &later));
    if (base_ == nullptr && later == nullptr) base_ = later = graph.NewEmptyBase();
    if (base_ != nullptr && later != nullptr && base_->descriptor() == later->descriptor()) {
      return graph.state().UpdateStoredLayouts(graph.store(), *base_,
                                               reader.view().options->read_tier);
    }
  }
}

}  // namespace tilegraph
