#include "codec/block/learn/examples.h"

#include <cmath>
#include <random>

namespace tilegraph::codec::block {
namespace {

constexpr size_t kMostExampleBytes = size_t{8} << 20;

// The records of all blocks, from some of them.
double CountRecords(std::span<const std::string_view> blocks, double* bytes_of_record) {
  const std::vector<std::string_view> some = Spaced(blocks, 32);
  PlainBlock block;
  double records = 0, bytes = 0;
  for (const std::string_view plain : some) {
    if (!block.Parse(plain)) continue;
    records += static_cast<double>(block.records().size());
    bytes += block.records().back().offset + block.records().back().size;
  }
  if (records == 0) return 0;
  *bytes_of_record = bytes / records;
  return records * static_cast<double>(blocks.size()) / static_cast<double>(some.size());
}

}  // namespace

Group DrawExamples(std::span<const std::string_view> blocks, std::string* storage) {
  Group group;
  double bytes_of_record = 1;
  group.records = CountRecords(blocks, &bytes_of_record);
  if (group.records == 0) return group;

  // An id shows by occurring twice. If each occurs twice in the file, then about 30 such pairs are
  // among this many examples.
  const double wanted = std::min({8 * std::sqrt(group.records), 20000.0, group.records,
                                  kMostExampleBytes / (2 * bytes_of_record)});
  const auto spacing = static_cast<size_t>(group.records / wanted);

  // Of many blocks, a part gives as good a sample. The storage never moves.
  const std::vector<std::string_view> drawn = Spaced(blocks, static_cast<size_t>(wanted / 4) + 1);
  const size_t step = std::max<size_t>(spacing * drawn.size() / blocks.size(), 1);
  storage->reserve(2 * kMostExampleBytes + kSlack);
  std::minstd_rand random;
  PlainBlock block;
  size_t next = 1;
  for (const std::string_view plain : drawn) {
    if (!block.Parse(plain)) continue;
    const auto copy = [&](const Record& record) {
      const RecordCopy copied{storage->data() + storage->size(), {0, record.key_size, record.size}};
      storage->append(block.bytes() + record.offset, record.size);
      return copied;
    };
    const std::span<const Record> records = block.records();
    for (; next < records.size(); next += 1 + random() % (2 * step - 1)) {
      const Record& record = records[next];
      const Record& previous = records[next == 0 ? 0 : next - 1];
      if ((next == 0 && records.size() > 1) ||
          storage->size() + record.size + previous.size > 2 * kMostExampleBytes) {
        continue;
      }
      const size_t shared =
          next == 0 ? 0
                    : SharedBytes(block.bytes() + record.offset, block.bytes() + previous.offset,
                                  std::min(record.key_size, previous.key_size) - kTrailerBytes);
      group.examples.push_back({copy(record), copy(previous), static_cast<uint32_t>(shared)});
    }
    next -= records.size();
  }
  storage->append(kSlack, '\0');
  return group;
}

}  // namespace tilegraph::codec::block
