#include "adapters/traversal/search_buffers.h"

#include <atomic>

namespace tilegraph {
namespace {

std::atomic<SearchBuffers*>& GetIdleBuffersOfThread() {
  struct alignas(64) Slot {
    std::atomic<SearchBuffers*> buffers = nullptr;
  };
  static std::array<Slot, 8> slots;
  static std::atomic<size_t> thread_count = 0;
  static thread_local const size_t index = thread_count++ % slots.size();
  return slots[index].buffers;
}

}  // namespace

std::unique_ptr<SearchBuffers, SearchBuffers::Recycle> SearchBuffers::Acquire() {
  SearchBuffers* const idle = GetIdleBuffersOfThread().exchange(nullptr);
  return std::unique_ptr<SearchBuffers, Recycle>(idle != nullptr ? idle : new SearchBuffers);
}

void SearchBuffers::Recycle::operator()(SearchBuffers* buffers) const {
  constexpr size_t kMaxRetainedBytes = size_t{8} << 20;
  size_t bytes =
      (buffers->lists.offsets.capacity() + buffers->lists.vertices.capacity()) * sizeof(uint64_t);
  for (VisitedSet& visited : buffers->visited) {
    bytes += visited.GetMemoryBytes();
    visited.Clear();
  }
  for (std::vector<uint64_t>& row_ends : buffers->row_ends) {
    bytes += row_ends.capacity() * sizeof(uint64_t);
    row_ends.clear();
  }
  delete (bytes > kMaxRetainedBytes ? buffers : GetIdleBuffersOfThread().exchange(buffers));
}

}  // namespace tilegraph
