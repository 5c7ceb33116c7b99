#include "tests/reference/decoder/live_records.h"

#include <tuple>

#include "tests/reference/decoder/bytes.h"
#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

enum EntryFlag : uint8_t { kHasSource = 4, kHasKey = 8 };

void AppendRecordBlock(std::string_view block, std::vector<RecordChange>* changes) {
  ByteReader input(block);
  RecordChange change;
  do {
    const uint8_t head = input.U8();
    Check(head < 2 * kHasKey, "an entry of a record body has an unknown flag");
    change.operation =
        static_cast<RecordChange::Operation>(Mode("records: operation in a body", head % 4U, 4));
    if (Mode("records: entry has a source", (head & kHasSource) != 0)) {
      change.arc = {change.arc.source + input.Varint(), 0};
    }
    change.arc.target += input.Varint();
    if (Mode("records: entry has a key", (head & kHasKey) != 0)) {
      change.key =
          static_cast<int64_t>(static_cast<uint64_t>(change.key) + FromZigzag(input.Varint()));
    }
    change.values = change.operation == RecordChange::kPut ? input.Sized() : "";
    changes->push_back(change);
  } while (!input.AtEnd());
}

std::vector<PropertyValue> DecodeRecordValues(const Schema& schema, std::string_view bytes) {
  ByteReader input(bytes);
  std::vector<PropertyValue> values(schema.properties.size());
  for (size_t first = 0; !input.AtEnd(); first += 8) {
    Mode("records: mask is the first", first == 0);
    size_t index = first;
    for (unsigned mask = input.U8(); mask != 0; mask /= 2, ++index) {
      if (mask % 2 == 0) continue;
      Check(index < values.size() && index != schema.edge_key, "a mask has an invalid bit");
      const Property::Type type = schema.properties[index].type;
      values[index].is_null = false;
      if (Mode("records: type of a live value", type, 6) >= Property::kString) {
        values[index].bytes = input.Sized();
      } else {
        values[index].word = type == Property::kFloat64 ? input.U64() : FromZigzag(input.Varint());
      }
    }
  }
  return values;
}

}  // namespace

void AppendRecordBody(std::string_view body, std::vector<RecordChange>* changes) {
  ByteReader input(body);
  const uint64_t block_count = input.Varint();
  Mode("records: body has several blocks", block_count > 1);
  std::vector<uint64_t> offsets{0};
  while (offsets.size() < block_count) offsets.push_back(input.U32());
  offsets.push_back(input.rest().size());
  const size_t first_index = changes->size();
  for (size_t i = 0; i < block_count; ++i) {
    AppendRecordBlock(input.Bytes(offsets[i + 1] - offsets[i]), changes);
  }
  input.CheckEnd();
  const auto get_order = [](const RecordChange& change) {
    return std::tuple(change.arc, change.operation != RecordChange::kRemoveArc, change.key);
  };
  for (size_t i = first_index + 1; i < changes->size(); ++i) {
    Check(get_order((*changes)[i - 1]) < get_order((*changes)[i]), "a record body does not ascend");
  }
}

void ApplyRecordChange(const Schema& schema, const RecordChange& change, Records* records) {
  const Records::key_type id{change.arc, change.key};
  switch (change.operation) {
    case RecordChange::kRemoveArc:
      records->erase(records->lower_bound({change.arc, INT64_MIN}),
                     records->upper_bound({change.arc, INT64_MAX}));
      break;
    case RecordChange::kAddArc:
      records->try_emplace(id, schema.properties.size());
      break;
    case RecordChange::kRemoveKey:
      records->erase(id);
      break;
    case RecordChange::kPut:
      (*records)[id] = DecodeRecordValues(schema, change.values);
      if (schema.edge_key.has_value()) {
        (*records)[id][*schema.edge_key] = {false, static_cast<uint64_t>(change.key)};
      }
      break;
  }
}

}  // namespace tilegraph::reference
