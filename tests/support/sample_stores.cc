#include "tests/support/sample_stores.h"

#include <algorithm>
#include <array>
#include <bit>
#include <stdexcept>

#include <fmt/core.h>

namespace tilegraph::test {
namespace {

using namespace std::string_literals;

uint64_t Scramble(uint64_t x) {
  for (int round = 0; round < 3; ++round)
    x = (x ^ x >> 31) * 0xd6e8feb86659fd93 + 0x632be59bd9b4e019;
  return x ^ x >> 32;
}

std::string Little(uint64_t number, size_t width) {
  return {reinterpret_cast<const char*>(&number), width};
}

std::string Big(uint64_t number, size_t width) {
  return Little(__builtin_bswap64(number) >> (64 - 8 * width), width);
}

std::string Leb128(uint64_t number) {
  std::string bytes;
  for (; number >= 128; number >>= 7) bytes.push_back(static_cast<char>(number | 128));
  return bytes + static_cast<char>(number);
}

std::string Noise(uint64_t seed, size_t size, std::string_view alphabet = {}) {
  std::string bytes;
  for (seed = Scramble(seed); bytes.size() < size;) {
    seed = Scramble(seed);
    bytes.push_back(alphabet.empty() ? static_cast<char>(seed) : alphabet[seed % alphabet.size()]);
  }
  return bytes;
}

std::string Word(uint64_t seed) {
  return Noise(seed, 3 + Scramble(seed) % 9, "aeioubcdfghklmnprst");
}
std::string Sized(const std::string& bytes) { return static_cast<char>(bytes.size()) + bytes; }
std::string Base36(uint64_t seed) {
  return Noise(seed, 20, "0123456789abcdefghijklmnopqrstuvwxyz");
}

std::string Prose(uint64_t seed, size_t words) {
  std::string text;
  while (words-- > 0) {
    seed = Scramble(seed);
    text += Word(seed % (1 + (seed >> 32) % 3000)) + ' ';
  }
  return text;
}

std::string UuidText(uint64_t id) {
  std::string text = Noise(id, 36, "0123456789abcdef");
  text[8] = text[13] = text[18] = text[23] = '-';
  return text;
}

// An order-preserving double between two marks.
std::string MarkedDouble(uint64_t id) {
  return "\5" + Big(std::bit_cast<uint64_t>(static_cast<double>(id)) | uint64_t{1} << 63, 8) + '\0';
}

// The first byte has the number of bytes that follow in its high half.
std::string ShortNumber(uint64_t id) {
  const size_t width = std::max<size_t>((std::bit_width(id) + 7) / 8, 1);
  return Big((width - 1) << 4 | 8, 1) + Big(id, width);
}

// The `turn`th write is that of the arc from `u` to `v`.
void AddGraphEntries(std::string_view layout, uint64_t u, uint64_t v, uint64_t turn,
                     std::vector<KeyValue>* out) {
  const auto add = [&](std::string key, std::string value = {}) {
    out->push_back({std::move(key), std::move(value)});
  };
  const uint64_t luck = Scramble(Scramble(std::min(u, v)) + std::max(u, v));
  const std::string label = std::array{"knows", "knows", "follows", "works_with"}[luck % 4];
  const uint64_t time = 1'766'000'000'000'000 + 1000 * turn + luck % 1000;
  const std::string rank = Big(uint64_t{1} << 63, 8);
  const std::string partition = Little(u % 100 + 1, 3);
  if (layout == "dense") return add(Big(u, 8) + Big(v, 8));
  if (layout == "hashed") return add(Noise(u, 8) + Noise(v, 8));
  if (layout == "hashed4") return add(Noise(u, 4) + Noise(v, 4));
  if (layout == "hashed32") return add("e" + Noise(u, 32) + Noise(v, 32), "\1");
  if (layout == "little4") return add(Little(u, 4) + Little(v, 4), Little(luck % 5, 4));
  if (layout == "descending") return add(Big(~u, 6) + Big(~v, 6));
  if (layout == "snowflake")
    return add(Big(u << 34 | Scramble(u) >> 40, 8) + "\3" + Big(v << 34 | Scramble(v) >> 40, 8));
  if (layout == "uuid") return add(Noise(u, 16) + "\5knows" + Noise(v, 16));
  if (layout == "labels") return add(Noise(u, 16) + Sized(label) + Noise(v, 16));
  if (layout == "varint") return add(Leb128(u * 37) + Leb128(v * 37));
  if (layout == "sized") return add("\7" + Sized(Word(u)) + Big(luck % 3, 2) + Sized(Word(v)));
  if (layout == "decimal") return add(fmt::format("user:{}|{}|user:{}", u, label, v));
  if (layout == "uuid-text") return add("edge/" + UuidText(u) + "/" + UuidText(v));
  if (layout == "in-value") return add(Noise(u, 12) + Big(time, 8), Noise(v, 12));
  if (layout == "urls") {
    const auto url = [](uint64_t id) {
      return "http://" + Word(id % 50) + ".org/" + Word(id) + (id % 3 ? "" : "/a");
    };
    return add(url(u) + '\t' + url(v));
  }
  if (layout == "doubles") {
    const std::string relation = Big(u < v ? 1 : 2, 8);
    return add(relation + MarkedDouble(u) + MarkedDouble(v), relation + "\x90");
  }
  if (layout == "partitioned" || layout == "padded") {
    const auto id = [&](uint64_t n) {
      return layout == "padded" ? fmt::format("player{}", n).append(32, '\0').substr(0, 32)
                                : Little(n, 8);
    };
    add("\1" + partition + id(u) + Little(2, 4), "\10" + Prose(u, 2) + Little(Scramble(u) % 90, 8));
    return add("\2" + partition + id(u) + Little(u < v ? 5 : 0xfffffffb, 4) + rank + id(v) + "\1",
               "\10" + Little(time, 8));
  }
  if (layout == "short-numbers") {
    return add(ShortNumber(u * 11) + (u < v ? "\x82" : "\x8c") + ShortNumber(luck % 2) + '\0' +
                   ShortNumber(v * 11),
               "\0"s);
  }
  if (layout == "interleaved") {
    add(Noise(u, 8) + '\0', R"({"name":")" + Word(u) + "\"}");
    return add(Noise(u, 8) + (u < v ? "\1" : "\2") + Big(luck % 3, 2) + Noise(v, 8),
               Big(luck >> 56, 4));
  }
  if (layout == "records") {  // An edge is a record with an id of its own.
    const auto pointer = [&](const std::string& from, uint64_t a, const std::string& to,
                             uint64_t b) {
      add("/*app\0*main\0*"s + from + "\0~"s + Big(1, 4) + Base36(a) + '\0' + Big(u < v, 4) + to +
          '\0' + Big(1, 4) + Base36(b) + '\0');
    };
    pointer("person", u, "knows", luck);
    return pointer("knows", luck, "person", u);
  }
  if (layout == "documents") {  // An index of edges by their source, with the target as its value.
    return add(Big(4711, 8) + fmt::format("people/{}", u) + '\0' + Big(3 * turn, 8) + '\xff',
               fmt::format("people/{}", v));
  }
  if (layout == "terms") {
    const std::string subject = "\1"s + Noise(u, 16);
    add(subject + "\1" + Noise(~uint64_t{5}, 16) + "\x33" + Big(Scramble(u) % 90, 8));
    return add(subject + "\1" + Noise(~(luck % 4), 16) + "\1" + Noise(v, 16));
  }
  throw std::invalid_argument(std::string(layout));
}

KeyValue OtherEntry(std::string_view layout, uint64_t turn) {
  const uint64_t luck = Scramble(turn);
  if (layout == "noise") return {Noise(luck, 1 + luck % 40), Noise(~luck, luck >> 57)};
  if (layout == "strings") return {Noise(luck, 16), fmt::format("http://example.org/{}", turn)};
  if (layout == "zeros") return {Big(turn, 8), std::string(200, '\0')};
  if (layout == "pool")
    return {Big(luck, 8), Noise(luck % 700, 150) + Noise((luck >> 32) % 700, 150)};
  if (layout == "prose") return {Word(luck) + "/" + Word(~luck), Prose(luck, 5 + luck % 60)};
  if (layout == "series") {
    return {fmt::format("cpu.host{:03}.", turn % 40) + Big(1'700'000'000 + turn / 40 * 10, 8),
            Little(std::bit_cast<uint64_t>(static_cast<double>(luck % 1000) / 10), 8)};
  }
  if (layout == "metrics") {  // Many shapes, whose short fields match one another by chance.
    const uint64_t series = turn % 500, step = turn / 500;
    const auto reading = static_cast<double>(series % 2 == 0 ? luck % 50 : step * series);
    return {fmt::format("{}{{host=h{}}}", Word(series % 25), series / 25) +
                Big(1'766'000'000 + 15 * step, 4),
            Little(std::bit_cast<uint64_t>(reading), 8)};
  }
  if (layout == "digests") return {Noise(luck, 32), Noise(~luck, 64)};
  if (layout == "json") {
    return {fmt::format("user{:010}", turn * 3),
            fmt::format(R"({{"id":{},"name":"{}","city":"{}","active":{},"about":"{}"}})", turn * 3,
                        Word(luck), Word(luck % 200), luck % 3 == 0, Prose(luck, luck % 12))};
  }
  throw std::invalid_argument(std::string(layout));
}

size_t CountSharedBytes(const std::string& a, const std::string& b) {
  return static_cast<size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
}

// Encodes the entries from `begin` to `*end`, and lowers `*end` if the block is full before that.
std::string MakeBlock(std::span<const KeyValue> entries, size_t begin, size_t* end,
                      const std::string& prefix, const BlockOptions& options) {
  std::string keys = prefix, values, restarts, previous;
  size_t next = begin;
  for (; next < *end && keys.size() + values.size() + restarts.size() < options.block_size;
       ++next) {
    const uint64_t sequence = options.sequence_numbers ? Scramble(next) % entries.size() : 0;
    const std::string key = entries[next].key + Little(sequence << 8 | 1, 8);
    const std::string& value = entries[next].value;
    const bool is_restart = (next - begin) % options.restart_interval == 0;
    if (is_restart) restarts += Little(keys.size(), 4);
    if (is_restart || !options.shares_prefixes) previous.clear();
    const size_t shared = CountSharedBytes(key, previous);
    const std::string suffix = key.substr(is_restart ? prefix.size() : shared);
    keys += Leb128(shared) + Leb128(suffix.size()) + Leb128(value.size());
    if (is_restart && options.values_apart) keys += Leb128(values.size());
    keys += suffix;
    (options.values_apart ? values : keys) += value;
    previous = key;
  }
  *end = next;
  std::string block = keys + values + restarts;
  if (options.values_apart) block += Little(keys.size(), 4);
  return block + Little(restarts.size() / 4 | size_t{options.values_apart} << 28, 4);
}

}  // namespace

std::span<const std::string_view> GraphLayouts() {
  static constexpr std::string_view kNames[] = {
      "dense",         "hashed",      "hashed4", "hashed32", "little4",     "descending",
      "snowflake",     "uuid",        "labels",  "varint",   "sized",       "decimal",
      "uuid-text",     "in-value",    "urls",    "doubles",  "partitioned", "padded",
      "short-numbers", "interleaved", "records", "terms",    "documents"};
  return kNames;
}

std::span<const std::string_view> OtherLayouts() {
  static constexpr std::string_view kNames[] = {"noise",  "strings", "zeros",   "pool",   "prose",
                                                "series", "json",    "metrics", "digests"};
  return kNames;
}

std::vector<Edge> SkewedArcs(uint64_t vertices, size_t edges) {
  const auto draw = [&](uint64_t seed) {
    const uint64_t luck = Scramble(seed);
    return (luck >> 32) % (1 + luck % vertices) * 7919 % vertices;
  };
  std::vector<Edge> arcs;
  for (uint64_t edge = 0; edge < edges; ++edge) {
    arcs.push_back({draw(2 * edge), draw(2 * edge + 1)});
    arcs.push_back({arcs.back().target, arcs.back().source});
  }
  return arcs;
}

std::vector<KeyValue> LayOut(std::string_view layout, std::span<const Edge> arcs) {
  const bool is_graph = std::ranges::count(GraphLayouts(), layout) > 0;
  std::vector<KeyValue> entries;
  for (uint64_t turn = 0; turn < arcs.size(); ++turn) {
    if (is_graph) {
      AddGraphEntries(layout, arcs[turn].source, arcs[turn].target, turn, &entries);
    } else {
      entries.push_back(OtherEntry(layout, turn));
    }
  }
  std::ranges::sort(entries);
  const auto same = [](const KeyValue& a, const KeyValue& b) { return a.key == b.key; };
  entries.erase(std::unique(entries.begin(), entries.end(), same), entries.end());
  return entries;
}

std::vector<std::string> MakeBlocks(std::span<const KeyValue> entries,
                                    const BlockOptions& options) {
  std::vector<std::string> blocks;
  for (size_t begin = 0; begin < entries.size();) {
    size_t end = entries.size();
    std::string block = MakeBlock(entries, begin, &end, "", options);
    if (options.common_prefix) {
      std::string prefix = entries[begin].key;
      for (size_t i = begin; i < end; ++i) prefix.resize(CountSharedBytes(prefix, entries[i].key));
      BlockOptions unlimited = options;
      unlimited.block_size = SIZE_MAX;
      block = MakeBlock(entries, begin, &end, prefix, unlimited);
    }
    blocks.push_back(std::move(block));
    begin = end;
  }
  return blocks;
}

}  // namespace tilegraph::test
