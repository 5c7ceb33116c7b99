// The one reader of graph files. It recognises compression, encoding and format by content, and
// streams the edges to a sink. See docs/file-formats.md.

#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tilegraph/archive_types.h"
#include "tilegraph/bulk_loader.h"
#include "tilegraph/properties.h"
#include "tools/cli/errors.h"

namespace tilegraph::tools {

enum class FileFormat {
  kEdgeList,
  kCsv,
  kTsv,
  kMatrixMarket,
  kMetis,
  kDimacs,
  kTriples,
  kSif,
  kNTriples,
  kArrows,
  kTagged,
  kAdjacency,
  kMultiline,
  kDenseMatrix,
  kGraphMl,
  kGexf,
  kGml,
  kPajek,
  kTgf,
  kLgl,
};

struct PropertyRequest {
  std::string name;
  std::optional<PropertyType> type = {};  // Inferred if unset.
};

// The columns or attributes that become edge properties.
struct PropertySelection {
  bool all = false;
  std::vector<PropertyRequest> listed = {};  // With `all`, these only set types.
  std::string edge_key = {};
  Schema stored = {};     // Of an existing graph, whose types take precedence over inference.
  bool has_flag = false;  // Whether the subcommand has --properties, for the summary to suggest.

  bool empty() const { return !all && listed.empty() && edge_key.empty(); }
};

// What is unset or empty is taken from the input.
struct ReaderOptions {
  // An undirected file that is read as directed gives each edge both ways.
  std::optional<bool> undirected = {};
  std::optional<IdKind> ids = {};
  std::optional<FileFormat> format = {};
  std::string encoding = {};  // A name that iconv knows, or "bytes".
  std::string member = {};    // A shell pattern for the files to read from a zip or tar file.
  bool skip_bad_lines = false;

  // For edge lists and CSV.
  std::optional<char> delimiter = {};  // ' ' stands for any run of spaces and tabs.
  std::optional<bool> header = {};
  std::vector<std::string> columns = {};     // Source, target and perhaps relation.
  std::optional<std::string> comments = {};  // The characters that start a comment line.

  // Whether a vertex that has both an id and a label goes by its label.
  std::optional<bool> labels = {};

  // For triples: the only relation to read, or whether the sink is told that of each edge.
  std::string relation = {};
  bool split_relations = false;
  bool needs_relations() const { return !relation.empty() || split_relations; }

  bool skip_zeros = false;  // For the entries of Matrix Market's coordinate form.
  PropertySelection properties = {};

  // Reading an archive takes what packing it took, so a small budget does not lower the default.
  UnpackLimits archive_limits = {};
  void AllowArchiveMemory(size_t bytes) {
    archive_limits.memory_bytes = std::max(archive_limits.memory_bytes, bytes);
  }

  ProgressCallback progress = {};  // Told the bytes read.
};

struct GraphShape {
  bool undirected = false;
  IdKind ids = IdKind::kNumber;
  bool out_only = false;  // Only an archive says so.
  Schema schema = {};
};

// Takes edges in the input's order, repeats included. Its first error ends the reading.
class EdgeSink {
 public:
  virtual ~EdgeSink() = default;

  // Called once, before all else, even if the input is empty.
  virtual Status Begin(const GraphShape& shape) = 0;

  // For IdKind::kNumber.
  virtual Status Add(std::span<const Edge> edges) = 0;

  // For IdKind::kName. The names are valid during the call. AddName() is for a vertex that may have
  // no edge.
  virtual Status AddNamed(std::span<const NamedEdge> edges) = 0;
  virtual Status AddName(std::string_view /*name*/) { return Status::OK(); }

  // Replaces Add() and AddNamed() if the shape has properties. For IdKind::kName, `names` has the
  // ends, and `table` only its columns. All input has been read before Begin() is called.
  virtual Status AddTable(const EdgeTable& /*table*/, std::span<const NamedEdge> /*names*/) {
    return Status::NotSupported("this subcommand does not take edge properties");
  }

  // With ReaderOptions::split_relations, comes before the edges that have this relation.
  virtual Status SetRelation(std::string_view /*relation*/) { return Status::OK(); }
};

struct ReadSummary {
  GraphShape shape;
  std::optional<DeclaredVertices> declared;
  uint64_t edges = 0;  // Given to the sink.
  uint64_t bad_lines = 0;
  std::string first_bad_line;  // Its place and problem.
  std::vector<std::string> formats;
  std::vector<std::string> columns;  // Where each format has the ends, a phrase each.
  std::vector<std::string> remarks;  // What was dropped or guessed, a phrase each.
};

// Fails on the first path that is missing or cannot be read.
Status CheckReadable(const std::vector<std::string>& paths);

// "-" is standard input. After an error the sink has seen a part of the edges.
Status ReadGraphFiles(const std::vector<std::string>& paths, const ReaderOptions& options,
                      EdgeSink* sink, ReadSummary* summary);

// Reads the contents of one file from memory.
Status ReadGraphBytes(std::string_view bytes, const ReaderOptions& options, EdgeSink* sink,
                      ReadSummary* summary);

// One line, such as "CSV, directed, 12 edges, 3 repeats merged; ignored column "weight"". `outcome`
// is the part that counts edges.
std::string SummaryLine(const ReadSummary& summary, std::string_view outcome);

}  // namespace tilegraph::tools
