// Keeps edges aside, to be gone through once they are all known.

#pragma once

#include <functional>
#include <map>
#include <string>

#include "tools/formats/reader.h"
#include "tools/formats/spool.h"

namespace tilegraph::tools {

class EdgeSpool final : public EdgeSink {
 public:
  Status Begin(const GraphShape& /*shape*/) override { return Status::OK(); }
  Status Add(std::span<const Edge> edges) override;
  Status AddNamed(std::span<const NamedEdge> edges) override;
  Status SetRelation(std::string_view relation) override;

  // The part of each relation. Without relations, all edges are in part 0.
  const std::map<std::string, size_t, std::less<>>& parts() const { return parts_; }

  // One of these, as the ids are. They give the edges in large batches of bounded size.
  Status Replay(size_t part, const std::function<Status(std::span<const Edge>)>& take) const;
  Status ReplayNamed(size_t part,
                     const std::function<Status(std::span<const NamedEdge>)>& take) const;

 private:
  Spool spool_;
  std::map<std::string, size_t, std::less<>> parts_;
  size_t part_ = 0;
};

}  // namespace tilegraph::tools
