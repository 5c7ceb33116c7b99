#include "tilegraph/verify.h"

#include <algorithm>
#include <cassert>

#include <fmt/core.h>

#include "adapters/sort/arc_runs.h"
#include "adapters/upkeep/tile_sweep.h"
#include "adapters/upkeep/verify_names.h"
#include "adapters/upkeep/verify_records.h"
#include "codec/hash.h"
#include "plugin/exceptions.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// Each arc adds the hash of its edge to a bucket, and its mirror image takes it out again. Only the
// arcs of a bucket that does not come to zero have to be looked up.
class MirrorBalance {
 public:
  explicit MirrorBalance(GraphKind kind) : undirected_(kind == GraphKind::kUndirected) {}

  void Add(Direction direction, const Edge& arc) {
    if (undirected_ && arc.source == arc.target) return;
    const uint64_t hash = HashOf(direction, arc);
    buckets_[hash >> kBucketShift] += IsMirror(direction, arc) ? 0 - hash : hash;
  }

  bool IsSuspect(Direction direction, const Edge& arc) const {
    return buckets_[HashOf(direction, arc) >> kBucketShift] != 0;
  }

  bool balanced() const {
    return std::ranges::all_of(buckets_, [](uint64_t sum) { return sum == 0; });
  }

 private:
  static constexpr int kBucketShift = 52;

  bool IsMirror(Direction direction, const Edge& arc) const {
    return undirected_ ? arc.source > arc.target : direction == Direction::kIn;
  }

  uint64_t HashOf(Direction direction, Edge arc) const {
    if (IsMirror(direction, arc)) std::swap(arc.source, arc.target);
    return codec::MixBits(codec::MixBits(~arc.source) + arc.target) | 1;
  }

  const bool undirected_;
  std::vector<uint64_t> buckets_ = std::vector<uint64_t>(size_t{1} << (64 - kBucketShift));
};

class GraphVerifier {
 public:
  GraphVerifier(const GraphSnapshot& snapshot, const ProgressCallback& progress,
                VerifyReport* report)
      : graph_(snapshot.graph()),
        snapshot_(snapshot),
        progress_(progress),
        report_(report),
        balance_(graph_.kind()) {}

  Status Run() {
    if (progress_) expected_arcs_ = snapshot_.expected_arcs();
    Damage damage;
    for (const Direction direction : StoredDirections(graph_.kind())) {
      const auto add = [&](const Band& band) { return AddBand(direction, band); };
      TILEGRAPH_RETURN_IF_ERROR(SweepBands(snapshot_, direction, add, &damage));
    }
    report_->problems = damage.messages;
    // A tile that cannot be read upsets the balance by itself.
    if (damage.messages.empty()) {
      if (graph_.kind() != GraphKind::kDirectedOutOnly && !balance_.balanced()) {
        TILEGRAPH_RETURN_IF_ERROR(FindLoneArcs());
      }
      TILEGRAPH_RETURN_IF_ERROR(FindStrandedChanges());
    }
    TILEGRAPH_RETURN_IF_ERROR(VerifyRecords(snapshot_, progress_, report_));
    return VerifyNames(snapshot_, last_vertex_, report_);
  }

 private:
  Status AddBand(Direction direction, const Band& band) {
    const std::span<const Edge> arcs = band.arcs;
    VertexId last = last_vertex_.value_or(0);
    for (const Edge& arc : arcs) {
      balance_.Add(direction, arc);
      last = std::max({last, arc.source, arc.target});
    }
    if (!arcs.empty()) last_vertex_ = last;
    report_->tiles += band.tiles;
    report_->arcs += arcs.size();
    return Report("verifying", report_->arcs);
  }

  Status FindLoneArcs() {
    assert(graph_.kind() != GraphKind::kDirectedOutOnly);
    constexpr size_t kMaxExamples = 10;
    const std::string place = DescribeGraph(graph_.name());
    report_->problems.push_back(place + ": the two directions disagree");
    const size_t enough = report_->problems.size() + kMaxExamples;
    uint64_t done = 0;
    std::vector<VertexId> found;
    for (const Direction direction : StoredDirections(graph_.kind())) {
      const bool out = direction == Direction::kOut;
      const auto look_up = [&](std::span<const Edge> arcs) {
        for (const Edge& arc : arcs) {
          if (report_->problems.size() == enough || !balance_.IsSuspect(direction, arc)) continue;
          TILEGRAPH_RETURN_IF_ERROR(graph_.Neighbors(snapshot_.view(), arc.target,
                                                     out ? Direction::kIn : Direction::kOut,
                                                     {arc.source, 1}, &found));
          if (!found.empty() && found[0] == arc.source) continue;
          report_->problems.push_back(
              fmt::format("{}: edge {} {} is stored at vertex {} but not at vertex {}", place,
                          out ? arc.source : arc.target, out ? arc.target : arc.source, arc.source,
                          arc.target));
        }
        return Report("comparing", done += arcs.size());
      };
      TILEGRAPH_RETURN_IF_ERROR(ForEachBatch(snapshot_.Scan(direction).get(), look_up));
    }
    return Status::OK();
  }

  // In format 1, a batch could be written after a repack had deleted the keys that it was meant
  // for.
  Status FindStrandedChanges() {
    const Descriptor& descriptor = snapshot_.base().descriptor();
    if (!descriptor.format1_grid) return Status::OK();
    const KeyRange replaced{EpochPrefix(graph_.name(), Section::kBase, descriptor.creation_epoch),
                            EpochPrefix(graph_.name(), Section::kBase, descriptor.epoch)};
    const auto report = [&](std::string_view key, std::string_view /*value*/) {
      TileKey tile;
      if (ParseTileKey(key, &tile) && tile.direction == Direction::kOut) {
        report_->problems.push_back(fmt::format(
            "{}: changes to the tile that began at vertex {} were committed after a load or repack "
            "had replaced it, and are not in the graph",
            DescribeGraph(graph_.name()), tile.start.source));
      }
      return Status::OK();
    };
    return snapshot_.VisitKeys(replaced, report);
  }

  Status Report(std::string_view phase, uint64_t done) const {
    return progress_ ? progress_(phase, done, std::max(done, expected_arcs_)) : Status::OK();
  }

  const Graph& graph_;
  const GraphSnapshot& snapshot_;
  const ProgressCallback& progress_;
  VerifyReport* const report_;
  MirrorBalance balance_;
  std::optional<VertexId> last_vertex_;
  uint64_t expected_arcs_ = 0;
};

}  // namespace

Status VerifyGraph(const Graph& graph, const ProgressCallback& progress, VerifyReport* report) {
  *report = {};
  Status status = CatchExceptionsAsStatus([&] {
    std::unique_ptr<GraphSnapshot> snapshot;
    TILEGRAPH_RETURN_IF_ERROR(GraphSnapshot::Open(graph, &snapshot));
    return GraphVerifier(*snapshot, progress, report).Run();
  });
  if (status.IsCorruption()) {
    report->problems.push_back(MessageOf(status));
  } else if (!status.ok() || report->problems.empty()) {
    return status;
  }
  return Status::Corruption(report->problems.front());
}

}  // namespace tilegraph
