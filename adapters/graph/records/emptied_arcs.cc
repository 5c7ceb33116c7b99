#include "adapters/graph/records/emptied_arcs.h"

#include <algorithm>

namespace tilegraph {
namespace {

using rocksdb::Status;

// Reads the keys of ascending arcs in one pass over the base.
class KeyScanner {
 public:
  KeyScanner(const Base& base, Direction side, rocksdb::Iterator* iterator)
      : base_(base), side_(side), iterator_(iterator) {
    projection_.indexes = {base.key_index().value_or(0)};
  }

  // Whether the arc has records, and the ascending `keys` include all of theirs.
  Status IsEmptiedBy(Edge arc, std::span<const int64_t> keys, bool* is_emptied) {
    Status status = cursor_ == nullptr ? Status::Corruption() : CompareKeys(arc, keys, is_emptied);
    if (status.IsCorruption()) {
      // The damage may lie before this arc.
      cursor_ =
          NewBaseRecordCursor(base_, side_, iterator_, base_.schema(), projection_, arc.source);
      table_.Reset({});
      next_ = 0;
      status = CompareKeys(arc, keys, is_emptied);
    }
    if (!status.ok()) cursor_.reset();
    return status;
  }

 private:
  Status CompareKeys(Edge arc, std::span<const int64_t> keys, bool* is_emptied) {
    for (*is_emptied = false;; ++next_) {
      if (next_ == table_.size()) {
        TILEGRAPH_RETURN_IF_ERROR(cursor_->Next(&table_));
        next_ = 0;
        if (table_.size() == 0) return Status::OK();
      }
      const Edge stored{table_.sources[next_], table_.targets[next_]};
      if (stored < arc) continue;
      if (stored > arc) return Status::OK();
      *is_emptied =
          std::ranges::binary_search(keys, static_cast<int64_t>(table_.columns[0].GetWord(next_)));
      if (!*is_emptied) return Status::OK();
    }
  }

  const Base& base_;
  const Direction side_;
  rocksdb::Iterator* const iterator_;
  Projection projection_;
  RecordRun cursor_;
  EdgeTable table_;
  size_t next_ = 0;
};

}  // namespace

Status FindEmptiedArcs(const Base& base, Direction side, rocksdb::Iterator* iterator,
                       ChangeCursor* removes, const std::function<Status(Edge)>& on_emptied,
                       const std::function<void(Edge, const Status&)>& on_damage) {
  KeyScanner scanner(base, side, iterator);
  Edge arc{};
  std::vector<int64_t> keys;
  const auto end_arc = [&] {
    bool is_emptied = false;
    Status status = keys.empty() ? Status::OK() : scanner.IsEmptiedBy(arc, keys, &is_emptied);
    keys.clear();
    if (status.IsCorruption()) on_damage(arc, status);
    if (!status.ok()) return status.IsCorruption() ? Status::OK() : status;
    return is_emptied ? on_emptied(arc) : Status::OK();
  };
  for (std::span<const codec::RecordChange> changes;;) {
    TILEGRAPH_RETURN_IF_ERROR(removes->Next(&changes));
    if (changes.empty()) return end_arc();
    for (const codec::RecordChange& change : changes) {
      if (change.edge != arc) TILEGRAPH_RETURN_IF_ERROR(end_arc());
      arc = change.edge;
      keys.push_back(change.key);
    }
  }
}

}  // namespace tilegraph
