// The arcs are cut into groups of 64, the last one shorter.
//
//   payload := offset* group*    a fixed32 offset, from the first group, for each later group
//   group   := run*
//   run     := varint   source, less that of the group's run before
//              byte     number of targets
//              varint   first target less source, modulo 2^64, zigzag coded
//              varint*  for each further target, the gap to it less 1

#include "codec/tile/raw_codec.h"

#include <algorithm>

#include "codec/bytes.h"

namespace tilegraph::codec {
namespace {

constexpr uint64_t kRawGroupArcs = 64;
constexpr size_t kRawOffsetBytes = sizeof(uint32_t);

uint64_t RawGroupCount(uint64_t arcs) { return (arcs - 1) / kRawGroupArcs + 1; }

void EncodeRawGroup(std::span<const Edge> arcs, std::string* out) {
  char buffer[kRawGroupArcs * (2 * kMaxVarintBytes + 1)];
  char* next = buffer;
  VertexId source = 0;
  for (size_t i = 0; i < arcs.size();) {
    next = WriteVarint(arcs[i].source - source, next);
    source = arcs[i].source;
    char* count = next++;
    const size_t first = i;
    next = WriteVarint(Zigzag(arcs[i].target - source), next);
    for (++i; i < arcs.size() && arcs[i].source == source; ++i) {
      next = WriteVarint(arcs[i].target - arcs[i - 1].target - 1, next);
    }
    *count = static_cast<char>(i - first);
  }
  out->append(buffer, static_cast<size_t>(next - buffer));
}

class RawReader {
 public:
  explicit RawReader(const Payload& payload)
      : arcs_(payload.arcs), groups_(RawGroupCount(payload.arcs)), data_(payload.bytes) {
    intact_ = GetBytes(&data_, (groups_ - 1) * kRawOffsetBytes, &offsets_);
  }

  // Calls visit(arc) for the arcs from `first` on, until it returns false. `rank`, if given, is set
  // to the number of arcs before the last one visited, or of all arcs if none said stop.
  template <typename Visitor>
  Result Visit(Edge first, Visitor visit, uint64_t* rank = nullptr) {
    uint64_t position = intact_ ? FindGroup(first) * kRawGroupArcs : 0;
    bool more = true;
    while (intact_ && more && position < arcs_) {
      const uint64_t count = std::min(kRawGroupArcs, arcs_ - position);
      VisitGroup(position / kRawGroupArcs, count, [&](Edge arc) {
        more = arc < first || visit(arc);
        position += more ? 1 : 0;
        return more;
      });
    }
    if (rank != nullptr) *rank = position;
    return intact_ ? Result() : Result::Corrupt("malformed raw body");
  }

 private:
  // The last group that starts at or before `arc`, or else the first.
  uint64_t FindGroup(Edge arc) {
    uint64_t low = 0;
    for (uint64_t high = groups_; high - low > 1;) {
      const uint64_t middle = (low + high) / 2;
      Edge start{};
      VisitGroup(middle, kRawGroupArcs, [&](Edge group_start) {
        start = group_start;
        return false;
      });
      (start <= arc ? low : high) = middle;
    }
    return low;
  }

  template <typename Visitor>
  void VisitGroup(uint64_t group, uint64_t count, Visitor visit) {
    const size_t offset =
        group == 0 ? 0 : LoadFixed<uint32_t>(offsets_.data() + (group - 1) * kRawOffsetBytes);
    std::string_view input = data_.substr(std::min(offset, data_.size()));
    for (Edge arc{0, 0}; count > 0;) {
      uint64_t gap = 0;
      uint8_t run = 0;
      if (!GetVarint(&input, &gap) || !GetFixed(&input, &run) || run == 0 || run > count) break;
      arc.source += gap;
      if (!GetVarint(&input, &gap)) break;
      arc.target = arc.source + Unzigzag(gap);
      for (;;) {
        if (!visit(arc)) return;
        --count;
        if (--run == 0) break;
        if (!GetVarint(&input, &gap) || gap >= kMaxVertexId - arc.target) {
          intact_ = false;
          return;
        }
        arc.target += gap + 1;
      }
    }
    if (count > 0) intact_ = false;
  }

  const uint64_t arcs_;
  const uint64_t groups_;
  std::string_view data_;
  std::string_view offsets_;
  bool intact_;
};

class RawBodyCodec final : public BodyCodec {
 public:
  void Encode(std::span<const Edge> arcs, std::string* out) const override {
    const size_t index = out->size();
    const size_t groups = RawGroupCount(arcs.size());
    out->resize(index + (groups - 1) * kRawOffsetBytes);
    const size_t data = out->size();
    for (size_t group = 0; group < groups; ++group) {
      if (group > 0) {
        const auto offset = static_cast<uint32_t>(out->size() - data);
        std::memcpy(out->data() + index + (group - 1) * kRawOffsetBytes, &offset, sizeof offset);
      }
      const size_t first = group * kRawGroupArcs;
      EncodeRawGroup(arcs.subspan(first, std::min(kRawGroupArcs, arcs.size() - first)), out);
    }
  }

  Result Decode(const Payload& payload, std::vector<Edge>* arcs) const override {
    const size_t before = arcs->size();
    TILEGRAPH_RETURN_IF_ERROR(RawReader(payload).Visit({0, 0}, [&](Edge arc) {
      if (arcs->size() > before && arc <= arcs->back()) return false;
      arcs->push_back(arc);
      return true;
    }));
    if (arcs->size() - before != payload.arcs) return Result::Corrupt("raw body out of order");
    return {};
  }

  Result DecodeRows(const Payload& payload, VertexId first, VertexId last,
                    std::vector<Edge>* arcs) const override {
    return RawReader(payload).Visit({first, 0}, [&](Edge arc) {
      if (arc.source <= last) arcs->push_back(arc);
      return arc.source <= last;
    });
  }

  Result ReadRow(const Payload& payload, const RowWindow& window,
                 std::vector<VertexId>* targets) const override {
    size_t wanted = window.limit;
    return RawReader(payload).Visit({window.source, window.first}, [&](Edge arc) {
      if (arc.source != window.source || arc.target > window.last) return false;
      targets->push_back(arc.target);
      return --wanted > 0;
    });
  }

  Result Contains(const Payload& payload, Edge arc, bool* present) const override {
    *present = false;
    return RawReader(payload).Visit(arc, [&](Edge found) {
      *present = found == arc;
      return false;
    });
  }

  Result Degree(const Payload& payload, VertexId source, uint64_t* degree) const override {
    RawReader reader(payload);
    const auto stop = [](Edge) { return false; };
    uint64_t begin = 0;
    uint64_t end = payload.arcs;
    TILEGRAPH_RETURN_IF_ERROR(reader.Visit({source, 0}, stop, &begin));
    if (source != kMaxVertexId) {
      TILEGRAPH_RETURN_IF_ERROR(reader.Visit({source + 1, 0}, stop, &end));
    }
    if (end < begin) return Result::Corrupt("raw body out of order");
    *degree = end - begin;
    return {};
  }

  bool seekable() const override { return true; }
};

}  // namespace

const BodyCodec& RawCodec() {
  static const auto* const codec = new RawBodyCodec;
  return *codec;
}

}  // namespace tilegraph::codec
