// A line with d members among the n vertices of a side is taken to cost log(n^d / d!) bits, about
// what it takes to say which they are. A cut is improved by moving one vertex at a time whenever
// that lowers the sum. Unlike the paper's swaps of pairs this needs no sorting, does not oscillate,
// and lets the sides find their own sizes.

#include "codec/numbering/halving.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <utility>

namespace tilegraph::codec {
namespace {

// Sweeps over all vertices: for each of the first cuts, and then for the best of those.
constexpr int kTrialSweeps = 1;
constexpr int kFinalSweeps = 3;

// Up to this many vertices, one first cut is about as good as three.
constexpr uint32_t kSmallSet = 16;

// log2(e), in the units of FixedLog().
constexpr int64_t kLogOfE = 369;

class Cut {
 public:
  // The first half of `order` starts on side 0.
  Cut(const VertexSet& set, const MemberSavings& savings, std::span<const uint32_t> order)
      : set_(set), savings_(savings), sides_(set.size()), members_(set.line_count) {
    for (uint32_t place = 0; place < set.size(); ++place) {
      const bool side = place >= set.size() / 2;
      const std::span<const uint32_t> lines = set.LinesOf(order[place]);
      sides_[order[place]] = side;
      ++vertices_[side];
      memberships_[side] += std::ssize(lines);
      for (const uint32_t line : lines) ++members_[line][side];
    }
    UpdateSizeGains();
  }

  void Improve(int sweeps, const BisectionWork& work) {
    for (; sweeps > 0 && !settled_ && !work.cancelled(); --sweeps) settled_ = !Sweep();
  }

  // To compare with other cuts of the same set.
  int64_t Cost() const {
    int64_t cost = 0;
    for (const size_t side : {0U, 1U}) cost += memberships_[side] * FixedLog(vertices_[side]);
    for (const auto& [first, second] : members_)
      cost -= savings_.sums[first] + savings_.sums[second];
    return cost;
  }

  VertexSet Half(bool side) const {
    VertexSet half;
    std::vector<uint32_t> new_lines(set_.line_count);
    for (uint32_t line = 0; line < set_.line_count; ++line) {
      const bool kept = members_[line][side] > 1;
      new_lines[line] = kept ? half.line_count : kDropped;
      half.line_count += kept;
    }
    half.ranks.reserve(vertices_[side]);
    half.starts.reserve(vertices_[side] + 1);
    half.starts.push_back(0);
    half.lines.resize(static_cast<size_t>(memberships_[side]));
    size_t end = 0;
    for (uint32_t vertex = 0; vertex < set_.size(); ++vertex) {
      if (sides_[vertex] != side) continue;
      for (const uint32_t line : set_.LinesOf(vertex)) {
        half.lines[end] = new_lines[line];
        end += new_lines[line] != kDropped;
      }
      half.ranks.push_back(set_.ranks[vertex]);
      half.starts.push_back(end);
    }
    half.lines.resize(end);
    return half;
  }

 private:
  static constexpr uint32_t kDropped = UINT32_MAX;

  // Returns whether a vertex moved.
  bool Sweep() {
    const uint32_t fewest = (set_.size() + 7) / 8;
    bool moved = false;
    for (uint32_t vertex = 0; vertex < set_.size(); ++vertex) {
      const bool side = sides_[vertex];
      const std::span<const uint32_t> lines = set_.LinesOf(vertex);
      int64_t gain = (std::ssize(lines) * gain_per_line_ + gain_per_vertex_) * (side ? -1 : 1);
      for (const uint32_t line : lines) {
        gain +=
            savings_.each[members_[line][!side] + size_t{1}] - savings_.each[members_[line][side]];
      }
      if (gain <= 0 || vertices_[side] <= fewest) continue;
      Move(vertex);
      moved = true;
    }
    return moved;
  }

  void Move(uint32_t vertex) {
    const bool from = sides_[vertex];
    const std::span<const uint32_t> lines = set_.LinesOf(vertex);
    sides_[vertex] = !from;
    --vertices_[from];
    ++vertices_[!from];
    memberships_[from] -= std::ssize(lines);
    memberships_[!from] += std::ssize(lines);
    for (const uint32_t line : lines) {
      --members_[line][from];
      ++members_[line][!from];
    }
    UpdateSizeGains();
  }

