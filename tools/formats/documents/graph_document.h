// Holds a file's vertices and edges until its end. Only then is it known whether all ids are
// numbers, whether any edge has a direction, and whether each vertex has a label of its own.

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "tools/formats/format.h"
#include "tools/formats/spool.h"

namespace tilegraph::tools {

// A value is buffered up to here, which is past the limit of a property in any encoding.
inline constexpr size_t kMaxValueTextBytes = 16 * kMaxPropertyValueBytes;

struct DocumentMetadata {
  std::string_view format;
  std::string_view columns;
  bool undirected = false;      // For edges that do not say.
  bool prefers_labels = false;  // The format's ids only count the vertices.
  bool has_names = false;       // Even if they look like numbers.
  DeclaredVertices declared = {};
};

class GraphDocument {
 public:
  GraphDocument(const TextFile& file, Collector* collector) : file_(file), collector_(collector) {}

  // These give what is wrong with their arguments, or nothing. `label` may be empty. An edge
  // gets the current record of properties().
  std::string AddVertex(std::string_view id, std::string_view label);
  std::string AddEdge(std::string_view source, std::string_view target,
                      std::optional<bool> undirected = {});

  PropertyBuffer& properties() { return collector_->properties(); }

  // Hands all to the collector.
  Status Finish(const DocumentMetadata& metadata);

 private:
  enum Stream : size_t { kVertices, kPlainEdges, kDirectedEdges, kUndirectedEdges, kStreams };

  std::string Keep(Stream stream, std::string_view first, std::string_view second);
  Status CountIsolatedVertices(uint64_t* count) const;
  Status ChooseLabels(const DocumentMetadata& metadata);
  std::string CollectLabels(const DocumentMetadata& metadata);
  Status Resolve(std::string_view id, std::string_view* name, VertexId* number) const;
  Status GiveVertices(const DocumentMetadata& metadata);
  Status GiveEdges(Stream stream, bool undirected);

  const TextFile& file_;
  Collector* const collector_;
  Spool spool_;
  Status status_;
  uint64_t records_[kStreams] = {};
  bool ids_are_numbers_ = true;
  bool has_labels_ = false;                              // That differ from their ids.
  std::unordered_map<std::string, std::string> labels_;  // Empty unless they are used.
};

// Decodes &amp;, &#233; and the like, by which GML and Pajek write what is not ASCII.
std::string DecodeEntities(std::string_view text);

}  // namespace tilegraph::tools
