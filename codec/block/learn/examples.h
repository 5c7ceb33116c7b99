// The few thousand records from which a file's shapes are learned.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/block/plain_block.h"

namespace tilegraph::codec::block {

// A record that is followed by kSlack readable bytes.
struct RecordCopy {
  uint32_t user_key_size() const { return record.key_size - kTrailerBytes; }
  uint32_t value_size() const { return record.size - record.key_size; }

  const char* bytes;
  Record record;  // At offset 0.
};

// What a record costs depends on the one before it, so they are drawn in pairs.
struct Example : RecordCopy {
  RecordCopy previous;
  uint32_t shared;  // The bytes that the two user keys share.
};

// Some examples, which stand for `records` of the file.
struct Group {
  std::vector<Example> examples;
  double records = 0;

  // Those for which `belongs` holds.
  template <typename Predicate>
  Group Part(Predicate belongs) const {
    Group part;
    std::ranges::copy_if(examples, std::back_inserter(part.examples), belongs);
    part.records = RecordsOf(part.examples.size());
    return part;
  }

  double RecordsOf(size_t count) const {
    return count == 0 ? 0
                      : records * static_cast<double>(count) / static_cast<double>(examples.size());
  }
};

// The examples point into `storage`.
Group DrawExamples(std::span<const std::string_view> blocks, std::string* storage);

// At most `count` of `all`, evenly spaced.
template <typename T>
std::vector<T> Spaced(std::span<const T> all, size_t count) {
  std::vector<T> some;
  count = std::min(count, all.size());
  for (size_t i = 0; i < count; ++i) some.push_back(all[(2 * i + 1) * all.size() / (2 * count)]);
  return some;
}

}  // namespace tilegraph::codec::block
