#include "adapters/sort/arc_buffer.h"

#include <sys/mman.h>

#include <algorithm>
#include <bit>

namespace tilegraph {
namespace {

using rocksdb::Status;

Edge Widen(NarrowArc arc) { return {arc >> 32, arc & UINT32_MAX}; }
Edge Widen(const Edge& arc) { return arc; }

// Leaves out the repeats in sorted arcs.
template <typename Arc>
class MemoryRun final : public EdgeCursor {
 public:
  explicit MemoryRun(std::span<const Arc> arcs) : rest_(arcs), batch_(kArcBatch) {}

  Status Next(std::span<const Edge>* arcs) override {
    size_t size = 0;
    size_t taken = 0;
    for (; taken < rest_.size() && size < kArcBatch; ++taken) {
      batch_[size] = Widen(rest_[taken]);
      size += taken + 1 == rest_.size() || rest_[taken] != rest_[taken + 1] ? 1U : 0U;
    }
    rest_ = rest_.subspan(taken);
    *arcs = std::span(batch_).first(size);
    return Status::OK();
  }

 private:
  std::span<const Arc> rest_;
  std::vector<Edge> batch_;
};

// Saves most of the page faults and TLB misses of a sort. It is only advice, so it may fail.
void PreferHugePages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr size_t kHugePageBytes = size_t{2} << 20;
  if (std::align(kHugePageBytes, kHugePageBytes, memory, bytes) != nullptr) {
    madvise(memory, bytes - bytes % kHugePageBytes, MADV_HUGEPAGE);
  }
#endif
}

// Pages cost nothing until they are used, so this grows in few steps.
template <typename Arc>
bool MakeRoom(size_t more, size_t max_bytes, std::vector<Arc>* arcs) {
  constexpr size_t kFirstCapacity = size_t{1} << 22;
  const size_t size = arcs->size() + more;
  const size_t limit = max_bytes / sizeof(Arc);
  if (size > limit && !arcs->empty()) return false;
  if (size <= arcs->capacity()) return true;
  arcs->reserve(std::min(std::max(8 * size, kFirstCapacity), limit));
  PreferHugePages(arcs->data(), arcs->capacity() * sizeof(Arc));
  return true;
}

template <typename Arc>
Status SortArcs(std::span<Arc> arcs, const SortOptions& options) {
  const auto spare = std::make_unique_for_overwrite<Arc[]>(arcs.size());
  PreferHugePages(spare.get(), arcs.size_bytes());
  return RadixSort(arcs, spare.get(), options);
}

}  // namespace

bool ArcBuffer::Add(std::span<const Edge> arcs) {
  VertexId bits = 0;
  for (const Edge& arc : arcs) bits |= arc.source | arc.target;
  if (bits <= UINT32_MAX && wide_.capacity() == 0) {
    if (!MakeRoom(arcs.size(), max_bytes_, &narrow_)) return false;
    narrow_.resize(narrow_.size() + arcs.size());
    std::ranges::transform(arcs, std::span(narrow_).last(arcs.size()).begin(),
                           [](const Edge& arc) { return arc.source << 32 | arc.target; });
    return true;
  }
  const size_t more = narrow_.size() + arcs.size();
  if (!narrow_.empty() && more * sizeof(Edge) > max_bytes_) return false;
  if (!MakeRoom(more, max_bytes_, &wide_)) return false;
  for (const NarrowArc arc : narrow_) wide_.push_back(Widen(arc));
  narrow_ = std::vector<NarrowArc>();
  wide_.insert(wide_.end(), arcs.begin(), arcs.end());
  return true;
}

void ArcBuffer::TurnRound() {
  for (NarrowArc& arc : narrow_) arc = std::rotl(arc, 32);
  for (Edge& arc : wide_) std::swap(arc.source, arc.target);
}

Status ArcBuffer::Sort(const SortOptions& options) {
  return wide_.empty() ? SortArcs<NarrowArc>(narrow_, options) : SortArcs<Edge>(wide_, options);
}

ArcRun ArcBuffer::Scan() const {
  if (wide_.empty()) return std::make_unique<MemoryRun<NarrowArc>>(narrow_);
  return std::make_unique<MemoryRun<Edge>>(wide_);
}

void ArcBuffer::Clear() {
  narrow_.clear();
  wide_.clear();
}

}  // namespace tilegraph
