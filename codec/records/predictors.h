// The models by which a page codes the integers of one group.

#pragma once

#include <array>

#include "codec/records/page.h"

namespace tilegraph::codec {

// The numbers are stored.
enum class Predictor : uint8_t {
  kNone = 0,
  kRepeat = 1,    // A value is often the one before.
  kPrevious = 2,  // It is near the one before.
  kSorted = 3,    // The values of a row are near each other.
};

enum ColumnStream : size_t {
  kValueKinds,
  kRowValues,
  kOtherValues,
  kRowScales,
  kKeyGaps,
  kColumnStreamCount
};

// Divides consecutive values into the rows of a group. No row is empty.
struct RowLengths {
  void Add(size_t length) {
    if (length > 0) lengths[count++] = static_cast<uint16_t>(length);
  }
  std::span<const uint16_t> span() const { return {lengths.data(), count}; }

  size_t count = 0;
  std::array<uint16_t, kMaxGroupRecords> lengths;
};

void WriteIntegers(Predictor predictor, std::span<const uint64_t> values, const RowLengths& rows,
                   PageWriter* page);

// False if the runs do not fill `values`.
[[nodiscard]] bool ReadIntegers(Predictor predictor, const RowLengths& rows, const PageReader& page,
                                block::StreamReader* reader, std::span<uint64_t> values);

}  // namespace tilegraph::codec
