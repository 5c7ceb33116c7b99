// docs/format-properties.md, "Live records": changes to records, and their effect.

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tests/reference/decoder/base_records.h"

namespace tilegraph::reference {

struct RecordChange {
  enum Operation : uint8_t { kRemoveArc = 0, kAddArc = 1, kRemoveKey = 2, kPut = 3 };

  Operation operation = kRemoveArc;
  Arc arc{};
  int64_t key = 0;
  std::string values = {};
};

void AppendRecordBody(std::string_view body, std::vector<RecordChange>* changes);

void ApplyRecordChange(const Schema& schema, const RecordChange& change, Records* records);

}  // namespace tilegraph::reference