  // A move changes the n of its own lines, and also, by one, that of everybody else's.
  void UpdateSizeGains() {
    assert(vertices_[0] > 0 && vertices_[1] > 0);
    gain_per_line_ = FixedLog(vertices_[0]) - FixedLog(vertices_[1]);
    gain_per_vertex_ =
        kLogOfE * memberships_[0] / vertices_[0] - kLogOfE * memberships_[1] / vertices_[1];
  }

  const VertexSet& set_;
  const MemberSavings& savings_;
  std::vector<uint8_t> sides_;                    // By vertex.
  std::vector<std::array<uint32_t, 2>> members_;  // By line and side.
  std::array<uint32_t, 2> vertices_{};
  std::array<int64_t, 2> memberships_{};
  int64_t gain_per_line_ = 0;  // Both for a move from side 0.
  int64_t gain_per_vertex_ = 0;
  bool settled_ = false;
};

// The half with the most lines comes first.
std::vector<uint32_t> PopularFirst(const VertexSet& set) {
  std::vector<uint32_t> order = PlainOrder(set.size());
  std::ranges::nth_element(
      order, order.begin() + set.size() / 2, std::greater(),
      [&](uint32_t vertex) { return std::pair(set.LinesOf(vertex).size(), vertex); });
  return order;
}

// Searches each component breadth first, from the vertex of it that is last in `roots`.
std::vector<uint32_t> BreadthFirst(const VertexSet& set, const LineMembers& members,
                                   std::span<const uint32_t> roots) {
  std::vector<uint32_t> order(set.size() + 1);  // The last takes writes that do not count.
  std::vector<uint8_t> met_vertex(set.size());
  std::vector<uint8_t> met_line(set.line_count);
  size_t end = 0;
  const auto meet = [&](uint32_t vertex) {
    order[end] = vertex;
    end += std::exchange(met_vertex[vertex], 1) == 0;
  };
  for (size_t next = 0; end < set.size(); ++next) {
    while (next == end) {
      meet(roots.back());
      roots = roots.first(roots.size() - 1);
    }
    for (const uint32_t line : set.LinesOf(order[next])) {
      if (std::exchange(met_line[line], 1) != 0) continue;
      const uint32_t* member = &members.places[members.starts[line]];
      for (; *member != LineMembers::kEnd; ++member) meet(*member);
    }
  }
  order.pop_back();
  return order;
}

// A search ends at the rim of the graph, so a second one from there crosses it the long way.
std::vector<uint32_t> FromTheRim(const VertexSet& set) {
  const std::vector<uint32_t> plain = PlainOrder(set.size());
  const LineMembers members(set, plain);
  return BreadthFirst(set, members, BreadthFirst(set, members, plain));
}

}  // namespace

// By the formula above the dth member saves log(d). It is log(d - 7/8) here, and 3 more for all,
// which favours lines that stay whole, and gave smaller tiles.
MemberSavings::MemberSavings(uint32_t most_members)
    : each(most_members + 1), sums(most_members + 1) {
  for (size_t count = 1; count <= most_members; ++count) {
    each[count] = static_cast<int16_t>(FixedLog(8 * count - 7));
    sums[count] = sums[count - 1] + each[count];
  }
}

std::array<VertexSet, 2> Halve(const VertexSet& set, const MemberSavings& savings,
                               const BisectionWork& work) {
  assert(set.size() >= 2 && set.size() < savings.each.size());
  std::optional<Cut> best;
  int64_t best_cost = INT64_MAX;
  const auto start_from = [&](const std::vector<uint32_t>& order) {
    Cut cut(set, savings, order);
    cut.Improve(kTrialSweeps, work);
    if (const int64_t cost = cut.Cost(); cost < best_cost) {
      best_cost = cost;
      best.emplace(std::move(cut));
    }
  };
  // Moves find only the nearest optimum, so try a start that suits each kind of graph: one with
  // locality in its ids, a mesh, and one with hubs.
  start_from(PlainOrder(set.size()));
  if (set.size() > kSmallSet && !work.cancelled()) {
    start_from(FromTheRim(set));
    start_from(PopularFirst(set));
  }
  best->Improve(kFinalSweeps, work);
  return {best->Half(false), best->Half(true)};
}

}  // namespace tilegraph::codec
