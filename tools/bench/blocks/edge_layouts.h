// How graph stores lay an edge out as a key and a value. docs/block-compression.md has the table.

#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph::bench {

// A key and then its value, filled up with zeros.
using PackedEntry = std::array<char, 44>;

struct EdgeLayout {
  std::string_view name;

  // What the keys of a vertex's outward or inward arcs start with.
  std::string (*row)(VertexId vertex, bool inward);

  // The rest of the key, and the value. Each has one size.
  std::string (*column)(VertexId neighbor);
  std::string (*value)(bool inward, uint64_t time);

  size_t key_size() const { return row(0, false).size() + column(0).size(); }
  size_t value_size() const { return value(false, 0).size(); }
};

std::span<const EdgeLayout> EdgeLayouts();

// Each edge in both directions, as if they were written in the given order. Ascending by key.
std::vector<PackedEntry> LayOutEdges(const EdgeLayout& layout, std::span<const Edge> edges);

}  // namespace tilegraph::bench
