// Cuts a region into the fields that cost least: the shortest path from its start to its end, where
// each step is a field between two spots.

#pragma once

#include <map>
#include <optional>
#include <vector>

#include "codec/block/description.h"
#include "codec/block/learn/field_estimate.h"
#include "codec/block/learn/spots.h"

namespace tilegraph::codec::block {

class FieldSearch {
 public:
  // A sample of the ids of some field, whose table another field may share for nothing.
  struct KnownIds {
    const FieldSearch* owner;
    double start, end;  // Its mean place in the owner's region.
    uint32_t width;
    double distinct;  // In the whole file.
    Tally hashes;
  };

  FieldSearch(Region region, size_t most_fields);

  double bits() const { return bits_; }

  void AddKnownIds(std::vector<KnownIds>* known);

  // Searches again, with the tables that fields would share paid for.
  void ShareWith(std::span<const KnownIds> known);

  // `estimates` gets one for each field.
  Layout MakeLayout(std::vector<FieldEstimate>* estimates) const;

 private:
  // A spot, and what lies before it in the mean example.
  struct Node {
    Spot spot;
    double bytes = 0, bits = 0;
    double shared_bits = 0;  // Of those, in what it shares with the record before.
  };

  double BitsBefore(size_t example, int64_t place) const;
  std::optional<Node> MakeNode(Spot spot) const;
  bool GatherTexts(const Node& from, const Node& to);
  FieldEstimate* Estimate(const Node& from, const Node& to);
  bool GatherHashes(const Node& from, const Node& to);
  double ShareIn(const KnownIds& known, const Node& from, const Node& to);
  void AddSpotsFor(std::span<const KnownIds> known, uint32_t width);
  void Solve();

  Region region_;
  size_t most_fields_;
  std::vector<ColumnCounts> pieces_;
  double scale_ = 1;  // What zstd leaves of the bits that `pieces_` find.
  std::vector<Node> nodes_;
  std::map<std::pair<Spot, Spot>, std::optional<FieldEstimate>> estimates_;
  std::vector<Node> path_;
  double bits_ = 0;

  std::vector<std::string_view> texts_;
  Tally values_;
  std::vector<uint64_t> hashes_;  // Of the distinct texts between the spots `hashed_`.
  std::optional<std::pair<Spot, Spot>> hashed_;
};

}  // namespace tilegraph::codec::block
