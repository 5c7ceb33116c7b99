// Arbitrary records and table options.

#pragma once

#include <algorithm>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "tests/support/sample_stores.h"

namespace tilegraph::test {

// Makes keys and values from random recipes, each a list of parts of some kind.
class RandomStore {
 public:
  explicit RandomStore(uint64_t seed) : random_(seed) {}

  size_t Below(size_t bound) { return random_() % bound; }

  std::vector<KeyValue> Entries() {
    std::vector<std::pair<Recipe, Recipe>> recipes(1 + Below(4));
    for (auto& [key, value] : recipes) key = NewRecipe(5), value = NewRecipe(3);
    std::vector<KeyValue> entries(1 + Below(Below(4) == 0 ? 30 : 4000));
    for (KeyValue& entry : entries) {
      const auto& [key, value] = recipes[Below(1 + Below(recipes.size()))];
      entry = {Cook(key), Cook(value)};
    }
    // Keys may repeat, and a host's comparator may put them in any order.
    const size_t order = Below(8);
    if (order > 0) std::ranges::sort(entries);
    if (order == 1) std::ranges::reverse(entries);
    return entries;
  }

  BlockOptions Options() {
    BlockOptions options{.block_size = size_t{64} << Below(10),
                         .restart_interval = Below(2) == 0 ? 16 : 1 + Below(200),
                         .shares_prefixes = Below(8) > 0,
                         .values_apart = Below(4) == 0,
                         .sequence_numbers = Below(2) == 0};
    // RocksDB omits a common prefix only with delta encoding.
    options.common_prefix = options.shares_prefixes && Below(2) == 0;
    return options;
  }

 private:
  struct Part {
    size_t width, spread, choices;
    bool is_number, is_text;
  };
  using Recipe = std::vector<Part>;

  Recipe NewRecipe(size_t most) {
    Recipe recipe(Below(most + 1));
    for (Part& part : recipe) {
      part = {Below(Below(16) == 0 ? 300 : 18), Below(3) == 0 ? 1 + Below(9) : 1,
              size_t{1} << Below(16), Below(3) == 0, Below(3) == 0};
    }
    return recipe;
  }

  std::string Cook(const Recipe& recipe) {
    std::string bytes;
    for (const Part& part : recipe) {
      const uint64_t choice = Below(part.choices);
      std::minstd_rand own(static_cast<uint32_t>(choice + part.width) * 2654435761U);
      for (size_t left = part.width + own() % part.spread; left-- > 0;) {
        const uint64_t byte = !part.is_number ? own()
                              : left < 8      ? (choice - part.spread) >> 8 * left
                                              : 0;
        bytes.push_back(part.is_text ? "0123456789abc/:\0"[byte % 16] : static_cast<char>(byte));
      }
    }
    return bytes;
  }

  std::mt19937_64 random_;
};

}  // namespace tilegraph::test
