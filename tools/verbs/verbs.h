#pragma once

#include <memory>
#include <vector>

#include "tools/cli/verb.h"

namespace tilegraph::tools {

#define TILEGRAPH_VERB(Name) std::unique_ptr<Verb> New##Name##Verb();
#include "tools/verbs/list.inc"
#undef TILEGRAPH_VERB

inline std::vector<std::unique_ptr<Verb>> AllVerbs() {
  std::vector<std::unique_ptr<Verb>> verbs;
#define TILEGRAPH_VERB(Name) verbs.push_back(New##Name##Verb());
#include "tools/verbs/list.inc"
#undef TILEGRAPH_VERB
  return verbs;
}

}  // namespace tilegraph::tools
