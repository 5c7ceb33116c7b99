#include <algorithm>
#include <cassert>
#include <unordered_map>

#include <fmt/format.h>

#include "adapters/graph/packed_names.h"
#include "adapters/graph/plain_names.h"
#include "adapters/sort/arc_runs.h"
#include "adapters/upkeep/record_salvage.h"
#include "adapters/upkeep/tile_sweep.h"
#include "plugin/exceptions.h"
#include "tilegraph/verify.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

class SkippingCursor final : public EdgeCursor {
 public:
  explicit SkippingCursor(ArcRun edges) : edges_(std::move(edges)) {}

  Status Next(std::span<const Edge>* edges) override {
    while (true) {
      Status status = edges_->Next(edges);
      if (!status.IsCorruption()) return status;
    }
  }

 private:
  const ArcRun edges_;
};

class VectorCursor final : public EdgeCursor {
 public:
  explicit VectorCursor(std::vector<Edge> edges) : edges_(std::move(edges)), rest_(edges_) {}

  Status Next(std::span<const Edge>* edges) override {
    *edges = std::exchange(rest_, {});
    return Status::OK();
  }

 private:
  const std::vector<Edge> edges_;
  std::span<const Edge> rest_;
};

bool Covers(const Damage& damage, const Edge& cell) {
  const auto span = std::ranges::lower_bound(damage.spans, cell, {}, &TileSpan::last);
  return (span != damage.spans.end() && span->first <= cell) ||
         std::ranges::any_of(damage.live_tiles,
                             [&](const LiveDamage& live) { return live.Covers(cell.source); });
}

std::string RowsInWords(const Damage& damage) {
  std::vector<std::string> ranges;
  ranges.reserve(damage.spans.size());
  for (const TileSpan& span : damage.spans) {
    ranges.push_back(fmt::format("{} to {}", span.first.source, span.last.source));
  }
  for (const LiveDamage& live : damage.live_tiles) {
    ranges.push_back("in " + live.layout.DescribeTiles(live.numbers));
  }
  return fmt::format("vertices {}", fmt::join(ranges, ", "));
}

class MirrorSalvage final : public SalvageCursor {
 public:
  explicit MirrorSalvage(const Graph& graph) : graph_(graph) {}

  Status Start() {
    TILEGRAPH_RETURN_IF_ERROR(GraphSnapshot::Open(graph_, &snapshot_));
    Damage out;
    const auto ignore = [](const Band& /*band*/) { return Status::OK(); };
    TILEGRAPH_RETURN_IF_ERROR(SweepBands(*snapshot_, Direction::kOut, ignore, &out));
    damage_ = out.messages;
    if (out.in_numbering)
      missing_.emplace_back("the edges of the vertices whose numbering is damaged");
    std::vector<Edge> recovered;
    if (out.HasLostRows() && graph_.kind() == GraphKind::kDirectedOutOnly) {
      missing_.push_back("the edges from " + RowsInWords(out));
    } else if (out.HasLostRows()) {
      TILEGRAPH_RETURN_IF_ERROR(Recover(out, &recovered));
    }
    ArcRun runs[] = {std::make_unique<SkippingCursor>(graph_.NewEdgeCursor(snapshot_->view(), {})),
                     std::make_unique<VectorCursor>(std::move(recovered))};
    edges_ = MergeRuns(runs);
    records_.emplace(*snapshot_, &damage_, &missing_);
    return Status::OK();
  }

  Status Next(std::span<const Edge>* edges) override { return edges_->Next(edges); }

  Status NextRecords(EdgeTable* table) override {
    constexpr size_t kMinTableRecords = 256;
    table->Reset(records_->schema().properties);
    for (; table->size() < kMinTableRecords; unread_edges_ = unread_edges_.subspan(1)) {
      if (unread_edges_.empty()) TILEGRAPH_RETURN_IF_ERROR(edges_->Next(&unread_edges_));
      if (unread_edges_.empty()) break;
      TILEGRAPH_RETURN_IF_ERROR(records_->AppendRecordsOfEdge(unread_edges_[0], table));
    }
    return Status::OK();
  }

