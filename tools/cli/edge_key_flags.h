// The flags of repack that migrate from and to a column family with one key per edge.

#pragma once

#include <optional>
#include <string>

#include "tilegraph/edge_keys.h"
#include "tools/cli/database.h"

namespace tilegraph::tools {

class EdgeKeyFlags {
 public:
  void Declare(Syntax* syntax);

  // Whether any of the flags is given.
  bool given() const;

  // Reads `source` and writes to the database at `target`, or with none, to that of `source`.
  Status Run(const DatabaseFlags& source, const std::string& target, const LoadOptions& load,
             std::string* report) const;

 private:
  bool has_import_flags() const { return topology_only_ || keep_ || undirected_ || out_only_; }
  Status CheckUsage(const DatabaseFlags& source, const std::string& target) const;
  Status Import(const Workspace& from, const Workspace& to, const LoadOptions& load,
                MigrationSummary* summary) const;
  std::string Report(const MigrationSummary& summary) const;

  bool from_keys_ = false;
  bool to_keys_ = false;
  std::optional<EdgeKeyFormat> format_;
  std::string target_family_;
  bool topology_only_ = false;
  bool keep_ = false;
  bool drop_properties_ = false;
  bool undirected_ = false;
  bool out_only_ = false;
};

}  // namespace tilegraph::tools
