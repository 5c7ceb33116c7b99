// The layer between the parsers and the sink. It fixes the direction and the kind of ids over all
// files, parses ids, batches edges, and fills in the summary.

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/formats/input/lines.h"
#include "tools/formats/properties/property_buffer.h"
#include "tools/formats/reader.h"
#include "tools/formats/relations.h"
#include "tools/formats/table/row.h"

namespace tilegraph::tools {

// Remarks that several formats make.
inline constexpr std::string_view kSkippedLiterals = "skipped triples whose object is a literal";
inline constexpr std::string_view kNotSquare =
    "the matrix is not square, and row i and column i are one vertex";
inline constexpr std::string_view kIgnoredWeights =
    "ignored weights or attributes, which are not imported from this format";

struct FileMetadata {
  std::string_view format;
  std::string_view columns;  // Where the file has the ends.
  GraphShape shape = {};
  bool has_relations = false;
  bool has_raw_names = false;  // Names need not be UTF-8.
};

// Functions that return a string return an error message for the line, or an empty string.
class Collector {
 public:
  Collector(const ReaderOptions& options, EdgeSink* sink, ReadSummary* summary);

  const ReaderOptions& options() const { return options_; }

  // Each edge gets the current record of this buffer.
  PropertyBuffer& properties() { return properties_; }

  // Precedes a file's edges.
  Status StartFile(const Input& file, const FileMetadata& metadata);

  // Of the graph that the sink gets. Valid after StartFile().
  const GraphShape& shape() const { return summary_->shape; }

  // Sets whether the following edges of the file are undirected.
  void SetUndirected(bool undirected) { both_ways_ = undirected && !shape().undirected; }

  // In a graph of names, the numbers become names.
  void Add(VertexId source, VertexId target) {
    edges_.push_back({source, target});
    if (both_ways_ && source != target) edges_.push_back({target, source});
    if (edges_.size() >= batch_edges_) Flush();
  }

  // These two are for graphs of names only.
  void AddNamed(std::string_view source, std::string_view target);
  void AddName(std::string_view name);

  // These two parse the fields as numbers or names.
  std::string AddEdge(const Field& source, const Field& target);
  std::string AddVertex(const Field& vertex);

  // Sets the relation of the following edges, and returns whether they are selected.
  bool SetRelation(std::string_view relation);

  void Declare(const DeclaredVertices& vertices);
  void Remark(std::string_view remark);

  // The error for the line, or OK if bad lines are skipped.
  Status BadLine(const LineReader& lines, std::string_view problem);
  uint64_t bad_lines() const { return summary_->bad_lines; }

  // The first error of the sink. Parsers stop when they see one.
  const Status& status() const { return status_; }

  Status Finish();

 private:
  std::string ParseVertex(const Field& field, VertexId* vertex) const;
  void Flush();
  void QueueNames(std::string_view source, std::string_view target);
  void FlushNames();

  const ReaderOptions& options_;
  EdgeSink* sink_;
  ReadSummary* summary_;
  PropertyBuffer properties_;
  const size_t batch_edges_;
  std::optional<std::string> first_file_;
  Relations relations_;
  std::optional<std::string> relation_;  // The last one passed to the sink.
  bool both_ways_ = false;
  bool has_raw_names_ = false;
  std::vector<Edge> edges_;
  std::string name_bytes_;  // Never outgrows its first capacity, since `named_edges_` point to it.
  std::vector<NamedEdge> named_edges_;
  Status status_;
};

// An error message if `name` is empty, too long, or, unless `is_raw`, not UTF-8.
std::string CheckName(std::string_view name, bool is_raw);

}  // namespace tilegraph::tools
