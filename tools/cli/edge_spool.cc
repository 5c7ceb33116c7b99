// A record is a batch of edges between numbers as it lies in memory, or the two names of one edge.

#include "tools/cli/edge_spool.h"

#include <cstring>
#include <vector>

#include <fmt/core.h>

#include "tools/formats/relations.h"

namespace tilegraph::tools {

Status EdgeSpool::Add(std::span<const Edge> edges) {
  return spool_.Append(
      part_, {std::string_view(reinterpret_cast<const char*>(edges.data()), edges.size_bytes())});
}

Status EdgeSpool::AddNamed(std::span<const NamedEdge> edges) {
  for (const auto& [source, target] : edges)
    RETURN_IF_FAILED(spool_.Append(part_, {source, target}));
  return Status::OK();
}

Status EdgeSpool::SetRelation(std::string_view relation) {
  auto entry = parts_.find(relation);
  if (entry == parts_.end()) entry = parts_.emplace(relation, parts_.size()).first;
  part_ = entry->second;
  if (parts_.size() <= kMostRelations) return Status::OK();
  return Status::InvalidArgument(fmt::format(
      "there are more than {} relations to split; --columns S,T,R names the right columns",
      kMostRelations));
}

Status EdgeSpool::Replay(size_t part,
                         const std::function<Status(std::span<const Edge>)>& take) const {
  constexpr size_t kBatchEdges = size_t{1} << 20;
  std::vector<Edge> batch;
  RETURN_IF_FAILED(spool_.Replay(part, [&](const Spool::Record& record) {
    const std::string_view bytes = record[0];
    const size_t before = batch.size();
    batch.resize(before + bytes.size() / sizeof(Edge));
    std::memcpy(batch.data() + before, bytes.data(), bytes.size());
    return batch.size() < kBatchEdges ? Status::OK() : take(std::exchange(batch, {}));
  }));
  return batch.empty() ? Status::OK() : take(batch);
}

Status EdgeSpool::ReplayNamed(size_t part,
                              const std::function<Status(std::span<const NamedEdge>)>& take) const {
  constexpr size_t kBatchBytes = size_t{8} << 20;
  std::string names;  // Never outgrows its first capacity, since `batch` points to it.
  names.reserve(kBatchBytes + 2 * kMaxNameBytes);
  std::vector<NamedEdge> batch;
  RETURN_IF_FAILED(spool_.Replay(part, [&](const Spool::Record& record) {
    const auto& [source, target, unused] = record;
    const size_t start = names.size();
    const std::string_view both =
        std::string_view(names.append(source).append(target)).substr(start);
    batch.push_back({both.substr(0, source.size()), both.substr(source.size())});
    if (names.size() < kBatchBytes) return Status::OK();
    Status status = take(batch);
    batch.clear();
    names.clear();
    return status;
  }));
  return batch.empty() ? Status::OK() : take(batch);
}

}  // namespace tilegraph::tools