  const std::vector<std::string>& damage() const override { return damage_; }
  const std::vector<std::string>& missing() const override { return missing_; }

  Status FindName(VertexId vertex, std::string* name) override {
    if (!lost_names_ || !lost_names_->contains(vertex)) {
      Status status = tilegraph::FindName(graph_, snapshot_->view(), vertex, name);
      if (!status.IsCorruption() && !status.IsNotFound()) return status;
      if (!lost_names_) {
        damage_.push_back(MessageOf(status));
        lost_names_ = RecoverNames();
      }
      if (!lost_names_->contains(vertex)) return status;
    }
    *name = lost_names_->at(vertex);
    return Status::OK();
  }

 private:
  using Names = std::unordered_map<VertexId, std::string>;

  Status Recover(const Damage& out, std::vector<Edge>* recovered) {
    assert(graph_.kind() != GraphKind::kDirectedOutOnly);
    assert(std::ranges::is_sorted(out.spans, {}, &TileSpan::last));  // Covers() searches them.
    const bool undirected = graph_.kind() == GraphKind::kUndirected;
    const auto collect = [&](const Band& band) {
      for (const Edge& arc : band.arcs) {
        const Edge edge{arc.target, arc.source};
        if ((!undirected || edge.source < edge.target) && Covers(out, edge)) {
          recovered->push_back(edge);
        }
      }
      return Status::OK();
    };
    Damage in{.spans = {}, .messages = damage_};
    TILEGRAPH_RETURN_IF_ERROR(SweepBands(*snapshot_, Direction::kIn, collect, &in));
    std::ranges::sort(*recovered);
    if (undirected) {
      missing_.push_back("the edges with both ends among " + RowsInWords(out));
    } else if (in.HasLostRows()) {
      damage_ = in.messages;
      missing_.push_back(
          fmt::format("the edges from {} that lead into {}", RowsInWords(out), RowsInWords(in)));
    }
    return Status::OK();
  }

  // The names that cannot be found by their id, as far as the pages and the buckets can be read.
  Names RecoverNames() const {
    Names names;
    const PlainNames plain(snapshot_->base(), snapshot_->reader());
    const auto recover = [&](std::string_view name, VertexId id) {
      std::string found_name;
      bool is_erased = false;
      if (!tilegraph::FindName(graph_, snapshot_->view(), id, &found_name).ok() &&
          plain.HasTombstone(id, &is_erased).ok() && !is_erased) {
        names.emplace(id, name);
      }
      return Status::OK();
    };
    PackedNames packed(snapshot_->base(), snapshot_->reader());
    size_t page_count = 0;
    packed.CountPages(&page_count).PermitUncheckedError();
    for (size_t number = 0; number < page_count; ++number) {
      std::optional<codec::NamePage> page;
      packed.ReadPage(number, &page).PermitUncheckedError();
      for (size_t i = 0; page && i < page->size(); ++i) {
        recover(page->name(i), page->id(i)).PermitUncheckedError();
      }
    }
    plain.VisitByName(recover).PermitUncheckedError();
    return names;
  }

  const Graph& graph_;
  std::unique_ptr<GraphSnapshot> snapshot_;
  ArcRun edges_;
  std::span<const Edge> unread_edges_;
  std::optional<RecordSalvage> records_;
  std::vector<std::string> damage_;
  std::vector<std::string> missing_;
  std::optional<Names> lost_names_;
};

}  // namespace

Status SalvageCursor::Open(const Graph& graph, std::unique_ptr<SalvageCursor>* cursor) {
  auto salvage = std::make_unique<MirrorSalvage>(graph);
  TILEGRAPH_RETURN_IF_ERROR(CatchExceptionsAsStatus([&salvage] { return salvage->Start(); }));
  *cursor = std::move(salvage);
  return Status::OK();
}

}  // namespace tilegraph
