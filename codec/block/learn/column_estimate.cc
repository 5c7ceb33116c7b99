#include "codec/block/learn/column_estimate.h"

#include <cmath>

#include "codec/block/learn/draft.h"

namespace tilegraph::codec::block {
namespace {

// A draft does not count the sequence numbers, which are nearly random within their range.
double EstimateSequenceBits(const Group& group) {
  const auto get_sequence = [](const RecordCopy& record) {
    return LoadFixed<uint64_t>(record.bytes + record.user_key_size()) >> 8;
  };
  double bits = 0;
  for (const Example& example : group.examples) {
    bits += BitWidth(Zigzag(get_sequence(example) - get_sequence(example.previous)));
  }
  return bits / static_cast<double>(group.examples.size());
}

}  // namespace

double EstimateColumnBytes(std::span<const std::string_view> blocks) {
  std::string storage;
  const Group group = DrawExamples(blocks, &storage);
  if (group.examples.size() < kMinDraftExamples) return HUGE_VAL;
  return (Draft(group).bits() + EstimateSequenceBits(group)) * group.records / 8;
}

}  // namespace tilegraph::codec::block
