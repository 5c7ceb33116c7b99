// Keeps a verb from replacing a file that is not its to replace.

#pragma once

#include <string>

#include "tools/cli/verb.h"

namespace tilegraph::tools {

enum class OutputKind { kText, kArchive, kPicture };

class OverwriteGuard {
 public:
  // --force.
  void Declare(Syntax* syntax);

  // Without --force, `path` may not be `input`, a file of any database, or a graph file of another
  // kind than the verb writes. Each of the two may be "-".
  Status Check(const std::string& path, OutputKind kind, const std::string& input) const;

 private:
  bool force_ = false;
};

}  // namespace tilegraph::tools
