// What each *_target.cc defines. It links with libfuzzer_main.cc for a long run, and otherwise with
// seeded_main.cc.

#pragma once

#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

namespace tilegraph::fuzz {

// Valid inputs to start from.
std::vector<std::string> Seeds();

// Takes any bytes, and aborts if the code under test breaks a promise. Reading past the end of
// `input` is caught too. Returns whether the input was accepted.
bool Run(std::string_view input);

inline void Expect(bool kept, const char* promise) {
  if (kept) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

}  // namespace tilegraph::fuzz
