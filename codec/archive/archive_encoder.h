// Turns a graph into the bytes of an archive, a part at a time.

#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "codec/archive/frame.h"
#include "codec/archive/name_block.h"
#include "codec/archive/part.h"

namespace tilegraph::codec {

// Start(), all names, all edges, Finish(). After an error it is of no further use.
class ArchiveEncoder {
 public:
  // Returns false to give up.
  using Sink = std::function<bool(std::string_view bytes)>;

  ArchiveEncoder(const ArchiveHeader& header, const PackOptions& options, Sink sink)
      : header_(header), options_(options), sink_(std::move(sink)) {}

  Result Start();

  // The name of the next id, from 0 on. Names are distinct.
  Result AddName(std::string_view name);

  // Edges ascend over all calls, and an undirected one has source <= target.
  Result Add(std::span<const Edge> edges);

  // In place of Add(), for a part that was coded elsewhere.
  Result AddCodedPart(const PartHeader& header, std::string_view body);

  Result Finish();

 private:
  bool NamesFit() const { return all_names_.memory() + kLeastPackMemory <= options_.memory_bytes; }
  Result CheckNext(const Edge& edge) const;
  Result FlushNames();
  Result FlushPart();
  Result Write(FrameType type, std::string_view payload);

  ArchiveHeader header_;
  PackOptions options_;
  Sink sink_;
  FrameWriter frames_;

  std::vector<std::string> names_;  // Until the first edge.
  NameBlockShape all_names_;

  std::vector<Edge> waiting_edges_;
  PartShape waiting_part_;
  std::optional<Edge> last_edge_;
  uint64_t edges_ = 0;
};

}  // namespace tilegraph::codec
