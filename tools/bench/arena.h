// Makes the stores that a workload runs on, each in a scratch folder.

#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "tools/bench/blocks/comparison.h"
#include "tools/bench/dataset.h"
#include "tools/bench/generated_graph.h"
#include "tools/bench/race.h"
#include "tools/bench/stores/graph_store.h"

namespace tilegraph::bench {

struct BenchOptions {
  std::vector<std::string> stores = {"tilegraph", "edge-key", "vertex-list"};
  StoreSettings settings;
  std::string folder;      // Holds the scratch folders.
  size_t cache_bytes = 0;  // 0 means enough for any store.
  bool quick = false;
  std::optional<double> seconds;  // Overrides the time that each workload gives itself.
  uint64_t hub_degree = 5'000'000;
  BlockChoices blocks;
  std::optional<IdScheme> ids;  // Overrides the ids that each workload gives itself.
  double scale = 1;             // Multiplies the sizes of the generated workloads.

  std::shared_ptr<const EdgeTable> records;  // Those of FILE, if its properties were asked for.
  Schema record_schema;

  // `count` times `scale`, but at least 1.
  uint64_t ApplyScale(uint64_t count) const;

  // A graph of ApplyScale(vertex_count) vertices, with `default_ids` unless `ids` is set.
  GeneratedGraph MakeGraph(IdScheme default_ids, uint64_t vertex_count) const;
};

// An open store, whose folder is removed with it.
struct Contender {
  Contender() = default;
  Contender(const Contender&) = delete;
  Contender& operator=(const Contender&) = delete;
  ~Contender();

  Status Reopen(size_t cache_bytes);

  // Fails unless a scan outwards gives `expected`, which is from DigestArcs().
  Status CheckArcs(const Digest& expected) const;

  std::string name;
  std::string path;
  std::unique_ptr<GraphStore> store;
};

using Contenders = std::vector<std::unique_ptr<Contender>>;

class Arena {
 public:
  // Without a `dataset`, only the workloads that generate their graph can run.
  Arena(BenchOptions options, std::optional<Dataset> dataset)
      : options_(std::move(options)), dataset_(std::move(dataset)) {}

  const BenchOptions& options() const { return options_; }
  bool has_dataset() const { return dataset_.has_value(); }
  const Dataset& dataset() const { return dataset_.value(); }
  size_t cache_bytes() const;

  // A new scratch folder.
  Status MakeFolder(std::string* path) const;

  // A store that waits for its Load().
  Status Open(const std::string& name, std::unique_ptr<Contender>* contender) const;
  Status Open(const std::string& name, const StoreSettings& settings,
              std::unique_ptr<Contender>* contender) const;

  // A store, or each of the chosen ones, with `edges` bulk loaded and in the cache.
  Status Load(const std::string& name, std::span<const Edge> edges,
              std::unique_ptr<Contender>* contender) const;
  Status LoadAll(std::span<const Edge> edges, Contenders* contenders) const;

  // LoadAll() of the whole graph, kept for all workloads that only read.
  Status WholeGraph(const Contenders** contenders);

  // Fails unless all hold the same arcs.
  Status CheckSameGraph(const Contenders& contenders) const;

  void StartWorkload() { workload_watch_ = {}; }

  // How long a race may take, if it would like `usual` seconds.
  double Seconds(double usual) const;

 private:
  const BenchOptions options_;
  const std::optional<Dataset> dataset_;
  Contenders whole_graph_;
  Stopwatch workload_watch_;
};

}  // namespace tilegraph::bench
