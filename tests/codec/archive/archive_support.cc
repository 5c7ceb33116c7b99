#include "tests/codec/archive/archive_support.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <random>

#include "codec/archive/archive_decoder.h"
#include "codec/archive/archive_encoder.h"
#include "tests/support/checks.h"

namespace tilegraph::test {
namespace {

long double Log2Gamma(long double x) { return std::lgamma(x) / std::log(2.0L); }

// Of from (from + 1) ... (from + steps - 1), also where `from` dwarfs `steps`.
long double Log2Rising(long double from, long double steps) {
  if (from > 1e9L * steps) return steps * std::log2(from + steps / 2);
  return Log2Gamma(from + steps) - Log2Gamma(from);
}

// `cells` are those of the symbols that are not zero, by position.
template <typename Position>
long double SequenceBits(const std::map<Position, unsigned>& cells, long double length, unsigned k,
                         bool laplace) {
  const long double prior = laplace ? 1 : 0.5L;
  const long double others = (std::exp2(static_cast<long double>(k * k)) - 1) * prior +
                             static_cast<long double>(cells.size());
  long double bits = Log2Rising(length - static_cast<long double>(cells.size()) + prior, others) -
                     Log2Rising(prior, others - static_cast<long double>(cells.size()));
  std::map<unsigned, long double> counts;
  for (const auto& [position, symbol] : cells) ++counts[symbol];
  for (const auto& [symbol, count] : counts) bits -= Log2Rising(prior, count);
  return bits;
}

template <typename Item>
long double Log2Orders(const std::vector<Item>& items) {
  std::map<Item, long double> copies;
  for (const Item& item : items) ++copies[item];
  long double bits = Log2Rising(1, static_cast<long double>(items.size()));
  for (const auto& [item, count] : copies) bits -= Log2Rising(1, count);
  return bits;
}

// Of one sequence of draws from an urn of `size` numbers.
long double UrnBits(const std::vector<uint64_t>& draws, long double size) {
  const auto count = static_cast<long double>(draws.size());
  return Log2Rising(size, count) - Log2Rising(1, count) + Log2Orders(draws);
}

}  // namespace

WholeGraph GraphOf(bool directed, std::vector<Edge> edges) {
  for (Edge& edge : edges) {
    if (!directed && edge.source > edge.target) std::swap(edge.source, edge.target);
  }
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  WholeGraph graph;
  graph.header.kind = directed ? GraphKind::kDirected : GraphKind::kUndirected;
  graph.edges = std::move(edges);
  return graph;
}

WholeGraph MixedGraph(bool directed, uint64_t vertices, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<std::vector<VertexId>> rows(vertices);
  std::vector<Edge> edges;
  for (VertexId u = 1; u < vertices; ++u) {
    if (random() % 16 == 0) continue;
    const VertexId model = random() % 2 == 0 ? u - 1 : random() % u;
    std::vector<VertexId>& row = rows[u];
    for (const VertexId v : rows[model]) {
      if (random() % 4 != 0 && row.size() < 30) row.push_back(v);
    }
    const VertexId far = random() % vertices;
    row.insert(row.end(), {model, far, (u + random() % 8) % vertices, far / (1 + random() % 64)});
    for (const VertexId v : row) edges.push_back({u, v});
    if (random() % 2 == 0) edges.push_back({far, u});
  }
  return GraphOf(directed, std::move(edges));
}

PackOptions PackingBy(ArchiveMethod method, unsigned k, bool laplace) {
  PackOptions options;
  options.method = method;
  options.ugc = {k, laplace};
  return options;
}

codec::Result Pack(const WholeGraph& graph, const PackOptions& options, std::string* archive) {
  archive->clear();
  codec::ArchiveEncoder encoder(graph.header, options, [archive](std::string_view bytes) {
    archive->append(bytes);
    return true;
  });
  TILEGRAPH_RETURN_IF_ERROR(encoder.Start());
  for (const std::string& name : graph.names) TILEGRAPH_RETURN_IF_ERROR(encoder.AddName(name));
  TILEGRAPH_RETURN_IF_ERROR(encoder.Add(graph.edges));
  return encoder.Finish();
}

codec::Result Unpack(std::string_view archive, WholeGraph* graph, const UnpackLimits& limits,
                     size_t* parts) {
  const auto source = [&archive](char* buffer, size_t size) {
    size = archive.copy(buffer, size);
    archive.remove_prefix(size);
    return size;
  };
  codec::ArchiveDecoder decoder(source, limits);
  TILEGRAPH_RETURN_IF_ERROR(decoder.Start());
  *graph = {decoder.header(), decoder.names(), {}};
  for (std::span<const Edge> part;;) {
    TILEGRAPH_RETURN_IF_ERROR(decoder.Next(&part));
    if (part.empty()) return {};
    graph->edges.insert(graph->edges.end(), part.begin(), part.end());
    if (parts != nullptr) ++*parts;
  }
}

double RoundTripBytes(const WholeGraph& graph, const PackOptions& options) {
  std::string archive;
  WholeGraph unpacked;
  EXPECT_OK(Pack(graph, options, &archive));
  EXPECT_OK(Unpack(archive, &unpacked));
  EXPECT_TRUE(unpacked == graph) << ArchiveMethodName(options.method) << " changed the graph";
  return static_cast<double>(archive.size());
}

double IdealUgcBits(const WholeGraph& graph, unsigned k, bool laplace) {
  VertexId last = 0;
  for (const auto [u, v] : graph.edges) last = std::max({last, u, v});
  const long double n = static_cast<long double>(last) + 1;
  const long double strips = std::floor(n / k);
  std::map<Edge, unsigned> above;
  std::map<Edge, unsigned> below;
  std::map<VertexId, unsigned> diagonal;
  std::map<VertexId, unsigned> loops;
  long double bits = 0;
  for (const auto [u, v] : graph.edges) {
    const unsigned cell = 1U << (u % k * k + v % k);
    const VertexId strip = std::max(u, v) / k;
    if (u == v) {
      loops[u] = 1;
    } else if (static_cast<long double>(strip) >= strips) {
      bits += 2 * std::ceil(std::log2(n));
    } else if (u / k == v / k) {
      diagonal[strip] |= cell;
    } else {
      (u < v ? above : below)[{u / k, v / k}] |= cell;
    }
  }
  const long double half = strips * (strips - 1) / 2;
  bits += SequenceBits(above, half, k, laplace) + SequenceBits(diagonal, strips, k, laplace);
  if (graph.directed()) bits += SequenceBits(below, half, k, laplace);
  bits += SequenceBits(loops, n, 1, laplace);
  return static_cast<double>(bits);
}

double IdealUrnBits(const std::vector<Hyperedge>& edges, bool directed) {
  std::vector<Hyperedge> sorted = edges;
  std::vector<uint64_t> ends;
  std::vector<uint64_t> sizes;
  long double refund = 0;
  for (Hyperedge& edge : sorted) {
    ends.insert(ends.end(), edge.begin(), edge.end());
    sizes.push_back(edge.size());
    if (directed) continue;
    std::ranges::sort(edge);
    refund += Log2Orders(edge);
  }
  const auto [least, most] = std::ranges::minmax(sizes);
  return static_cast<double>(UrnBits(ends, static_cast<long double>(std::ranges::max(ends)) + 1) +
                             UrnBits(sizes, static_cast<long double>(most - least + 1)) - refund -
                             Log2Orders(sorted));
}

double IdealUrnBits(const WholeGraph& graph) {
  std::vector<Hyperedge> pairs;
  pairs.reserve(graph.edges.size());
  for (const auto [u, v] : graph.edges) pairs.push_back({u, v});
  return IdealUrnBits(pairs, graph.directed());
}

}  // namespace tilegraph::test
