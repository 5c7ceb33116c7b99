// A record of the ways that the decoder has taken through the formats. With it, a test can show
// that its inputs reach every mode. It has no effect on decoding.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tilegraph::reference {

// Each records one outcome of the fork that the literal `name` stands for, and returns it.
bool Mode(const char* name, bool taken);
uint64_t Mode(const char* name, uint64_t chosen, uint64_t choices);

void ForgetModes();

// The outcomes that have not come since then, among the forks that were met and whose names start
// with `prefix`. A fork that was never met lies behind an outcome that has not come.
std::vector<std::string> MissedModes(std::string_view prefix);

}  // namespace tilegraph::reference
