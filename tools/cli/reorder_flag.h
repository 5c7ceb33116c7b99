// --reorder, which import and repack share.

#pragma once

#include "tilegraph/bulk_loader.h"
#include "tools/cli/output.h"
#include "tools/cli/verb.h"

namespace tilegraph::tools {

class ReorderFlag {
 public:
  void Declare(Syntax* syntax) {
    syntax->Switch("--reorder", "Spend time on an order of the vertices that takes less room",
                   &given_);
  }

  // Call it once `options` have their progress callback.
  void Apply(LoadOptions* options) {
    options->reorder = given_;
    options->progress = [this, report = options->progress](std::string_view phase, uint64_t done,
                                                           uint64_t total) {
      has_arcs_ = has_arcs_ || phase == "coding" || phase == "estimating";
      was_tried_ = was_tried_ || phase == "reordering";
      return report(phase, done, total);
    };
  }

  void SayIfLeftOut() const {
    if (given_ && has_arcs_ && !was_tried_) {
      Notice("--reorder was left out: the graph does not fit; raise --memory");
    }
  }

 private:
  bool given_ = false;
  bool has_arcs_ = false;
  bool was_tried_ = false;
};

}  // namespace tilegraph::tools
