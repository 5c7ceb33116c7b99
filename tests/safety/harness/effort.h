// Each safety test has a quick form, and a long one that tests/long.sh asks for.

#pragma once

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <map>
#include <stdexcept>
#include <string>

namespace tilegraph::test {

inline bool IsLongForm() { return std::getenv("TILEGRAPH_LONG_TESTS") != nullptr; }

inline uint64_t Effort(uint64_t quick, uint64_t long_form) {
  return IsLongForm() ? long_form : quick;
}

// The number in an environment variable. Throws if it holds something else.
inline uint64_t NumberFromEnvironment(const char* variable, uint64_t otherwise) {
  const char* const text = std::getenv(variable);
  if (text == nullptr) return otherwise;
  if (text[std::strspn(text, "0123456789")] != '\0' || *text == '\0') {
    throw std::invalid_argument(std::string(variable) + " must be a whole number");
  }
  return std::stoull(text);
}

// Counts what a test did, and prints it at the end.
struct Tally : std::map<std::string, uint64_t> {
  ~Tally() {
    for (const auto& [what, count] : *this) std::cout << "  " << count << '\t' << what << '\n';
  }
};

}  // namespace tilegraph::test
