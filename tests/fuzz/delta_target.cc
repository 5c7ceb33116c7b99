// A tile under its deltas, through the reader, the merge operator and the compaction filter. An
// input is a bundle of the values. Their checksums are mended, so that damage gets past them.

#include <algorithm>
#include <tuple>

#include "plugin/compaction_filter.h"
#include "plugin/default_policy.h"
#include "plugin/keys.h"
#include "plugin/merge_operator.h"
#include "tests/fuzz/bundles.h"
#include "tests/fuzz/checksums.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/fuzz/sample_arcs.h"

namespace tilegraph::fuzz {
namespace {

std::string Mend(std::string_view value) {
  if (codec::VerifyChecksum(value).ok() || value.size() <= sizeof(uint32_t))
    return std::string(value);
  return WithChecksum(WithoutChecksum(value));
}

std::optional<std::vector<Edge>> ArcsOf(const Values& values) {
  codec::TileReader reader;
  std::vector<Edge> arcs;
  if (!reader.Open(values, /*verify_checksums=*/true).ok() || !reader.Decode(&arcs).ok()) return {};
  return arcs;
}

// What tile_target.cc is for: a body of very many arcs.
bool ClaimsManyArcs(std::string_view bytes) {
  codec::Value value;
  return value.Parse(bytes).ok() &&
         (value.body.arcs() | value.adds.arcs() | value.removes.arcs()) >= 1 << 12;
}

void Query(const Values& values, Edge arc) {
  codec::TileReader reader;
  if (!reader.Open(values, /*verify_checksums=*/false).ok()) return;
  codec::RowWindow window{.source = arc.source, .first = arc.target / 2, .limit = 5};
  std::vector<VertexId> row;
  bool present = false;
  uint64_t count = 0;
  std::ignore = reader.ReadRow(&window, &row);
  std::ignore = reader.Contains(arc, &present);
  std::ignore = reader.Degree(arc.source, &count);
}

// As compactions would: joins the deltas, merges them into the tile, and filters that.
std::string Compact(const Values& values) {
  static const auto policy = std::make_shared<DefaultPolicy>();
  static const TileMergeOperator merger(policy);
  static const auto filter = TileFilterFactory(policy).CreateCompactionFilter({});
  const std::string key_bytes = TilePrefix("g", Section::kBase, 0, Direction::kOut) + '\0';
  const rocksdb::Slice key(key_bytes);
  const rocksdb::Slice base(values[0]);
  std::vector<rocksdb::Slice> operands(values.begin() + 1, values.end());
  std::string joined;
  if (operands.size() > 1 &&
      merger.PartialMergeMulti(key, {operands.begin(), operands.end()}, &joined, nullptr)) {
    operands = {joined};
  }
  std::string merged;
  rocksdb::Slice unused(nullptr, 0);
  rocksdb::MergeOperator::MergeOperationOutput out(merged, unused);
  const rocksdb::MergeOperator::MergeOperationInput in(key, &base, operands, nullptr);
  Expect(merger.FullMergeV2(in, &out), "a merge never fails");
  std::string filtered;
  const auto decision =
      filter->FilterV2(1, key, rocksdb::CompactionFilter::kValue, merged, &filtered, nullptr);
  if (decision == rocksdb::CompactionFilter::Decision::kKeep) return merged;
  Expect(ArcsOf({merged}).has_value(), "the filter leaves alone what it cannot read");
  return filtered;
}

std::vector<EdgeChange> SomeChangesOf(const std::vector<Edge>& arcs, size_t step) {
  std::vector<EdgeChange> changes;
  for (size_t i = 0; i < arcs.size(); i += step) {
    changes.push_back({arcs[i], i / step % 2 == 0 ? ChangeType::kAdd : ChangeType::kRemove});
  }
  return changes;
}

}  // namespace

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds;
  for (std::vector<Edge> arcs : SampleArcs()) {
    arcs.resize(std::min<size_t>(arcs.size(), 100));
    const Codec codec = kAllCodecs[seeds.size() % std::size(kAllCodecs)];
    std::string tile;
    std::string delta;
    std::string single;
    codec::EncodeTile(std::span(arcs).subspan(arcs.size() / 8), codec, &tile);
    codec::EncodeDelta(SomeChangesOf(arcs, 3), codec, &delta);
    codec::EncodeDelta(SomeChangesOf(arcs, arcs.size()), Codec::kRaw, &single);
    codec::EncodeBundle(Values{tile, delta, single}, &seeds.emplace_back());
    codec::EncodeBundle(Values{delta, single, delta}, &seeds.emplace_back());
    codec::EncodeBundle(Values{tile, single}, &seeds.emplace_back());
  }
  return seeds;
}

bool Run(std::string_view input) {
  MendedBundle bundle;
  if (!bundle.Split(input, Mend)) return false;
  const Values& values = bundle.values();
  if (std::ranges::any_of(values, ClaimsManyArcs)) return false;
  const std::optional<std::vector<Edge>> arcs = ArcsOf(values);
  Query(values, arcs && !arcs->empty() ? arcs->back() : Edge{3, 4});
  const std::string compacted = Compact(values);
  Expect(ArcsOf({compacted}) == arcs, "compaction changes no arc, and hides no damage");
  return arcs.has_value();
}

}  // namespace tilegraph::fuzz
