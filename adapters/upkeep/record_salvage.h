// Reads the values of salvaged edges from whichever direction still has them.

#pragma once

#include <set>

#include "adapters/base/graph_snapshot.h"

namespace tilegraph {

class RecordSalvage {
 public:
  // It appends a line to `damage` for each damaged page, and to `missing` for each lost property.
  RecordSalvage(const GraphSnapshot& snapshot, std::vector<std::string>* damage,
                std::vector<std::string>* missing);

  const Schema& schema() const { return snapshot_.base().schema(); }

  // Appends the records of `edge` to a table that has all properties.
  rocksdb::Status AppendRecordsOfEdge(Edge edge, EdgeTable* records);

 private:
  // Unset `columns` means all.
  rocksdb::Status ReadEitherDirection(Edge edge, std::optional<std::vector<std::string>> columns);

  const GraphSnapshot& snapshot_;
  rocksdb::ReadOptions options_;
  std::vector<std::string>& damage_;
  std::vector<std::string>& missing_;
  std::set<std::string> reported_;
  EdgeTable read_;
};

}  // namespace tilegraph
