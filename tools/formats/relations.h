// The relations that triples have named so far, and which of them --relation asks for.

#pragma once

#include <set>
#include <string>
#include <string_view>

#include "tools/cli/errors.h"

namespace tilegraph::tools {

inline constexpr size_t kMostRelations = 10000;

class Relations {
 public:
  // An empty name stands for all. An IRI also answers to its last part.
  explicit Relations(std::string_view wanted);

  // Notes the relation, and tells whether its edges are wanted.
  bool Admit(std::string_view relation);

  // Fails if no relation had the wanted name, or more than one.
  Status Finish() const;

  // Stops counting soon after kMostRelations.
  size_t count() const { return seen_.size(); }

 private:
  std::string wanted_;
  std::set<std::string, std::less<>> seen_;
  std::set<std::string, std::less<>> matched_;
};

}  // namespace tilegraph::tools
