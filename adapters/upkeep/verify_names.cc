#include "adapters/upkeep/verify_names.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "adapters/graph/dictionary.h"
#include "adapters/graph/packed_names.h"
#include "adapters/graph/plain_names.h"
#include "adapters/upkeep/tile_sweep.h"
#include "codec/checksum.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

constexpr size_t kMaxLoneNames = 10;

// Adds up a hash of each name with its id, for each way through the dictionary, and looks single
// names up only if the sums differ.
class NameVerifier {
 public:
  NameVerifier(const GraphSnapshot& snapshot, VerifyReport* report)
      : snapshot_(snapshot),
        graph_(snapshot.graph()),
        place_(DescribeGraph(graph_.name())),
        plain_(snapshot.base(), snapshot.reader()),
        report_(report) {}

  Status Run(std::optional<VertexId> last_vertex) {
    TILEGRAPH_RETURN_IF_ERROR(plain_.ReadTombstones(&tombstones_));
    TILEGRAPH_RETURN_IF_ERROR(VisitByName([this](std::string_view name, VertexId id) {
      balance_ += HashOf(name, id);
      return Status::OK();
    }));
    TILEGRAPH_RETURN_IF_ERROR(VisitById([this](std::string_view name, VertexId id) {
      if (id != next_id_) ReportUnnamed(id - 1);
      next_id_ = id + 1;
      if (name.empty()) {
        erased_.push_back(id);
      } else {
        balance_ -= HashOf(name, id);
        ++report_->names;
      }
      return Status::OK();
    }));
    if (last_vertex && *last_vertex >= next_id_) ReportUnnamed(*last_vertex);
    if (!erased_.empty()) TILEGRAPH_RETURN_IF_ERROR(FindEdgesAtErasedVertices());
    if (balance_ == 0) return Status::OK();
    const auto look_up = [this](std::string_view name, VertexId id) {
      return name.empty() ? Status::OK() : LookUp(name, id);
    };
    TILEGRAPH_RETURN_IF_ERROR(VisitByName(look_up));
    return VisitById(look_up);
  }

 private:
  static uint64_t HashOf(std::string_view name, VertexId id) {
    return codec::Checksum(EncodeId(id).append(name));
  }

  bool HasTombstone(VertexId id) const { return std::ranges::binary_search(tombstones_, id); }

  // Skips the erased names.
  Status VisitByName(const NameVisitor& visit) const {
    const auto visit_unless_erased = [&](std::string_view name, VertexId id) {
      return HasTombstone(id) ? Status::OK() : visit(name, id);
    };
    PackedNames packed(snapshot_.base(), snapshot_.reader());
    size_t page_count = 0;
    TILEGRAPH_RETURN_IF_ERROR(packed.CountPages(&page_count));
    for (size_t number = 0; number < page_count; ++number) {
      std::optional<codec::NamePage> page;
      TILEGRAPH_RETURN_IF_ERROR(packed.ReadPage(number, &page));
      for (size_t i = 0; page && i < page->size(); ++i) {
        TILEGRAPH_RETURN_IF_ERROR(visit_unless_erased(page->name(i), page->id(i)));
      }
    }
    return plain_.VisitByName(visit_unless_erased);
  }

  // Gives an empty name for an erased one. It fills the cache, since consecutive ids may lead to
  // pages all over the dictionary.
  Status VisitById(const NameVisitor& visit) const {
    const auto visit_or_clear = [&](std::string_view name, VertexId id) {
      return visit(HasTombstone(id) ? std::string_view() : name, id);
    };
    rocksdb::ReadOptions cached = *snapshot_.view().options;
    cached.fill_cache = true;
    const ViewReader reader = snapshot_.graph().NewReader(cached);
    PackedNames packed(snapshot_.base(), reader);
    std::optional<std::string> name;
    for (VertexId id = 0; id < snapshot_.base().descriptor().base.names; ++id) {
      uint32_t page_number = 0;
      TILEGRAPH_RETURN_IF_ERROR(packed.FindPageOfVertex(id, &page_number));
      TILEGRAPH_RETURN_IF_ERROR(packed.FindName(page_number, id, &name));
      TILEGRAPH_RETURN_IF_ERROR(visit_or_clear(name ? *name : std::string_view(), id));
    }
    return plain_.VisitById(visit_or_clear);
  }

  // A batch or a transaction that was filled before an erasure can add such an edge.
  Status FindEdgesAtErasedVertices() {
    std::set<VertexId> reported;
    const auto check_band = [&](const Band& band) {
      for (const Edge& arc : band.arcs) {
        for (const VertexId vertex : {arc.source, arc.target}) {
          if (reported.size() < kMaxLoneNames && std::ranges::binary_search(erased_, vertex) &&
              reported.insert(vertex).second) {
            report_->problems.push_back(
                fmt::format("{}: vertex {} was erased, but has the edge {} {}", place_, vertex,
                            arc.source, arc.target));
          }
        }
      }
      return Status::OK();
    };
    Damage reported_by_caller;
    return SweepBands(snapshot_, Direction::kOut, check_band, &reported_by_caller);
  }

  Status LookUp(std::string_view name, VertexId id) {
    if (lone_names_ == kMaxLoneNames) return Status::OK();
    std::string found_name;
    VertexId found_id = 0;
    Status status = FindName(graph_, snapshot_.view(), id, &found_name);
    if (status.ok()) status = FindVertex(graph_, snapshot_.view(), name, &found_id);
    if (!status.ok() && !status.IsNotFound()) return status;
    if (status.ok() && found_name == name && found_id == id) return status;
    ++lone_names_;
    report_->problems.push_back(
        fmt::format("{}: only one half of the dictionary says that {} is vertex {}", place_,
                    DescribeName(name), id));
    return Status::OK();
  }

  void ReportUnnamed(VertexId last) {
    report_->problems.push_back(
        fmt::format("{}: vertices {} to {} have no name", place_, next_id_, last));
  }

  const GraphSnapshot& snapshot_;
  const Graph& graph_;
  const std::string place_;
  const PlainNames plain_;
  VerifyReport* const report_;
  std::vector<VertexId> tombstones_;
  std::vector<VertexId> erased_;  // With a tombstone or without a page, ascending.
  uint64_t balance_ = 0;
  VertexId next_id_ = 0;
  size_t lone_names_ = 0;
};

}  // namespace

Status VerifyNames(const GraphSnapshot& snapshot, std::optional<VertexId> last_vertex,
                   VerifyReport* report) {
  const auto ignore = [](std::string_view, std::string_view) { return Status::OK(); };
  TILEGRAPH_RETURN_IF_ERROR(WithContext(snapshot.VisitHostKeys(ignore),
                                        DescribeGraph(snapshot.graph().name()) + ", kept keys"));
  if (snapshot.graph().ids() != IdKind::kName) return Status::OK();
  return NameVerifier(snapshot, report).Run(last_vertex);
}

}  // namespace tilegraph
