// The small parsers. The first byte of an input chooses one.

#include <utility>

#include <rocksdb/convenience.h>

#include "adapters/c_api/option_string.h"
#include "adapters/edge_keys/key_coder.h"
#include "adapters/graph/base.h"
#include "adapters/graph/dictionary.h"
#include "codec/block/description.h"
#include "codec/bytes.h"
#include "codec/checksum.h"
#include "plugin/keys.h"
#include "tests/fuzz/checksums.h"
#include "tests/fuzz/fuzz_target.h"
#include "tilegraph/edge_keys.h"
#include "tilegraph/policy.h"

namespace tilegraph::fuzz {
namespace {

// The input lacks the checksum.
bool ReadDescriptor(std::string_view input) {
  std::string bytes(input);
  codec::PutShortChecksum(0, &bytes);
  Descriptor first;
  if (first.DecodeFrom(input).ok() || !first.DecodeFrom(bytes).ok()) return false;
  bytes.clear();
  first.EncodeTo(&bytes);
  first.version = Descriptor::kVersion;
  Descriptor second;
  Expect(second.DecodeFrom(bytes).ok() && second == first, "a descriptor survives a round trip");
  const LiveLayout layout("g", first, Direction::kOut);
  Expect(layout.GetTileNumber(first.creation_epoch) / layout.bucket_count() == 1,
         "a row has a live tile");
  return true;
}

bool ReadBounds(std::string_view input) {
  TileMap tiles{"", TileBounds(static_cast<uint8_t>(input.size() % 64))};
  if (!tiles.bounds.DecodeFrom(&input)) return false;
  std::optional<Edge> cell = kAllCells.first;
  std::string last_key;
  for (int step = 0; step < 40 && cell; ++step) {
    const TileSpan tile = tiles.Find(*cell);
    Expect(tile.first == cell && cell <= tile.last, "tiles leave no gap");
    Expect(tiles.Find(tile.last).first == cell, "tiles do not overlap");
    Expect(std::exchange(last_key, tiles.KeyOf(tile)) < tiles.KeyOf(tile), "keys ascend");
    cell = CellAfter(tile.last);
  }
  return true;
}

bool ReadTileKey(std::string_view input) {
  TileKey first;
  if (!ParseTileKey(input, &first)) return false;
  std::string key = TilePrefix(first.graph, first.section, first.epoch, first.direction);
  AppendTileStart(first.start, &key);
  TileKey second;
  Expect(ParseTileKey(key, &second) && second.start == first.start && second.graph == first.graph &&
             second.epoch == first.epoch,
         "a key survives a round trip");
  return true;
}

bool ReadDictionaryId(std::string_view input) {
  Expect(DescribeName(input).find('\n') == std::string::npos, "a message is one line");
  VertexId vertex = 0;
  if (!DecodeId(input, &vertex)) return false;
  Expect(EncodeId(vertex) == input, "an id has one form");
  return true;
}

bool ReadPolicy(std::string_view input) {
  rocksdb::ConfigOptions config;
  config.ignore_unsupported_options = false;
  std::shared_ptr<CompressionPolicy> first;
  if (!CompressionPolicy::CreateFromString(config, std::string(input), &first).ok()) return false;
  std::shared_ptr<CompressionPolicy> second;
  Expect(CompressionPolicy::CreateFromString(config, first->ToString(config), &second).ok() &&
             second->ToString(config) == first->ToString(config),
         "a policy survives the OPTIONS file");
  return true;
}

bool ReadEdgeKeyFormat(std::string_view input) {
  EdgeKeyFormat first;
  if (!ParseEdgeKeyFormat(input, &first).ok()) return false;
  std::string text;
  EdgeKeyFormat second;
  Expect(PrintEdgeKeyFormat(first, &text).ok() && ParseEdgeKeyFormat(text, &second).ok() &&
             second.pattern == first.pattern && second.target.offset == first.target.offset,
         "a key format survives a round trip");
  return true;
}

// A format, and then a host's key that it may or may not fit.
bool ReadEdgeKey(std::string_view input) {
  std::string_view text;
  EdgeKeyFormat format;
  if (!codec::GetSized(&input, &text) || !ParseEdgeKeyFormat(text, &format).ok()) return false;
  const edge_keys::KeyCoder coder(format);
  const std::optional<Edge> edge = coder.Decode(input);
  if (!edge) return false;
  std::string key;
  coder.Encode(*edge, &key);
  Expect(key == input, "an edge key survives a round trip");
  return true;
}

bool ReadKeyDescription(std::string_view input) {
  std::vector<codec::block::Layout> keys;
  if (!codec::block::ParseDescription(input, &keys).ok()) return false;
  Expect(keys.size() <= codec::block::kMaxDescribedKeys, "a description has few keys");
  for (const codec::block::Layout& key : keys) {
    Expect(key.fields.size() <= codec::block::kMaxKeyFields, "a key has few fields");
  }
  return true;
}

bool ReadOptionString(std::string_view input) {
  c_api::OptionString text(std::string(input).c_str());
  GraphOptions graph;
  LoadOptions load;
  text.Take(&graph);
  text.Take(&load);
  return text.Finish().ok();
}

constexpr bool (*kParsers[])(std::string_view) = {
    ReadDescriptor,    ReadBounds,  ReadTileKey,        ReadDictionaryId, ReadPolicy,
    ReadEdgeKeyFormat, ReadEdgeKey, ReadKeyDescription, ReadOptionString};

}  // namespace

std::vector<std::string> Seeds() {
  std::string descriptor;
  Descriptor{.kind = GraphKind::kUndirected,
             .epoch = 300,
             .creation_epoch = 7,
             .format2_shift = 3,
             .format1_grid = std::nullopt,
             .bounds_checksum = 99,
             .declared = {{1, 1000}},
             .base = {.arcs = 5000, .numbered = true}}
      .EncodeTo(&descriptor);
  descriptor.resize(descriptor.size() - sizeof(uint32_t));
  TileBounds bounds(/*grid_shift=*/4);
  for (const Edge first : {Edge{0, 0}, {3, 0}, {9, 0}, {9, 100}, {9, 200}}) bounds.StartTile(first);
  bounds.StartTile({uint64_t{1} << 63, 0});
  std::string key = TilePrefix("knows", Section::kBase, 300, Direction::kIn);
  AppendTileStart({70000, 5}, &key);

  const std::string policy =
      "id=tilegraph.DefaultPolicy;young_codec=lz4;settled_codec=kt-seq;settled_level=2;"
      "min_settled_arcs=9;seal_fraction=0.25;max_tail_changes=77";
  const std::string format = "0x45,source:8,0x0001,target:4le";
  std::string edge_key;
  codec::PutSized(format, &edge_key);
  edge_key.append("E12345678\0\1abcd", 15);
  std::vector<std::string> seeds{descriptor,
                                 EncodeBounds(bounds, bounds),
                                 key,
                                 EncodeId(70000),
                                 policy,
                                 format,
                                 edge_key,
                                 "x45,be8,id-until-00,le4/id16,bytes-sized,id-varint,bytes-rest",
                                 "kind=undirected;create_if_missing=true;tile_arcs=100;codec=kt"};
  for (size_t i = 0; i < seeds.size(); ++i) seeds[i].insert(0, 1, static_cast<char>(i));

  // The parsers that take a schema get a second seed.
  Descriptor with_schema;
  with_schema.schema = {{{"time", PropertyType::kTimestamp}, {"text", PropertyType::kString}},
                        "time"};
  with_schema.base.records = 6000;
  descriptor.clear();
  with_schema.EncodeTo(&descriptor);
  const char option_string_parser = seeds.back()[0];
  seeds.push_back(seeds.front()[0] + WithoutChecksum(descriptor));
  seeds.push_back(option_string_parser +
                  std::string("properties=time:timestamp,text:string;edge_key=time"));
  return seeds;
}

bool Run(std::string_view input) {
  const size_t parser = input.empty() ? SIZE_MAX : static_cast<uint8_t>(input[0]);
  return parser < std::size(kParsers) && kParsers[parser](input.substr(1));
}

}  // namespace tilegraph::fuzz
