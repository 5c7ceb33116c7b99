// Chooses the model of a page of values, and writes the page. column_page.cc has the layout.

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include <boost/unordered_map.hpp>

#include "codec/records/column_page.h"

namespace tilegraph::codec {
namespace {

// The predictors compete on about this many groups of a page.
constexpr size_t kSampleGroupCount = 2;

// A dictionary is tried if its values occur this many times on average.
constexpr size_t kMinUsesPerDictionaryValue = 4;

std::optional<uint64_t> ToDecimalInteger(uint64_t bits, uint8_t decimal_places) {
  constexpr double kMaxExactInteger = 0x1p53;
  const double scaled =
      std::bit_cast<double>(bits) / std::bit_cast<double>(ScaleDecimal(1, decimal_places));
  if (!(std::abs(scaled) < kMaxExactInteger)) return std::nullopt;
  // The quotient may be off by one near the limit of a double's precision.
  const auto nearest = static_cast<uint64_t>(std::llrint(scaled));
  for (const uint64_t integer : {nearest, nearest + 1, nearest - 1}) {
    if (ScaleDecimal(integer, decimal_places) == bits) return integer;
  }
  return std::nullopt;
}

// As ALP (Afroozeh, Kuffo and Boncz, SIGMOD 2024) does, it samples the values, and weighs the bits
// of a further decimal place against those of the exceptions. A repeated value pays for its places
// only once, in a dictionary.
std::optional<uint8_t> ChooseDecimalPlaces(const PropertyColumn& values) {
  constexpr size_t kSampleCount = 256;
  constexpr double kRawBits = 54;
  constexpr double kExceptionBits = 70;
  std::vector<uint64_t> sample;
  for (size_t i = 0; i < values.size(); i += values.size() / kSampleCount + 1) {
    if (!values.IsNull(i)) sample.push_back(values.GetWord(i));
  }
  std::ranges::sort(sample);
  std::optional<uint8_t> best;
  double best_bits = 0;
  for (size_t i = 0; i < sample.size(); ++i) {
    best_bits += i > 0 && sample[i] == sample[i - 1] ? 0 : kRawBits;
  }
  for (uint8_t places = 0; places <= kMaxDecimalPlaces; ++places) {
    double bits = 0;
    bool has_exceptions = false;
    for (size_t i = 0; i < sample.size(); ++i) {
      const std::optional<uint64_t> integer = ToDecimalInteger(sample[i], places);
      if (integer && i > 0 && sample[i] == sample[i - 1]) continue;
      bits += integer ? std::min<double>(BitWidth(Zigzag(*integer)), kRawBits - 1) : kExceptionBits;
      has_exceptions = has_exceptions || !integer;
    }
    if (bits < best_bits) {
      best = places;
      best_bits = bits;
    }
    if (!has_exceptions) break;
  }
  return best;
}

// The distinct values by descending frequency, or none if they are too many. Fills `indexes`.
template <typename Value>
std::vector<Value> BuildDictionary(std::span<const Value> values, std::vector<uint64_t>* indexes) {
  // So many nearly distinct values at the start end the attempt early.
  constexpr size_t kProbeCount = 512;
  boost::unordered_map<Value, uint32_t, std::hash<Value>> numbers;
  std::vector<std::pair<uint32_t, uint32_t>> counts;  // With the number of the value.
  std::vector<Value> distinct;
  indexes->clear();
  for (const Value& value : values) {
    const auto [entry, is_new] = numbers.try_emplace(value, distinct.size());
    if (is_new) {
      distinct.push_back(value);
      counts.emplace_back(0, entry->second);
    }
    ++counts[entry->second].first;
    indexes->push_back(entry->second);
    if (distinct.size() * kMinUsesPerDictionaryValue > values.size() ||
        (indexes->size() == kProbeCount && distinct.size() > kProbeCount * 7 / 8)) {
      return {};
    }
  }
  std::ranges::sort(counts, std::greater());
  std::vector<Value> dictionary;
  std::vector<uint64_t> ranks(counts.size());
  for (const auto& [count, number] : counts) {
    ranks[number] = dictionary.size();
    dictionary.push_back(distinct[number]);
  }
  for (uint64_t& index : *indexes) index = ranks[index];
  return dictionary;
}

class ColumnEncoder {
 public:
  ColumnEncoder(const PropertyColumn& values, std::span<const RecordIndex> groups, bool is_edge_key)
      : values_(values), has_bytes_(HasVariableSize(values.property().type)) {
    model_.has_key_gaps = is_edge_key;
    if (values.property().type == PropertyType::kFloat64) {
      model_.decimal_places = ChooseDecimalPlaces(values);
    }
    ConvertValues();
    if (!has_bytes_) FactorIntegers();
    SplitIntoGroups(groups);
  }

