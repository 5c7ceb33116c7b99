// Buffers edges with their values as text until the input ends, since a property's type is inferred
// from its whole column and a pipe cannot be read twice.

#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "tools/formats/reader.h"
#include "tools/formats/spool.h"

namespace tilegraph::tools {

enum class ValueSyntax : uint8_t {
  kUntyped,       // The type is inferred, and a null marker is null unless it is string.
  kDecimalComma,  // The same, and a comma may be a decimal separator.
  kString,        // The file marks the value as text.
};

// Functions that return a string return an error message, or an empty string.
class PropertyBuffer {
 public:
  explicit PropertyBuffer(const PropertySelection& selection);

  bool is_enabled() const { return is_enabled_; }
  bool has_ignored_columns() const { return !ignored_names_.empty(); }

  // Registers a column or attribute of the file, with the type that the file declares. Returns its
  // index for SetValue(), or nothing if it is not selected.
  std::optional<size_t> AddColumn(std::string_view name, std::optional<PropertyType> type = {});

  // Fails if a listed property is not among the columns so far, or if there are too many.
  std::string CheckColumns() const;

  // These build the record that Append() stores. A value that is not set is null.
  void ClearRecord() { record_.clear(); }
  std::string SetValue(size_t index, std::string_view text,
                       ValueSyntax syntax = ValueSyntax::kUntyped);
  std::string CheckEdgeKey() const;

  // The encoded record, for a reader that buffers edges itself.
  const std::string& record() const { return record_; }
  void RestoreRecord(std::string_view record) { record_ = record; }

  // Store an edge with the current record. An empty `target` stores only a vertex name.
  Status Append(const Edge& edge);
  Status Append(std::string_view source, std::string_view target);

  // Sets the schema of `shape`, and passes everything to `sink`, starting with Begin().
  Status Replay(GraphShape* shape, EdgeSink* sink);

  // The summary's remark on the columns that are not selected, or an empty string.
  std::string DescribeIgnoredColumns() const;

 private:
  struct Column {
    std::string name;
    std::optional<PropertyType> type = {};
    bool is_type_fixed = false;  // By a flag or the stored schema, so the file cannot change it.
    bool is_found = false;
    unsigned inferable_types = ~0U;
    bool has_ambiguous_comma = false;  // As in 1,500.
    bool has_decimal_comma = false;
  };

  Column MakeColumn(std::string_view name) const;
  void NarrowTypes(Column* column, std::string_view text, ValueSyntax syntax);
  std::optional<PropertyValue> Convert(std::string_view text, ValueSyntax syntax,
                                       PropertyType type);
  Status InferSchema(Schema* schema) const;
  Status AppendRow(std::string_view record, EdgeTable* table);

  const PropertySelection& selection_;
  const bool is_enabled_;
  std::vector<PropertyRequest> requests_;  // The listed properties and the edge key.
  std::vector<Column> columns_;
  std::map<std::string, size_t, std::less<>> column_indexes_;  // By the name in the file.
  std::optional<size_t> key_index_;
  std::set<std::string, std::less<>> ignored_names_;
  std::vector<std::string> first_ignored_names_;
  std::string record_;
  std::string scratch_;
  Spool spool_;
};

}  // namespace tilegraph::tools
