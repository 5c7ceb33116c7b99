#include "tools/formats/relations.h"

#include <vector>

#include <fmt/format.h>

#include "tools/cli/suggestions.h"

namespace tilegraph::tools {
namespace {

std::string_view LastPartOfIri(std::string_view relation) {
  const bool is_iri = relation.find("://") != relation.npos || relation.starts_with("urn:");
  return is_iri ? relation.substr(relation.find_last_of("/#:") + 1) : relation;
}

std::string_view WithoutAngles(std::string_view name) {
  return name.starts_with('<') && name.ends_with('>') ? name.substr(1, name.size() - 2) : name;
}

}  // namespace

Relations::Relations(std::string_view wanted) : wanted_(WithoutAngles(wanted)) {}

bool Relations::Admit(std::string_view relation) {
  if (seen_.size() <= kMostRelations && !seen_.contains(relation)) seen_.emplace(relation);
  if (wanted_.empty()) return true;
  const std::string_view name = WithoutAngles(relation);
  if (name != wanted_ && LastPartOfIri(name) != wanted_) return false;
  if (matched_.size() < 2 && !matched_.contains(relation)) matched_.emplace(relation);
  return true;
}

Status Relations::Finish() const {
  if (wanted_.empty() || seen_.empty() || matched_.size() == 1) return Status::OK();
  if (!matched_.empty()) {
    return Status::InvalidArgument(fmt::format("--relation {} fits both {} and {}; give it in full",
                                               Excerpt(wanted_), Excerpt(*matched_.begin()),
                                               Excerpt(*matched_.rbegin())));
  }
  constexpr size_t kMostListed = 12;
  std::vector<std::string> names;
  std::vector<std::string> listed;
  for (const std::string& relation : seen_) {
    names.emplace_back(LastPartOfIri(relation));
    if (listed.size() < kMostListed) listed.push_back(Excerpt(relation));
  }
  return Status::InvalidArgument(
      fmt::format("no edge has the relation {}; --relation picks one of: {}{}{}", Excerpt(wanted_),
                  fmt::join(listed, ", "), seen_.size() > kMostListed ? " and more" : "",
                  DidYouMean(wanted_, names)));
}

}  // namespace tilegraph::tools