  void Encode(std::string* out) {
    ChoosePredictor();
    PageWriter page(kColumnStreamCount);
    for (const Group& group : groups_) WriteGroup(group, &page);
    if (model_.dictionary_size != 0) WriteDictionary(&page);
    std::string header;
    model_.EncodeTo(&header);
    page.Finish(header, out);
  }

 private:
  struct Group {
    const RecordIndex* index;
    size_t first_record;
    size_t first_predicted;
    size_t predicted_count;
    RowLengths rows;
  };

  void ConvertValues() {
    kinds_.assign(values_.size(), kCodedValue);
    integers_.reserve(values_.size());
    for (size_t i = 0; i < values_.size(); ++i) {
      if (values_.IsNull(i)) {
        kinds_[i] = kNullValue;
      } else if (has_bytes_) {
        integers_.push_back(texts_.emplace_back(values_.GetBytes(i)).size());
      } else if (!model_.decimal_places) {
        integers_.push_back(values_.GetWord(i));
      } else if (const auto integer =
                     ToDecimalInteger(values_.GetWord(i), *model_.decimal_places)) {
        integers_.push_back(*integer);
      } else {
        kinds_[i] = kExceptionValue;
      }
    }
    model_.has_kinds = integers_.size() < values_.size();
  }

  void FactorIntegers() {
    if (integers_.empty()) return;
    model_.offset =
        std::ranges::min(integers_, {}, [](uint64_t word) { return static_cast<int64_t>(word); });
    uint64_t factor = 0;
    for (uint64_t& integer : integers_) {
      integer -= model_.offset;
      if (factor != 1 && (factor == 0 || integer % factor != 0)) factor = std::gcd(factor, integer);
    }
    model_.factor = std::max<uint64_t>(factor, 1);
    if (factor <= 1) return;
    for (uint64_t& integer : integers_) integer /= factor;
  }

  void SplitIntoGroups(std::span<const RecordIndex> indexes) {
    if (!model_.has_key_gaps) predicted_.swap(integers_);
    groups_.reserve(indexes.size());
    for (size_t record = 0, predicted = 0; const RecordIndex& index : indexes) {
      const auto kinds =
          std::span(kinds_).subspan(record, model_.has_kinds ? index.record_count() : 0);
      Group& group = groups_.emplace_back(
          Group{&index, record, predicted, 0, GetPredictedRows(index, kinds, model_.has_key_gaps)});
      for (const size_t length : group.rows.span()) group.predicted_count += length;
      for (size_t arc = 0; model_.has_key_gaps && arc < index.arc_count(); ++arc) {
        predicted_.push_back(integers_[record + index.GetFirstRecord(arc)]);
      }
      record += index.record_count();
      predicted += group.predicted_count;
    }
  }

  // For the whole page, from a sample.
  double EstimateBits(Predictor predictor, std::span<const uint64_t> integers) const {
    PageWriter page(kColumnStreamCount);
    size_t sampled_count = 0;
    const size_t step = (groups_.size() + kSampleGroupCount - 1) / kSampleGroupCount;
    for (size_t i = step / 2; i < groups_.size(); i += step) {
      const Group& group = groups_[i];
      WriteIntegers(predictor, integers.subspan(group.first_predicted, group.predicted_count),
                    group.rows, &page);
      sampled_count += group.predicted_count;
    }
    return page.EstimateBits() * static_cast<double>(integers.size()) /
           static_cast<double>(std::max<size_t>(sampled_count, 1));
  }

