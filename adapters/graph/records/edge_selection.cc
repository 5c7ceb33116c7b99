//   page token := is_unordered:u8  order:u64  target:u64  key:u64  text  checksum

#include "adapters/graph/records/edge_selection.h"

#include <algorithm>

#include <boost/sort/pdqsort/pdqsort.hpp>
#include <fmt/core.h>

#include "adapters/graph/descriptor.h"
#include "codec/bytes.h"
#include "codec/checksum.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using codec::RecordChange;
using codec::RecordOperation;
using rocksdb::Status;

// Leaves `sort_key` and `text` alone for a null bound.
Status ReadBound(const Property& property, const PropertyValue& bound, uint64_t* sort_key,
                 codec::Cell* text) {
  TILEGRAPH_RETURN_IF_ERROR(CheckValueType(property, bound));
  const codec::Cell cell = codec::ToCell(bound);
  if (cell.is_null) return Status::OK();
  const std::optional<uint64_t> key = codec::GetSortKey(property.type, cell);
  if (!key) {
    return Status::InvalidArgument(fmt::format("a bound of property \"{}\" is NaN", property.name));
  }
  *sort_key = *key;
  if (HasVariableSize(property.type)) *text = cell;
  return Status::OK();
}

Status BuildFilter(const Schema& schema, const RangeFilter& range, ValueFilter* filter) {
  TILEGRAPH_RETURN_IF_ERROR(GetPropertyIndex(schema, range.column, &filter->property));
  const Property& property = schema.properties[filter->property];
  filter->type = property.type;
  TILEGRAPH_RETURN_IF_ERROR(ReadBound(property, range.min, &filter->keys.min, &filter->min_text));
  return ReadBound(property, range.max, &filter->keys.max, &filter->max_text);
}

Status BuildKeyFilter(const Schema& schema, int64_t key, ValueFilter* filter) {
  const std::optional<size_t> index = FindEdgeKey(schema);
  if (!index) {
    return Status::InvalidArgument(
        fmt::format("the graph has no edge key, so no edge has the key {}", key));
  }
  filter->property = *index;
  filter->keys.min = filter->keys.max =
      codec::GetSortKey(filter->type, {false, static_cast<uint64_t>(key)}).value_or(0);
  return Status::OK();
}

bool DecodePageToken(std::string_view token, Candidate* last, std::string* text) {
  uint8_t is_unordered = 0;
  if (!codec::StripShortChecksum(&token) || !codec::GetFixed(&token, &is_unordered) ||
      !codec::GetFixed(&token, &last->order) || !codec::GetFixed(&token, &last->target) ||
      !codec::GetFixed(&token, &last->key)) {
    return false;
  }
  last->is_unordered = is_unordered & 1U;
  last->text = &(*text = token);
  return true;
}

}  // namespace

std::string EncodePageToken(const Candidate& last) {
  std::string token(1, static_cast<char>(last.is_unordered));
  codec::PutFixed(last.order, &token);
  codec::PutFixed(last.target, &token);
  codec::PutFixed(last.key, &token);
  if (last.text != nullptr) token += *last.text;
  codec::PutShortChecksum(0, &token);
  return token;
}

Status QueryPlan::Build(const Schema& schema, const EdgeQuery& query) {
  TILEGRAPH_RETURN_IF_ERROR(projection.Select(schema, query.columns));
  if (query.key)
    TILEGRAPH_RETURN_IF_ERROR(BuildKeyFilter(schema, *query.key, &filters.emplace_back()));
  if (query.filter) {
    TILEGRAPH_RETURN_IF_ERROR(BuildFilter(schema, *query.filter, &filters.emplace_back()));
  }
  if (!query.order_by.empty()) {
    TILEGRAPH_RETURN_IF_ERROR(GetPropertyIndex(schema, query.order_by, &order_property.emplace()));
    order_type = schema.properties[*order_property].type;
  } else if (query.descending) {
    return Status::InvalidArgument("descending needs a property in order_by");
  }
  descending = query.descending;
  limit = query.limit;
  key = query.key;
  key_index = FindEdgeKey(schema).value_or(SIZE_MAX);
  if (query.neighbor) first_target = last_target = *query.neighbor;
  if (query.page_token.empty()) return Status::OK();
  if (!DecodePageToken(query.page_token, &previous.emplace(), &previous_text)) {
    return Status::InvalidArgument(fmt::format(
        "the page_token of {} bytes is none that GetEdges has returned", query.page_token.size()));
  }
  if (!order_property) first_target = std::max(first_target, previous->target);
  return Status::OK();
}

