#include "tools/bench/arena.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>

#include <fmt/core.h>

#include "tools/bench/stores/upkeep.h"
#include "tools/cli/interrupt.h"

namespace tilegraph::bench {

uint64_t BenchOptions::ApplyScale(uint64_t count) const {
  return static_cast<uint64_t>(std::max(1.0, std::round(scale * static_cast<double>(count))));
}

GeneratedGraph BenchOptions::MakeGraph(IdScheme default_ids, uint64_t vertex_count) const {
  return {ids.value_or(default_ids), ApplyScale(vertex_count)};
}

Contender::~Contender() {
  store.reset();
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

Status Contender::Reopen(size_t cache_bytes) {
  RETURN_IF_FAILED(store->Close());
  return store->Open(path, cache_bytes);
}

Status Contender::CheckArcs(const Digest& expected) const {
  Digest scanned;
  RETURN_IF_FAILED(store->Scan(Direction::kOut, &scanned));
  if (scanned == expected) return Status::OK();
  return Status::Aborted(name + " does not hold the edges that were written");
}

size_t Arena::cache_bytes() const {
  // More than an arc takes in an uncompressed block of any store.
  constexpr size_t kRoomForArc = 32;
  if (options_.cache_bytes != 0) return options_.cache_bytes;
  const size_t edge_count = dataset_ ? dataset_->edges().size() : 0;
  return std::max(DatabaseOptions().cache_bytes, kRoomForArc * 2 * edge_count);
}

Status Arena::MakeFolder(std::string* path) const {
  RETURN_IF_FAILED(tools::CheckInterrupt());
  std::string name = options_.folder + "/tilegraph-bench-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    return tools::SystemError("cannot make a folder in " + options_.folder);
  }
  *path = std::move(name);
  return Status::OK();
}

Status Arena::Open(const std::string& name, std::unique_ptr<Contender>* contender) const {
  return Open(name, options_.settings, contender);
}

Status Arena::Open(const std::string& name, const StoreSettings& settings,
                   std::unique_ptr<Contender>* contender) const {
  std::string path;
  RETURN_IF_FAILED(MakeFolder(&path));
  *contender = std::make_unique<Contender>();
  (*contender)->name = name;
  (*contender)->path = path;
  RETURN_IF_FAILED(NewStore(name, settings, &(*contender)->store));
  return (*contender)->store->Open(path, cache_bytes());
}

Status Arena::Load(const std::string& name, std::span<const Edge> edges,
                   std::unique_ptr<Contender>* contender) const {
  RETURN_IF_FAILED(Open(name, contender));
  GraphStore* const store = (*contender)->store.get();
  RETURN_IF_FAILED(store->Load(edges));
  RETURN_IF_FAILED(FlushAndAwaitIdle(store));
  return WarmCache(store);
}

Status Arena::LoadAll(std::span<const Edge> edges, Contenders* contenders) const {
  for (const std::string& name : options_.stores) {
    RETURN_IF_FAILED(Load(name, edges, &contenders->emplace_back()));
  }
  return Status::OK();
}

Status Arena::WholeGraph(const Contenders** contenders) {
  *contenders = &whole_graph_;
  return whole_graph_.empty() ? LoadAll(dataset().edges(), &whole_graph_) : Status::OK();
}

Status Arena::CheckSameGraph(const Contenders& contenders) const {
  std::vector<Digest> graphs(contenders.size());
  for (size_t i = 0; i < contenders.size(); ++i) {
    RETURN_IF_FAILED(contenders[i]->store->Scan(Direction::kOut, &graphs[i]));
    if (dataset().kind() == GraphKind::kDirected) {
      RETURN_IF_FAILED(contenders[i]->store->Scan(Direction::kIn, &graphs[i]));
    }
    if (graphs[i] == graphs[0]) continue;
    return Status::Aborted(
        fmt::format("{} and {} hold different graphs", contenders[0]->name, contenders[i]->name));
  }
  return Status::OK();
}

double Arena::Seconds(double usual) const {
  if (options_.seconds) return *options_.seconds;
  if (!options_.quick) return usual;
  // Of a quick workload's 3 seconds, the last round, flush and check need about as long as its
  // set-up did.
  return std::clamp(2.5 - 2 * workload_watch_.seconds(), 0.2, 1.0);
}

}  // namespace tilegraph::bench
