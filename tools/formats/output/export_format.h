// What export and unpack write: the format, the compression and the properties.

#pragma once

#include <optional>
#include <string>

#include "tilegraph/graph.h"
#include "tools/cli/verb.h"
#include "tools/formats/output/edge_writer.h"
#include "tools/formats/reader.h"

namespace tilegraph::tools {

class ExportFormat {
 public:
  void Declare(Syntax* syntax);

  void DeclareProperties(Syntax* syntax);

  // Makes the choice for `path`, which may be "-".
  Status Settle(const std::string& path);

  // Opens that file, with the compression that its name implies.
  Status Open(Output* out) const;

  // Unset for the formats that need a whole graph, and not only its edges in order.
  std::optional<EdgeWriter::Style> style() const;

  // The properties of `graph` to write. A notice names those that the format cannot hold.
  Status SelectProperties(const Graph& graph, std::vector<std::string>* columns) const;

  Status Write(const Graph& graph, Output* out) const;

 private:
  std::string flag_;  // Empty if not given.
  std::optional<PropertySelection> properties_;
  std::string path_;
  FileFormat format_ = FileFormat::kEdgeList;
  std::string compression_;
};

}  // namespace tilegraph::tools
