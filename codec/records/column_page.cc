//   header     := flags:u8  [decimal_places:u8]  offset:varint  factor:varint
//   dictionary_size:varint group      := [kValueKinds]  integers  [kKeyGaps]  [text]  exception:64
//   raw bits* dictionary := for a fixed-size type: a free number for each integer
//                 else: a free number for each size, and the text
//
// `flags` is the predictor plus the flags below, and `offset` is a zigzag code. The integers of a
// string or bytes without a dictionary are the sizes. Key gaps are stored less 1.

#include "codec/records/column_page.h"

#include <bit>

#include <fmt/core.h>

namespace tilegraph::codec {
namespace {

constexpr uint8_t kPredictorMask = 3;
constexpr uint8_t kFlagKinds = 4;
constexpr uint8_t kFlagKeyGaps = 8;
constexpr uint8_t kFlagDecimal = 16;

// Each is exact as a double.
constexpr auto kPowersOfTen = [] {
  std::array<double, kMaxDecimalPlaces + 1> powers{1};
  for (size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

}  // namespace

void ColumnModel::EncodeTo(std::string* out) const {
  out->push_back(static_cast<char>(static_cast<uint8_t>(predictor) | (has_kinds ? kFlagKinds : 0) |
                                   (has_key_gaps ? kFlagKeyGaps : 0) |
                                   (decimal_places ? kFlagDecimal : 0)));
  if (decimal_places) PutFixed(*decimal_places, out);
  for (const uint64_t number : {Zigzag(offset), factor, dictionary_size}) PutVarint(number, out);
}

bool ColumnModel::DecodeFrom(std::string_view bytes) {
  uint8_t flags = 0;
  if (!GetFixed(&bytes, &flags) || flags >= 2 * kFlagDecimal) return false;
  predictor = static_cast<Predictor>(flags & kPredictorMask);
  has_kinds = (flags & kFlagKinds) != 0;
  has_key_gaps = (flags & kFlagKeyGaps) != 0;
  if ((flags & kFlagDecimal) != 0 && !GetFixed(&bytes, &decimal_places.emplace())) return false;
  if (!GetVarint(&bytes, &offset) || !GetVarint(&bytes, &factor) ||
      !GetVarint(&bytes, &dictionary_size)) {
    return false;
  }
  offset = Unzigzag(offset);
  return bytes.empty() && decimal_places <= kMaxDecimalPlaces && !(has_kinds && has_key_gaps) &&
         dictionary_size <= kMaxPageGroups * kMaxGroupRecords;
}

uint64_t ScaleDecimal(uint64_t integer, uint8_t decimal_places) {
  return std::bit_cast<uint64_t>(static_cast<double>(static_cast<int64_t>(integer)) /
                                 kPowersOfTen[decimal_places]);
}

RowLengths GetPredictedRows(const RecordIndex& index, std::span<const uint8_t> kinds,
                            bool has_key_gaps) {
  RowLengths rows;
  for (size_t row = 0; row < index.rows.size(); ++row) {
    size_t begin = index.first_arcs[row];
    size_t end = index.first_arcs[row + 1];
    if (!has_key_gaps) {
      begin = index.GetFirstRecord(begin);
      end = index.GetFirstRecord(end);
    }
    rows.Add(kinds.empty() ? end - begin
                           : static_cast<size_t>(std::ranges::count(
                                 kinds.subspan(begin, end - begin), kCodedValue)));
  }
  return rows;
}

Result ColumnPage::Parse(std::string_view page, PropertyType type) {
  TILEGRAPH_RETURN_IF_ERROR(page_.Parse(page, kColumnStreamCount));
  model_ = {};
  if (!model_.DecodeFrom(page_.header()) || (model_.has_key_gaps && HasVariableSize(type))) {
    return Result::Corrupt(fmt::format("malformed header for {}", GetPropertyTypeName(type)));
  }
  if (ReadDictionary(type)) return {};
  return Result::Corrupt(fmt::format("malformed dictionary of {} values", model_.dictionary_size));
}

bool ColumnPage::ReadDictionary(PropertyType type) {
  dictionary_.Reset({{}, HasVariableSize(type) ? type : PropertyType::kInt64});
  if (model_.dictionary_size == 0) return true;
  block::StreamReader* const reader = page_.OpenGroup(page_.group_count() - 1);
  if (reader == nullptr) return false;
  for (size_t i = 0; i < model_.dictionary_size; ++i) {
    const uint64_t number = reader->FreeNumber();
    std::string_view bytes;
    if (!HasVariableSize(type)) {
      dictionary_.AppendWord(number);
    } else if (reader->Spelled(/*compressible=*/true, number, &bytes)) {
      dictionary_.AppendBytes(bytes);
    } else {
      return false;
    }
  }
  return reader->IsUsedUp();
}

// `integers` starts with those of the predictor, and gets the words of all coded values.
bool ColumnPage::ReadNumbers(const RecordIndex& index, block::StreamReader* reader,
                             std::span<uint64_t> integers) const {
  const size_t predicted_count = model_.has_key_gaps ? index.arc_count() : integers.size();
  if (model_.dictionary_size != 0) {
    for (uint64_t& integer : integers.first(predicted_count)) {
      if (integer >= dictionary_.size()) return false;
      integer = dictionary_.GetWord(integer);
    }
  }
  if (predicted_count < integers.size()) {
    std::array<uint64_t, kMaxGroupRecords> firsts;
    std::array<uint64_t, kMaxGroupRecords> gaps;
    std::array<uint8_t, kMaxGroupRecords> contexts{};
    std::ranges::copy(integers.first(predicted_count), firsts.begin());
    for (size_t arc = 0, count = 0; arc < predicted_count; ++arc) {
      const size_t length = index.GetFirstRecord(arc + 1) - index.GetFirstRecord(arc);
      for (size_t i = 1; i < length; ++i) {
        contexts[count++] = static_cast<uint8_t>(GetLengthContext(length));
      }
    }
    reader->Numbers(page_.code(kKeyGaps), contexts.data(),
                    {gaps.data(), integers.size() - predicted_count});
    const uint64_t* gap = gaps.data();
    for (size_t arc = 0, i = 0; arc < predicted_count; ++arc) {
      integers[i++] = firsts[arc];
      for (const size_t end = index.GetFirstRecord(arc + 1); i < end; ++i) {
        integers[i] = integers[i - 1] + *gap++ + 1;
      }
    }
  }
  for (uint64_t& integer : integers) integer = model_.offset + model_.factor * integer;
  if (const std::optional<uint8_t> places = model_.decimal_places) {
    for (uint64_t& integer : integers) integer = ScaleDecimal(integer, *places);
  }
  return true;
}

Result ColumnPage::DecodeGroup(size_t group, const RecordIndex& index,
                               PropertyColumn* values) const {
  const size_t record_count = index.record_count();
  const auto malformed = [&] {
    return Result::Corrupt(fmt::format("group {} does not hold {} values", group, record_count));
  };
  block::StreamReader* const reader = page_.OpenGroup(group);
  if (reader == nullptr) return malformed();
  std::array<uint64_t, kMaxGroupRecords> buffer;
  std::array<uint8_t, kMaxGroupRecords> kind_buffer;
  const std::span<uint8_t> kinds(kind_buffer.data(), model_.has_kinds ? record_count : 0);
  reader->Numbers(page_.code(kValueKinds), nullptr, {buffer.data(), kinds.size()});
  size_t coded_count = record_count;
  for (size_t i = 0; i < kinds.size(); ++i) {
    if (buffer[i] > kExceptionValue) return malformed();
    kinds[i] = static_cast<uint8_t>(buffer[i]);
    coded_count -= kinds[i] == kCodedValue ? 0U : 1U;
  }
  const std::span<uint64_t> integers(buffer.data(), coded_count);
  if (!ReadIntegers(model_.predictor, GetPredictedRows(index, kinds, model_.has_key_gaps), page_,
                    reader, model_.has_key_gaps ? integers.first(index.arc_count()) : integers)) {
    return malformed();
  }
  const bool has_bytes = HasVariableSize(values->property().type);
  if (!has_bytes && !ReadNumbers(index, reader, integers)) return malformed();
  if (!has_bytes && kinds.empty()) {
    values->AppendWords(integers);
    return reader->IsUsedUp() ? Result() : malformed();
  }
  for (size_t i = 0, next = 0; i < record_count; ++i) {
    const uint8_t kind = kinds.empty() ? uint8_t{kCodedValue} : kinds[i];
    std::string_view bytes;
    if (kind == kNullValue) {
      values->AppendNull();
    } else if (!has_bytes) {
      uint64_t word = kind == kCodedValue ? integers[next++] : reader->RawBits(32);
      if (kind == kExceptionValue) word |= reader->RawBits(32) << 32;
      values->AppendWord(word);
    } else if (kind == kCodedValue && integers[next] < dictionary_.size()) {
      values->AppendBytes(dictionary_.GetBytes(integers[next++]));
    } else if (kind == kCodedValue && dictionary_.size() == 0 &&
               reader->Spelled(/*compressible=*/true, integers[next++], &bytes)) {
      values->AppendBytes(bytes);
    } else {
      return malformed();
    }
  }
  return reader->IsUsedUp() ? Result() : malformed();
}

}  // namespace tilegraph::codec
