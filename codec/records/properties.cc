#include "tilegraph/properties.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>

#include "codec/records/values.h"

namespace tilegraph {
namespace {

constexpr std::array<std::string_view, 6> kPropertyTypeNames = {"bool",      "int64",  "float64",
                                                                "timestamp", "string", "bytes"};

void AppendBit(bool bit, size_t index, std::vector<uint64_t>* bits) {
  if (index % 64 == 0) bits->push_back(0);
  bits->back() |= static_cast<uint64_t>(bit) << index % 64;
}

}  // namespace

std::string_view GetPropertyTypeName(PropertyType type) {
  return type > PropertyType::kBytes ? "unknown" : kPropertyTypeNames[static_cast<size_t>(type)];
}

std::optional<PropertyType> ParsePropertyType(std::string_view name) {
  const auto* const found = std::ranges::find(kPropertyTypeNames, name);
  if (found == kPropertyTypeNames.end()) return std::nullopt;
  return static_cast<PropertyType>(found - kPropertyTypeNames.begin());
}

std::optional<size_t> Schema::FindProperty(std::string_view name) const {
  for (size_t i = 0; i < properties.size(); ++i) {
    if (properties[i].name == name) return i;
  }
  return std::nullopt;
}

void PropertyColumn::Reset(const Property& property) {
  if (property_ != property) property_ = property;
  size_ = null_count_ = 0;
  validity_.clear();
  bytes_.clear();
  words_.clear();
  if (HasVariableSize(property_.type)) words_.push_back(0);
}

PropertyValue PropertyColumn::GetValue(size_t index) const {
  return codec::ToPropertyValue(property_.type, codec::GetCell(*this, index));
}

bool PropertyColumn::Append(const PropertyValue& value) {
  if (!codec::IsNullOrOfType(value, property_.type)) return false;
  codec::AppendCell(codec::ToCell(value), this);
  return true;
}

// A column without nulls has no validity bits.
void PropertyColumn::AddValidValues(size_t count) {
  if (null_count_ != 0) {
    for (size_t i = 0; i < count; ++i) AppendBit(true, size_ + i, &validity_);
  }
  size_ += count;
}

void PropertyColumn::AppendNull() {
  if (null_count_ == 0) {
    validity_.assign(size_ / 64, UINT64_MAX);
    if (size_ % 64 != 0) validity_.push_back((uint64_t{1} << size_ % 64) - 1);
  }
  if (property_.type == PropertyType::kBool) {
    AppendBit(false, size_, &words_);
  } else {
    words_.push_back(bytes_.size());
  }
  AppendBit(false, size_++, &validity_);
  ++null_count_;
}

void PropertyColumn::AppendWords(std::span<const uint64_t> words) {
  assert(!HasVariableSize(property_.type));
  if (property_.type == PropertyType::kBool) {
    for (size_t i = 0; i < words.size(); ++i) AppendBit(words[i] != 0, size_ + i, &words_);
  } else if (words.size() == 1) {
    words_.push_back(words[0]);
  } else {
    words_.insert(words_.end(), words.begin(), words.end());
  }
  AddValidValues(words.size());
}

void PropertyColumn::AppendBytes(std::string_view bytes) {
  assert(HasVariableSize(property_.type));
  bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
  words_.push_back(bytes_.size());
  AddValidValues(1);
}

void PropertyColumn::AppendRange(const PropertyColumn& source, size_t begin, size_t end) {
  assert(source.property_.type == property_.type && begin <= end && end <= source.size_);
  if (source.null_count_ != 0 || property_.type == PropertyType::kBool) {
    for (size_t i = begin; i < end; ++i) codec::AppendCell(codec::GetCell(source, i), this);
    return;
  }
  if (!HasVariableSize(property_.type))
    return AppendWords({source.words_.data() + begin, end - begin});
  const uint64_t shift = bytes_.size() - source.words_[begin];
  bytes_.insert(bytes_.end(), source.bytes_.data() + source.words_[begin],
                source.bytes_.data() + source.words_[end]);
  for (size_t i = begin; i < end; ++i) words_.push_back(source.words_[i + 1] + shift);
  AddValidValues(end - begin);
}

size_t PropertyColumn::GetMemoryBytes() const {
  return sizeof(uint64_t) * (validity_.capacity() + words_.capacity()) + bytes_.capacity();
}

const PropertyColumn* EdgeTable::FindColumn(std::string_view name) const {
  const auto found = std::ranges::find_if(
      columns, [name](const PropertyColumn& column) { return column.property().name == name; });
  return found == columns.end() ? nullptr : &*found;
}

void EdgeTable::Reset(std::span<const Property> properties) {
  sources.clear();
  targets.clear();
  columns.resize(properties.size());
  for (size_t i = 0; i < properties.size(); ++i) columns[i].Reset(properties[i]);
}

}  // namespace tilegraph