bool IsOverridden(const Candidate& record, std::span<const RecordChange> changes) {
  if (changes.empty()) return false;
  const RecordChange put{
      {changes[0].edge.source, record.target}, record.key, RecordOperation::kPut};
  const auto first = std::ranges::lower_bound(
      changes, record.target, {}, [](const RecordChange& change) { return change.edge.target; });
  if (first == changes.end() || first->edge != put.edge) return false;
  if (first->operation == RecordOperation::kRemoveArc) return true;
  const auto same = std::ranges::lower_bound(first, changes.end(), put.GetIdentity(), {},
                                             &RecordChange::GetIdentity);
  return same != changes.end() && same->GetIdentity() == put.GetIdentity() &&
         same->operation != RecordOperation::kAddArc;
}

Status EdgeSelection::AddChange(const Schema& schema, const RecordChange& change, size_t index) {
  const codec::Result result =
      codec::DecodeValues(schema.properties, change.values, {cells_.data(), cells_.size()});
  if (!result.ok()) return ToStatus(result, DescribeArc(change.edge));
  if (plan_.key_index < cells_.size())
    cells_[plan_.key_index] = {false, static_cast<uint64_t>(change.key)};
  for (const ValueFilter& filter : plan_.filters) {
    if (!filter.Matches(cells_[filter.property])) return Status::OK();
  }
  Candidate record{.target = change.edge.target, .key = change.key, .group = Candidate::kLive};
  record.index = index & INT32_MAX;
  Add(record, plan_.order_property ? cells_[*plan_.order_property] : codec::Cell());
  return Status::OK();
}

Status EdgeSelection::AddPuts(const Schema& schema, std::span<const RecordChange> changes) {
  size_t cell_count = plan_.order_property ? *plan_.order_property + 1 : 0;
  for (const ValueFilter& filter : plan_.filters)
    cell_count = std::max(cell_count, filter.property + 1);
  cells_.resize(cell_count);
  for (size_t index = 0; index < changes.size(); ++index) {
    if (changes[index].operation != RecordOperation::kPut) continue;
    TILEGRAPH_RETURN_IF_ERROR(AddChange(schema, changes[index], index));
  }
  return Status::OK();
}

bool EdgeSelection::Add(Candidate candidate, const codec::Cell& value) {
  if (plan_.order_property) {
    const std::optional<uint64_t> sort_key = codec::GetSortKey(plan_.order_type, value);
    candidate.is_unordered = sort_key ? 0 : 1;
    candidate.order = sort_key ? ToOrder(*sort_key) : UINT64_MAX;
    if (candidate.order > max_order_) return false;
    if (sort_key && HasVariableSize(plan_.order_type)) {
      candidate.text = &texts_.emplace_front(value.bytes);
    }
  }
  return Add(candidate);
}

bool EdgeSelection::Add(const Candidate& candidate) {
  if (plan_.previous && !IsBefore(*plan_.previous, candidate)) return false;
  candidates_.push_back(candidate);
  if (candidates_.size() / 2 <= plan_.limit) return true;
  const auto last = candidates_.begin() + static_cast<std::ptrdiff_t>(plan_.limit - 1);
  std::nth_element(candidates_.begin(), last, candidates_.end(),
                   [this](const Candidate& a, const Candidate& b) { return IsBefore(a, b); });
  max_order_ = last->order;
  candidates_.resize(plan_.limit);
  return true;
}

std::span<const Candidate> EdgeSelection::SortCandidates() {
  const auto is_before = [this](const Candidate& a, const Candidate& b) { return IsBefore(a, b); };
  if (!std::ranges::is_sorted(candidates_, is_before)) {
    boost::sort::pdqsort(candidates_.begin(), candidates_.end(), is_before);
  }
  if (candidates_.size() >= plan_.limit) {
    candidates_.resize(plan_.limit);
    max_order_ = candidates_.back().order;
  }
  return candidates_;
}

}  // namespace tilegraph
