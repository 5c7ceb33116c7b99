// How the rows of a table become edges. It is decided from a sample by one principle:
//
// 1. A flag, a declared format or a header with unambiguous names is read as it says.
// 2. Otherwise the values must single out one reading.
// 3. Otherwise the file is refused, with the flags that select a reading.

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/formats/table/column_names.h"
#include "tools/formats/table/table_sample.h"

namespace tilegraph::tools {

enum class RowKind {
  kEdge,
  kTaggedEdge,  // The first field tells edges from vertices.
  kList,        // Each field from the target on is a neighbour.
  kListField,   // The target field holds a list of neighbours.
  kMatrix,  // Each field from the target on is a cell. A target of 1 means that rows have labels.
};

struct TableLayout {
  RowKind kind = RowKind::kEdge;
  Dialect dialect;
  uint64_t skipped_lines = 0;       // Up to and including the header.
  std::vector<std::string> header;  // Aligned with the fields of a row. Empty if there is none.
  bool has_index_column = false;    // Column 0 holds pandas's index or R's row names.
  EndColumns ends;
  std::optional<size_t> direction_column;
  size_t first_row_width = 0;
  size_t max_width = SIZE_MAX;
  bool is_triples = false;
  bool is_export = false;  // Fields have formula guards, and quotes mark a value as text.

  std::string_view format;
  GraphShape shape;
  std::vector<std::string> remarks;

  // KONECT's header is binding, and SNAP's comment is not.
  std::optional<uint64_t> declared_rows;
  std::optional<uint64_t> mentioned_rows;
  DeclaredVertices declared_vertices;

  // For a matrix: the labels of its sampled rows.
  std::vector<std::string> row_labels;

  // The first row is a line of counts if the file has this many more rows.
  std::optional<uint64_t> count_in_first_row;

  // If not OK, the error for a file whose ColumnSketch favours the column after the target.
  Status third_column_refusal;
};

// `has_data` is cleared if the sample has no row below the header.
Status InferLayout(const TextFile& file, TableLayout* layout, bool* has_data);

// The steps of InferLayout(). `rows` are those below the header.

// Sets the header and the skipped lines, and returns the remaining rows.
SampleRows FindHeader(const TextFile& file, const TableSample& sample, TableLayout* layout);

// For a table without a header: refuses a first row that is unlike the others.
Status CheckFirstRow(const TextFile& file, SampleRows rows, TableLayout* layout);

// These set the layout's kind if the rows are a matrix, or lists.
Status DetectMatrix(const TextFile& file, SampleRows rows, bool is_complete, TableLayout* layout);
Status DetectLists(const TextFile& file, SampleRows rows, TableLayout* layout);

// Whether the three columns from `first_column` on are subject, relation and object.
bool AreTriples(SampleRows rows, size_t first_column);

// Sets the ends of a table whose header does not declare them.
Status InferEnds(const TextFile& file, SampleRows rows, TableLayout* layout);

Status ReadDenseMatrix(const TextFile& file, const TableLayout& layout, Collector* collector);

}  // namespace tilegraph::tools
