#include "plugin/write_tracker.h"

#include <new>
#include <string>
#include <utility>

#include "codec/checksum.h"

namespace tilegraph {

GraphWrites::GraphWrites(WriteTracker* tracker, uint64_t name_hash)
    : tracker_(tracker), row_slots_(tracker->row_slots_.get()), name_hash_(name_hash) {}

void GraphWrites::RecordOpen() {
  uint64_t unset = UINT64_MAX;
  operand_bytes_at_open_.compare_exchange_strong(unset, operand_bytes());
}

void GraphWrites::RecordLocalWrite() { tracker_->has_local_writes_ = has_local_writes_ = true; }

struct WriteTracker::GraphNode {
  GraphWrites writes;
  const std::string name;
  GraphNode* const next;
};

WriteTracker::WriteTracker()
    : row_slots_(static_cast<uint64_t*>(std::calloc(GraphWrites::kRowSlotCount, sizeof(uint64_t))),
                 &std::free) {
  if (row_slots_ == nullptr) throw std::bad_alloc();
}

WriteTracker::~WriteTracker() {
  for (std::atomic<GraphNode*>& head : graph_lists_) {
    for (GraphNode* node = head; node != nullptr;) delete std::exchange(node, node->next);
  }
}

GraphWrites& WriteTracker::GetGraphWrites(std::string_view graph) {
  const uint64_t hash = codec::Checksum(graph);
  std::atomic<GraphNode*>& head = graph_lists_[hash % graph_lists_.size()];
  for (GraphNode* first = head.load(std::memory_order_acquire);;) {
    for (GraphNode* node = first; node != nullptr; node = node->next) {
      if (node->name == graph) return node->writes;
    }
    std::unique_ptr<GraphNode> added(new GraphNode{{this, hash}, std::string(graph), first});
    if (head.compare_exchange_strong(first, added.get())) return added.release()->writes;
  }
}

}  // namespace tilegraph
