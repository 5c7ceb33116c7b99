// The quick form of a fuzzer: its seeds, then the same random damage to them on every run.
//
//   fuzz_TARGET MUTATIONS

#include <sys/mman.h>

#include <algorithm>
#include <random>

#include "tests/fuzz/fuzz_target.h"

namespace tilegraph::fuzz {
namespace {

// Puts the input right before a page that cannot be read, so that any load past its end faults.
bool RunAtEndOfPage(std::string_view input) {
  constexpr size_t kRoom = size_t{1} << 20;
  static char* const end = [] {
    void* start = mmap(nullptr, 2 * kRoom, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    Expect(start != MAP_FAILED && mprotect(start, kRoom, PROT_READ | PROT_WRITE) == 0, "memory");
    return static_cast<char*>(start) + kRoom;
  }();
  Expect(input.size() <= kRoom, "inputs are small");
  std::ranges::copy(input, end - input.size());
  return Run({end - input.size(), input.size()});
}

void Mutate(std::mt19937_64* source, std::string* bytes) {
  std::mt19937_64& random = *source;
  if (bytes->empty()) return;
  // Headers come first, and are where one byte does the most.
  const size_t at = random() % std::min<size_t>(bytes->size(), random() % 2 ? 32 : SIZE_MAX);
  switch (random() % 8) {
    case 0:
      return bytes->resize(at);
    case 1:
      bytes->erase(at, 1 + random() % 8);
      return;
    case 2:
      bytes->insert(at, bytes->substr(random() % bytes->size(), 1 + random() % 8));
      return;
    case 3:
      (*bytes)[at] = random() % 2 ? '\0' : '\xff';
      return;
    default:
      (*bytes)[at] = static_cast<char>((*bytes)[at] ^ 1 << random() % 8);
  }
}

void RunMutations(uint64_t mutations) {
  const std::vector<std::string> seeds = Seeds();
  for (const std::string& seed : seeds) Expect(RunAtEndOfPage(seed), "seeds are accepted");
  std::mt19937_64 random(1);
  uint64_t refused = 0;
  for (uint64_t i = 0; i < mutations; ++i) {
    std::string input = seeds[i % seeds.size()];
    for (uint64_t left = 1 + random() % 3; left > 0; --left) Mutate(&random, &input);
    if (!RunAtEndOfPage(input)) ++refused;
  }
  Expect(refused > 0, "damage is noticed");
}

}  // namespace
}  // namespace tilegraph::fuzz

int main(int argc, char** argv) {
  tilegraph::fuzz::Expect(argc == 2, "the one argument is the number of mutations");
  tilegraph::fuzz::RunMutations(std::strtoull(argv[1], nullptr, 10));
}
