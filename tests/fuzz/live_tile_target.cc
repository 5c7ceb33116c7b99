// The values under a live key, through queries and merges. An input is a bundle of them, and those
// that need a checksum come without it.

#include <algorithm>
#include <tuple>

#include "codec/tile/live_tile.h"
#include "codec/tile/value.h"
#include "tests/fuzz/bundles.h"
#include "tests/fuzz/checksums.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/fuzz/sample_arcs.h"
#include "tests/fuzz/sample_records.h"

namespace tilegraph::fuzz {
namespace {

constexpr char kCheckedTag = 0x20;
constexpr char kRecordsTag = 0x28;

std::string Mend(std::string_view value) {
  const bool has_checksum = value.starts_with(kCheckedTag) || value.starts_with(kRecordsTag);
  return has_checksum ? WithChecksum(value) : std::string(value);
}

// A body of very many arcs is what tile_target.cc is for. No mark is as low as epoch 0.
bool ClaimsManyChanges(std::string_view value) {
  codec::LiveTile tile;
  uint64_t operands = 0;
  uint64_t changes = 0;
  return tile.Open({&value, 1}, true).ok() &&
         (!tile.Count(0, &operands, &changes).ok() || changes >= 1 << 12);
}

// What a reader sees whose base is the newest, which no cut can be ahead of.
std::optional<std::vector<EdgeChange>> LatestChanges(const Values& values) {
  codec::LiveTile tile;
  std::vector<EdgeChange> changes;
  if (!tile.Open(values, true).ok() || !tile.ReadAll(UINT64_MAX, &changes).ok()) return {};
  return changes;
}

// The same as net changes of records, which point into `values`.
std::optional<std::vector<codec::RecordChange>> ReadLatestRecords(const Values& values) {
  codec::LiveTile tile;
  std::vector<codec::RecordChange> changes;
  if (!tile.Open(values, true).ok() ||
      !tile.ReadRecords(UINT64_MAX, {}, {codec::kMaxVertexId, codec::kMaxVertexId}, &changes)
           .ok()) {
    return {};
  }
  codec::KeepNetChanges(&changes);
  return changes;
}

bool Join(const Values& values, bool is_oldest, std::string* joined) {
  codec::LiveTile tile;
  const auto raw = [](size_t /*changes*/) { return Codec::kRaw; };
  return tile.Open(values, true).ok() && tile.Join(is_oldest, raw, joined).ok();
}

std::vector<std::string> MakeRecordSeeds() {
  const std::vector<codec::RecordChange> changes = MakeSampleRecordChanges();
  std::string list;
  std::string body;
  std::string mark;
  std::string joined;
  for (size_t i = 8; i-- > 0;) codec::AppendListedChange(changes[i], &list);
  codec::EncodeLiveChanges(changes, &body);
  codec::EncodeMark(2, &mark);
  Join({list, mark, body}, /*is_oldest=*/false, &joined);
  for (std::string* value : {&body, &mark, &joined}) *value = WithoutChecksum(*value);
  std::vector<std::string> seeds;
  for (const Values& values :
       {Values{list}, Values{list, mark, body, list}, Values{joined, list}}) {
    codec::EncodeBundle(values, &seeds.emplace_back());
  }
  return seeds;
}

}  // namespace

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds = MakeRecordSeeds();
  for (const std::vector<Edge>& arcs : SampleArcs()) {
    std::vector<EdgeChange> changes;
    for (size_t i = 0; i < std::min<size_t>(arcs.size(), 60); ++i) {
      changes.push_back({arcs[i], i % 3 == 0 ? ChangeType::kRemove : ChangeType::kAdd});
    }
    std::string many;
    std::string one;
    std::string mark;
    std::string cut;
    std::string joined;
    codec::EncodeLiveChanges(changes, kAllCodecs[seeds.size() % std::size(kAllCodecs)], &many);
    codec::EncodeLiveChanges(std::span(changes).first(1), Codec::kRaw, &one);
    codec::EncodeMark(2, &mark);
    codec::EncodeCut(2, &cut);
    Join({many, mark, one}, /*is_oldest=*/false, &joined);
    for (std::string* value : {&many, &mark, &cut, &joined}) {
      if (value->starts_with(kCheckedTag)) *value = WithoutChecksum(*value);
    }
    codec::EncodeBundle(Values{one, mark, many, cut}, &seeds.emplace_back());
    codec::EncodeBundle(Values{joined, many}, &seeds.emplace_back());
  }
  return seeds;
}

bool Run(std::string_view input) {
  MendedBundle bundle;
  if (!bundle.Split(input, Mend)) return false;
  const Values& values = bundle.values();
  if (std::ranges::any_of(values, ClaimsManyChanges)) return false;
  const auto changes = LatestChanges(values);
  const Edge arc = changes && !changes->empty() ? changes->back().edge : Edge{3, 4};
  codec::LiveTile tile;
  if (!tile.Open(values, /*verify_checksums=*/false).ok()) return false;
  codec::RowWindow window{.source = arc.source, .first = arc.target / 2, .limit = 5};
  std::vector<EdgeChange> row;
  std::ignore = tile.ReadRow(1, &window, &row);
  std::ignore = tile.ReadRows(1, arc.source / 2, arc.source, &row);
  std::vector<codec::RecordChange> arc_records;
  std::ignore = tile.ReadRecords(1, arc, arc, &arc_records);
  for (const std::string_view value : values) {
    std::vector<VertexId> rows;
    bool has_mark = false;
    std::ignore = codec::GetChangedRows(value, &rows, &has_mark);
  }

  const auto records = ReadLatestRecords(values);
  for (const bool is_oldest : {false, true}) {
    std::string joined;
    Expect(Join(values, is_oldest, &joined) == records.has_value(), "a merge hides no damage");
    if (!records) continue;
    if (joined.starts_with(kRecordsTag)) {
      const auto joined_records = ReadLatestRecords({joined});
      Expect(joined_records && AreEqual(*joined_records, *records), "a merge keeps the records");
    } else {
      Expect(changes && LatestChanges({joined}) == changes, "a merge keeps the latest changes");
    }
  }
  return records.has_value();
}

}  // namespace tilegraph::fuzz
