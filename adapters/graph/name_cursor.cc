#include "adapters/graph/name_cursor.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace tilegraph {

using rocksdb::Status;

NameCursor::NameCursor(const Base& base, const ViewReader& reader, size_t memory_bytes,
                       std::unique_ptr<ScratchDirectory> scratch)
    : base_(base),
      packed_(base, reader),
      plain_(base, reader),
      scratch_(std::move(scratch)),
      sorted_plain_(memory_bytes, scratch_.get()) {}

bool NameCursor::HasTombstone(VertexId vertex) const {
  return std::ranges::binary_search(tombstones_, vertex);
}

Status NameCursor::Start() {
  TILEGRAPH_RETURN_IF_ERROR(packed_.CountPages(&page_count_));
  TILEGRAPH_RETURN_IF_ERROR(plain_.ReadTombstones(&tombstones_));
  VertexId expected_id = base_.descriptor().base.names;
  TILEGRAPH_RETURN_IF_ERROR(plain_.VisitById([&](std::string_view name, VertexId id) {
    // A fold would otherwise record the lost name as erased.
    if (id != expected_id) {
      return Status::Corruption(DescribeDictionary(base_.graph()),
                                fmt::format("vertices {} to {} have no name", expected_id, id - 1));
    }
    ++expected_id;
    return HasTombstone(id) ? Status::OK() : sorted_plain_.Add(name, id);
  }));
  TILEGRAPH_RETURN_IF_ERROR(sorted_plain_.Sort());
  return sorted_plain_.Next(&plain_name_, &plain_id_);
}

// Leaves `page_` unset after the last packed name.
Status NameCursor::SeekPackedName() {
  for (;; ++index_in_page_) {
    if (!page_ || index_in_page_ == page_->size()) {
      page_.reset();
      index_in_page_ = 0;
      if (next_page_ == page_count_) return Status::OK();
      TILEGRAPH_RETURN_IF_ERROR(packed_.ReadPage(next_page_++, &page_));
    }
    if (page_ && !HasTombstone(page_->id(index_in_page_))) return Status::OK();
  }
}

Status NameCursor::Next() {
  name_.clear();
  if (!std::exchange(has_started_, true)) TILEGRAPH_RETURN_IF_ERROR(Start());
  TILEGRAPH_RETURN_IF_ERROR(SeekPackedName());
  if (page_ && (plain_name_.empty() || page_->name(index_in_page_) <= plain_name_)) {
    name_ = page_->name(index_in_page_);
    id_ = page_->id(index_in_page_++);
    return Status::OK();
  }
  name_ = plain_name_;
  id_ = plain_id_;
  return sorted_plain_.Next(&plain_name_, &plain_id_);
}

}  // namespace tilegraph
