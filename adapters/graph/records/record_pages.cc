#include "adapters/graph/records/record_pages.h"

#include <fmt/core.h>

#include "plugin/status.h"

namespace tilegraph {

using rocksdb::Status;

std::string GetRecordPageKey(std::string_view graph, uint64_t epoch, Direction side, size_t column,
                             uint64_t page) {
  std::string key = BaseKey(graph, epoch, BasePart::kRecordPage) + static_cast<char>(side);
  PutOrdered(column, &key);
  PutOrdered(page, &key);
  return key;
}

std::string RecordPageReader::DescribePage(size_t group, size_t column) const {
  const std::vector<Property>& properties = base_.schema().properties;
  return fmt::format("{}, {}page {} of {}", DescribeGraph(base_.graph()),
                     side_ == Direction::kIn ? "in-" : "", directory_.groups[group].page,
                     column == kIndexColumn
                         ? "the record index"
                         : fmt::format("property \"{}\"", properties[column - 1].name));
}

Status RecordPageReader::ReadPage(size_t group, size_t column, const RecordPage** page) {
  if (slots_.size() <= column) slots_.resize(column + 1);
  Slot& slot = slots_[column];
  const uint64_t number = directory_.groups[group].page;
  *page = slot.page;
  if (slot.page != nullptr && slot.number == number) return Status::OK();
  slot = {};
  slot.number = number;
  const GraphCache::Key key =
      base_.GetRecordCacheKey(GraphCache::Kind::kRecordPage, side_, column, number);
  if (cache_use_ != CacheUse::kNone) {
    slot.cached = base_.cache().Lookup(key);
    *page = slot.page = slot.cached.get<RecordPage>();
    base_.cache().CountLookup(/*is_hit=*/slot.page != nullptr);
    if (slot.page != nullptr) return Status::OK();
  }
  slot.owned = std::make_unique<RecordPage>();
  RecordPage& read = *slot.owned;
  const Status status = ReadBaseValue(
      keys_, GetRecordPageKey(base_.graph(), base_.epoch(), side_, column, number), &read.bytes);
  if (!status.ok()) return WithContext(status, DescribePage(group, column));
  const codec::Result result =
      column == kIndexColumn
          ? read.index.Parse(read.bytes)
          : read.values.Parse(read.bytes, base_.schema().properties[column - 1].type);
  if (!result.ok()) return ToStatus(result, DescribePage(group, column));
  *page = slot.page = &read;
  if (cache_use_ == CacheUse::kInsert) slot.cached = base_.cache().Insert(key, &slot.owned);
  return Status::OK();
}

Status RecordPageReader::DecodeIndex(size_t group, codec::RecordIndex* index) {
  const RecordPage* page = nullptr;
  TILEGRAPH_RETURN_IF_ERROR(ReadPage(group, kIndexColumn, &page));
  const codec::RecordGroup& entry = directory_.groups[group];
  const codec::Result result =
      page->index.DecodeGroup(entry.index_in_page, entry.first_row, entry.record_count,
                              base_.key_index().has_value(), index);
  return result.ok() ? Status::OK() : ToStatus(result, DescribePage(group, kIndexColumn));
}

Status RecordPageReader::DecodeValues(size_t group, size_t property,
                                      const codec::RecordIndex& index, PropertyColumn* values) {
  // The property was added after the base was written.
  if (property >= directory_.property_count()) {
    for (size_t i = 0; i < index.record_count(); ++i) values->AppendNull();
    return Status::OK();
  }
  const RecordPage* page = nullptr;
  TILEGRAPH_RETURN_IF_ERROR(ReadPage(group, property + 1, &page));
  const codec::Result result =
      page->values.DecodeGroup(directory_.groups[group].index_in_page, index, values);
  return result.ok() ? Status::OK() : ToStatus(result, DescribePage(group, property + 1));
}

}  // namespace tilegraph