  void ChoosePredictor() {
    using enum Predictor;
    double best_bits = HUGE_VAL;
    const auto try_predictor = [&](Predictor predictor, std::span<const uint64_t> integers,
                                   double extra_bits) {
      // A later predictor is slower to decode, so it has to save 1%.
      const double bits = EstimateBits(predictor, integers) + extra_bits;
      if (bits >= 0.99 * best_bits) return false;
      best_bits = bits;
      model_.predictor = predictor;
      return true;
    };
    std::vector<uint64_t> indexes;
    double dictionary_bits = 0;
    if (has_bytes_) {
      dictionary_texts_ = BuildDictionary<std::string_view>(texts_, &indexes);
      model_.dictionary_size = dictionary_texts_.size();
    } else {
      dictionary_ = BuildDictionary<uint64_t>(predicted_, &indexes);
      for (const uint64_t integer : dictionary_) dictionary_bits += BitWidth(integer) + 8;
    }
    if (dictionary_texts_.empty()) {
      for (const Predictor predictor : {kNone, kPrevious, kSorted}) {
        try_predictor(predictor, predicted_, 0);
      }
      if (dictionary_.empty()) return;
    }
    for (const Predictor predictor : {kNone, kRepeat}) {
      if (try_predictor(predictor, indexes, dictionary_bits) && !has_bytes_) {
        model_.dictionary_size = dictionary_.size();
      }
    }
    if (model_.dictionary_size != 0) predicted_.swap(indexes);
  }

  void WriteGroup(const Group& group, PageWriter* page) const {
    const RecordIndex& index = *group.index;
    const size_t end = group.first_record + index.record_count();
    for (size_t i = group.first_record; model_.has_kinds && i < end; ++i) {
      page->AddNumber(kValueKinds, kinds_[i]);
    }
    page->EndNumbers(kValueKinds);
    WriteIntegers(model_.predictor,
                  std::span(predicted_).subspan(group.first_predicted, group.predicted_count),
                  group.rows, page);
    for (size_t arc = 0; model_.has_key_gaps && arc < index.arc_count(); ++arc) {
      const uint64_t* const keys = &integers_[group.first_record + index.GetFirstRecord(arc)];
      const size_t length = index.GetFirstRecord(arc + 1) - index.GetFirstRecord(arc);
      for (size_t i = 1; i < length; ++i) {
        page->AddNumber(kKeyGaps, keys[i] - keys[i - 1] - 1, GetLengthContext(length));
      }
    }
    page->EndNumbers(kKeyGaps);
    for (size_t i = 0; has_bytes_ && model_.dictionary_size == 0 && i < group.predicted_count;
         ++i) {
      page->AddText(texts_[group.first_predicted + i]);
    }
    for (size_t i = group.first_record; model_.has_kinds && i < end; ++i) {
      if (kinds_[i] == kExceptionValue) page->AddBits(values_.GetWord(i), 64);
    }
    page->EndGroup();
  }

  void WriteDictionary(PageWriter* page) const {
    for (const uint64_t integer : dictionary_) page->AddFreeNumber(integer);
    for (const std::string_view text : dictionary_texts_) page->AddFreeNumber(text.size());
    for (const std::string_view text : dictionary_texts_) page->AddText(text);
    page->EndGroup();
  }

  const PropertyColumn& values_;
  const bool has_bytes_;
  ColumnModel model_;
  std::vector<uint8_t> kinds_;           // Of each record.
  std::vector<uint64_t> integers_;       // Of each coded value.
  std::vector<std::string_view> texts_;  // The same.
  std::vector<uint64_t> predicted_;      // What the predictor codes.
  std::vector<Group> groups_;
  std::vector<uint64_t> dictionary_;
  std::vector<std::string_view> dictionary_texts_;
};

}  // namespace

void EncodeColumnPage(const PropertyColumn& values, std::span<const RecordIndex> groups,
                      bool is_edge_key, std::string* out) {
  ColumnEncoder(values, groups, is_edge_key).Encode(out);
}

}  // namespace tilegraph::codec
