#include "tests/reference/decoder/modes.h"

#include <map>

namespace tilegraph::reference {
namespace {

// Whether each outcome has come, by the name of its fork.
std::map<std::string_view, std::vector<bool>> outcomes;

}  // namespace

bool Mode(const char* name, bool taken) { return Mode(name, taken ? 1 : 0, 2) == 1; }

uint64_t Mode(const char* name, uint64_t chosen, uint64_t choices) {
  std::vector<bool>& seen = outcomes[name];
  seen.resize(choices);
  if (chosen < choices) seen[chosen] = true;
  return chosen;
}

void ForgetModes() { outcomes.clear(); }

std::vector<std::string> MissedModes(std::string_view prefix) {
  std::vector<std::string> missed;
  bool any_was_met = false;
  for (const auto& [name, seen] : outcomes) {
    if (!name.starts_with(prefix)) continue;
    any_was_met = true;
    for (size_t outcome = 0; outcome < seen.size(); ++outcome) {
      if (!seen[outcome]) missed.push_back(std::string(name) + " = " + std::to_string(outcome));
    }
  }
  if (!any_was_met) missed.push_back("all of " + std::string(prefix));
  return missed;
}

}  // namespace tilegraph::reference
