// The first rows of a table, split by the delimiter that fits them.

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "tools/formats/format.h"
#include "tools/formats/table/row.h"

namespace tilegraph::tools {

struct SampleRow : Row {
  uint64_t line_number = 0;  // Of its last line.
};

using SampleRows = std::span<const SampleRow>;

struct TableSample {
  Dialect dialect;
  std::vector<SampleRow> rows;  // Up to kSampleRows, none of them empty.
  bool is_complete = false;     // The file has no further rows.

  std::vector<std::string_view> top_comments;
  std::optional<SampleRow> comment_row;  // The last of them, which may be a header.
};

Status SampleTable(const TextFile& file, TableSample* sample);

// Whether a line that IsComment() could also be a row, as "#go,#rust" could.
bool MayBeHashtagRow(std::string_view line, const ReaderOptions& options);

// The items of a list in one field, such as "2;3" or "['a', 'b']".
std::vector<std::string> SplitListField(std::string_view text);

}  // namespace tilegraph::tools
