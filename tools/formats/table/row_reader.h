// The loop over the rows of a table.

#pragma once

#include "tools/formats/table/column_profile.h"
#include "tools/formats/table/layout.h"

namespace tilegraph::tools {

// Splits the lines below the header into rows, and skips comments and empty rows.
class RowReader {
 public:
  RowReader(Input* input, const TableLayout& layout, Collector* collector)
      : lines_(input), layout_(layout), collector_(collector) {}

  // Returns false at the end and after an error. The row is valid until the next call.
  bool Next();
  Row& row() { return row_; }

  // Passes rows that start with two plain numbers directly to the collector, while there are any in
  // the input's buffer. `sketch` may be null.
  void ReadPlainRows(ColumnSketch* sketch);

  // Reports `problem`, unless it is empty, for the current row.
  void Report(std::string_view problem);

  uint64_t row_count() const { return row_count_; }  // Malformed rows are included.
  const LineReader& lines() const { return lines_; }
  Status status() const;

 private:
  bool IsCommentLine(std::string_view line);
  bool RepeatsHeader() const;
  void SkipInnerLines();

  LineReader lines_;
  const TableLayout& layout_;
  Collector* const collector_;
  Row row_;
  uint64_t row_count_ = 0;
  Status status_;
};

}  // namespace tilegraph::tools
