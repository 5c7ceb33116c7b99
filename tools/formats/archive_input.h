// Reads an archive from a file or a pipe.

#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>

#include "tilegraph/archive.h"
#include "tools/cli/verb.h"
#include "tools/formats/collector.h"
#include "tools/formats/input/input.h"

namespace tilegraph::tools {

// Its errors name the input.
class ArchiveInput {
 public:
  // `input` outlives this.
  Status Open(Input* input, const UnpackLimits& limits);

  // "-" is standard input.
  Status Open(const std::string& path, const UnpackLimits& limits);

  const ArchiveHeader& header() const { return reader_->header(); }
  std::span<const std::string> names() const { return reader_->names(); }

  // Passes all edges to `take`, ascending. OK only if the whole archive is intact.
  Status ReadEdges(const std::function<Status(std::span<const Edge>)>& take);

 private:
  Status Named(const Status& status) const;

  std::unique_ptr<Input> file_;
  Input* input_ = nullptr;
  std::unique_ptr<ArchiveReader> reader_;
};

// --memory and --max-edges.
void DeclareUnpackLimits(Syntax* syntax, UnpackLimits* limits);

Status ReadArchive(Input* input, Collector* collector);

}  // namespace tilegraph::tools
