#include "tools/archives/plain_layouts.h"

#include "tools/layouts/layouts.h"

namespace tilegraph::tools {
namespace {

bool StartsRow(std::span<const Edge> arcs, size_t i) {
  return i == 0 || arcs[i].source != arcs[i - 1].source;
}

}  // namespace

void SparseRows::Numbers::Add(uint64_t number) {
  if (number > UINT32_MAX || !high.empty()) {
    high.resize(low.size());
    high.push_back(static_cast<uint32_t>(number >> 32));
  }
  low.push_back(static_cast<uint32_t>(number));
}

uint64_t SparseRows::Numbers::operator[](size_t i) const {
  return (high.empty() ? 0 : uint64_t{high[i]} << 32) | low[i];
}

SparseRows::SparseRows(std::span<const Edge> arcs) {
  uint64_t rows = 0;
  for (size_t i = 0; i < arcs.size(); ++i) rows += StartsRow(arcs, i) ? 1U : 0U;
  const bool list_rows = arcs.back().source / 2 > rows;
  for (size_t i = 0; i < arcs.size(); ++i) {
    if (list_rows && StartsRow(arcs, i)) {
      sources_.Add(arcs[i].source);
      offsets_.Add(i);
    }
    while (!list_rows && offsets_.size() <= arcs[i].source) offsets_.Add(i);
    targets_.Add(arcs[i].target);
  }
  offsets_.Add(arcs.size());
}

void SparseRows::ForEach(const ArcVisitor& visit) const {
  for (size_t row = 0; row + 1 < offsets_.size(); ++row) {
    const VertexId source = sources_.size() == 0 ? row : sources_[row];
    for (uint64_t i = offsets_[row]; i < offsets_[row + 1]; ++i) visit({source, targets_[i]});
  }
}

ByteCodedGaps::ByteCodedGaps(std::span<const Edge> arcs) {
  GapListWriter sources;
  GapListWriter ends;
  GapListWriter list;
  for (size_t i = 0; i < arcs.size(); ++i) {
    list.Add(arcs[i].target);
    if (i + 1 < arcs.size() && !StartsRow(arcs, i + 1)) continue;
    lists_ += list.value();
    list.Clear();
    sources.Add(arcs[i].source);
    ends.Add(lists_.size());
  }
  sources_ = sources.value();
  ends_ = ends.value();
}

void ByteCodedGaps::ForEach(const ArcVisitor& visit) const {
  std::vector<uint64_t> bounds = {0};
  ForEachListed(ends_, [&](uint64_t end) {
    bounds.push_back(end);
    return true;
  });
  size_t row = 0;
  ForEachListed(sources_, [&](VertexId source) {
    ForEachListed({&lists_[bounds[row]], bounds[row + 1] - bounds[row]}, [&](VertexId target) {
      visit({source, target});
      return true;
    });
    return ++row + 1 < bounds.size();
  });
}

}  // namespace tilegraph::tools
