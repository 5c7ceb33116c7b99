// How a query gets the live changes of a row: from the cache, from the latest operands in the
// memtable, or by a Get() of the live tile.

#include <algorithm>

#include "adapters/graph/query.h"
#include "codec/tile/changes.h"
#include "plugin/memtable.h"
#include "plugin/merge_operator.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using codec::kMaxVertexId;
using codec::RecordChange;
using codec::RowWindow;
using rocksdb::Status;

// Reads the operands where RocksDB holds them, so that nothing is copied.
template <typename Read>
class RowBypass final : public MergeBypass {
 public:
  // A transaction merges twice, the database's operands and then its own, so it needs the bundle.
  RowBypass(bool verify_checksums, bool in_transaction, Read read)
      : verify_checksums_(verify_checksums), in_transaction_(in_transaction), read_(read) {}

  void Merge(std::span<const std::string_view> values, std::string* merged) override {
    in_transaction_ ? MergeBypass::Merge(values, merged) : ReadRow(values);
  }

  void ReadRow(std::span<const std::string_view> values) {
    codec::LiveTile tile;
    result = tile.Open(values, verify_checksums_);
    if (result.ok()) result = read_(tile);
    operand_count = tile.operands();
    has_read = true;
  }

  bool has_read = false;
  size_t operand_count = 0;
  codec::Result result;

 private:
  const bool verify_checksums_;
  const bool in_transaction_;
  Read read_;
};

// RocksDB keeps no entry that is larger than a shard, and by default makes up to 64 shards of at
// least 512 KiB. Each write to the row copies the entry, so it is also at most 2 MiB.
size_t GetMaxEntryBytes(size_t cache_capacity) {
  return std::clamp(cache_capacity / 128, size_t{400} << 10, size_t{2} << 20);
}

std::string DescribeLiveTile(const LiveLayout& layout, uint64_t number) {
  return layout.DescribeTiles(layout.tiles().Find({number, 0}));
}

}  // namespace

Query::RowState Query::LookUpRow(Direction side, VertexId row, const GraphCache::Key& key,
                                 GraphCache::Handle* handle) const {
  RowState state;
  if (!tracks_rows_) return state;
  const uint64_t row_hash = writes_->HashRow(side, row);
  state.is_clean = IsRowClean(side, row);
  if (state.is_clean) return state;
  // The sequence is read after the entry, so that it covers all writes which the entry has.
  *handle = base().cache().Lookup(key);
  state.sequence = std::max(writes_->GetRowSequence(row_hash), writes_->opaque_sequence());
  state.is_cacheable = snapshot_ == nullptr || snapshot_->GetSequenceNumber() >= state.sequence;
  const auto* const cached = handle->get<RowEntry>();
  if (!state.is_cacheable || cached == nullptr || cached->epoch != base().epoch() ||
      cached->has_records == base().schema().properties.empty()) {
    return state;
  }
  // An entry is valid until the row is written again, for any reader who sees that row's last
  // write.
  if (cached->sequence >= state.sequence) {
    state.entry = cached;
  } else if (cached->clean_sequence == clean_sequence_ && clean_sequence_ != 0 &&
             writes_->opaque_sequence() <= cached->sequence) {
    state.outdated = cached;
  }
  return state;
}

uint64_t Query::FindCachedDegree(Direction side, VertexId row) {
  if (IsGraphClean()) return RowChanges::kUnknownCount;
  const auto* const entry = static_cast<const RowChanges*>(
      LookUpRow(side, row, graph_.state().GetRowChangesKey(side, row), &cached_changes_).entry);
  return entry == nullptr ? RowChanges::kUnknownCount : entry->degree.load();
}

// The last write must have been published before the read, along with all of its write group.
bool Query::CanInsert(Direction side, VertexId row, const RowState& state) const {
  return state.is_cacheable && reader_.view().options->fill_cache &&
         (snapshot_ != nullptr || graph_.store().db->GetLatestSequenceNumber() >= state.sequence) &&
         writes_->GetRowSequence(writes_->HashRow(side, row)) <= state.sequence;
}

bool Query::PrepareInsert(const GraphCache::Key& key, const RowState& state,
                          const GraphCache::Handle& old, RowEntry* entry) const {
  // After a fold, the live tiles may no longer have the changes over this base.
  if (snapshot_ == nullptr && !IsStateCurrent()) return false;
  if (entry->GetMemoryBytes() > GetMaxEntryBytes(base().cache().GetCapacity())) return false;
  entry->epoch = base().epoch();
  entry->sequence = state.sequence;
  entry->clean_sequence = clean_sequence_;
  entry->has_records = !base().schema().properties.empty();
  // A HyperClockCache would keep the old entry.
  if (old.get<RowEntry>() != nullptr) base().cache().Erase(key);
  return true;
}

std::unique_ptr<RowChanges> Query::NewRowChanges() const {
  auto changes = std::make_unique<RowChanges>();
  changes->has_records = !base().schema().properties.empty();
  return changes;
}

void Query::InsertRowChanges(Direction side, VertexId row, const RowState& state) {
  std::unique_ptr<RowChanges> counts;
  if (read_changes_->GetMemoryBytes() > GetMaxEntryBytes(base().cache().GetCapacity())) {
    counts = NewRowChanges();
    counts->has_changes = false;
  }
  std::unique_ptr<RowChanges>& entry = counts == nullptr ? read_changes_ : counts;
  InsertRowEntry(graph_.state().GetRowChangesKey(side, row), state, &entry, &cached_changes_);
  if (entry == nullptr) row_changes_ = cached_changes_.get<RowChanges>();
}

// It follows CanInsert(), so that it covers every write that the entry will claim to include.
Status Query::CheckLayouts(Direction side, VertexId row) {
  TILEGRAPH_RETURN_IF_ERROR(graph_.state().UpdateStoredLayouts(graph_.store(), base(),
                                                               reader_.view().options->read_tier));
  return base().stored_layouts().CheckRow(reader_, side, row);
}

Status Query::ReadRow(Direction side, bool needs_records, size_t min_cached_count,
                      RowWindow* window, const RowChanges** row) {
  const RowState state =
      LookUpRow(side, window->source, graph_.state().GetRowChangesKey(side, window->source),
                &cached_changes_);
  *row = nullptr;
  if (state.is_clean) return Status::OK();
  const bool has_records = !base().schema().properties.empty();
  // The entries of a graph without properties have no records.
  const bool uses_cache = has_records || !needs_records;
  if (uses_cache) *row = row_changes_ = static_cast<const RowChanges*>(state.entry);
  if (*row != nullptr && (*row)->has_changes) return Status::OK();
  const bool is_whole_row =
      window->first == 0 && window->last == kMaxVertexId && window->limit == SIZE_MAX;
  const bool can_extend =
      state.outdated != nullptr && static_cast<const RowChanges*>(state.outdated)->has_changes;
  bool inserts = uses_cache && state.entry == nullptr && (is_whole_row || can_extend) &&
                 CanInsert(side, window->source, state);
  read_changes_.reset();
  if (inserts && can_extend) {
    TILEGRAPH_RETURN_IF_ERROR(ExtendCachedChanges(side, window->source, state));
  }
  if (read_changes_ == nullptr) {
    TILEGRAPH_RETURN_IF_ERROR(CheckLayouts(side, window->source));
    inserts = inserts && is_whole_row;
    read_changes_ = NewRowChanges();
    TILEGRAPH_RETURN_IF_ERROR(needs_records || base().key_index() || (has_records && inserts)
                                  ? ReadLiveRecords(side, *window)
                                  : ReadLiveArcs(side, window));
  }
  *row = read_changes_.get();
  // Until the clean rows are known, each of them would get an empty entry.
  const size_t count = std::max((*row)->changes.size(), (*row)->records.size());
  if (inserts && (count == 0 ? clean_sequence_ != 0 : count >= min_cached_count)) {
    InsertRowChanges(side, window->source, state);
  }
  return Status::OK();
}

Status Query::ReadChangesOfRow(Direction side, RowWindow* window,
                               std::span<const EdgeChange>* changes) {
  const RowChanges* row = nullptr;
  TILEGRAPH_RETURN_IF_ERROR(
      ReadRow(side, /*needs_records=*/false, /*min_cached_count=*/0, window, &row));
  if (row == nullptr) return Status::OK();
  *changes = SelectTargets<EdgeChange>(row->changes, window->first, window->last);
  if (changes->size() <= window->limit) return Status::OK();
  *changes = changes->first(window->limit);
  window->last = changes->back().edge.target;
  return Status::OK();
}

Status Query::ReadRecordChanges(Direction side, RowWindow window,
                                std::span<const RecordChange>* changes, size_t min_cached_count) {
  *changes = {};
  row_changes_ = nullptr;
  const RowChanges* row = nullptr;
  if (!IsGraphClean())
    TILEGRAPH_RETURN_IF_ERROR(
        ReadRow(side, /*needs_records=*/true, min_cached_count, &window, &row));
  if (row != nullptr)
    *changes = SelectTargets<RecordChange>(row->records, window.first, window.last);
  return Status::OK();
}

Status Query::ReadLaterChanges(Direction side, VertexId row, const RowState& state,
                               std::optional<std::vector<RecordChange>>* changes) {
  TILEGRAPH_RETURN_IF_ERROR(CheckLayouts(side, row));
  const LiveLayout& layout = base().live_layouts(side).back();
  std::string key;
  layout.GetTileKey(layout.GetTileNumber(row), &key);
  if (!graph_.state().tracker()->recent_operands().Read(key, writes_->HashRow(side, row),
                                                        state.outdated->sequence, state.sequence,
                                                        &later_operands_)) {
    return Status::OK();
  }
  std::vector<RecordChange>& later = changes->emplace();
  for (const std::string_view operand : later_operands_) {
    codec::LiveTile tile;
    codec::Result result = tile.Open({&operand, 1}, graph_.paranoid_checks());
    if (result.ok())
      result = tile.ReadRecords(base().epoch(), {row, 0}, {row, kMaxVertexId}, &later);
    if (!result.ok()) return ToStatus(result, DescribeLiveTile(layout, layout.GetTileNumber(row)));
  }
  codec::KeepNetChanges(&later);
  return Status::OK();
}

Status Query::ExtendCachedChanges(Direction side, VertexId row, const RowState& state) {
  std::optional<std::vector<RecordChange>> later;
  TILEGRAPH_RETURN_IF_ERROR(ReadLaterChanges(side, row, state, &later));
  if (!later) return Status::OK();
  const auto& outdated = static_cast<const RowChanges&>(*state.outdated);
  read_changes_ = NewRowChanges();
  CountLiveRecords(outdated.changes.size() / 2);  // A copy takes half the time of a read.
  return ExtendRowChanges(base(), reader_, side, graph_.paranoid_checks(), outdated, *later,
                          read_changes_.get());
}

template <typename Read>
Status Query::ReadLiveTiles(Direction side, VertexId row, Read read) {
  std::string key;
  for (const LiveLayout& layout : base().live_layouts(side)) {
    std::optional<uint64_t> previous;
    for (const uint64_t number : layout.GetTileNumbers(row)) {
      if (std::exchange(previous, number) == number) break;
      layout.GetTileKey(number, &key);
      const RowFocus focus(key, row);
      RowBypass bypass(graph_.paranoid_checks(), reader_.view().transaction != nullptr, read);
      rocksdb::PinnableSlice value;
      const Status status = reader_.Get(key, &value);
      if (status.IsNotFound()) continue;
      if (status.ok() && !bypass.has_read) {
        const std::string_view bytes = value.ToStringView();
        bypass.ReadRow({&bytes, 1});
      }
      cost_.operands += bypass.operand_count;
      if (!status.ok()) return WithContext(status, DescribeLiveTile(layout, number));
      if (!bypass.result.ok()) return ToStatus(bypass.result, DescribeLiveTile(layout, number));
    }
  }
  return Status::OK();
}

Status Query::ReadLiveArcs(Direction side, RowWindow* window) {
  std::vector<EdgeChange>& changes = read_changes_->changes;
  std::vector<EdgeChange> newer;
  return ReadLiveTiles(side, window->source, [&](const codec::LiveTile& tile) {
    if (changes.empty()) return tile.ReadRow(base().epoch(), window, &changes);
    codec::Result result = tile.ReadRow(base().epoch(), window, &newer);
    changes.insert(changes.end(), newer.begin(), newer.end());
    codec::KeepLatestChanges(&changes);
    return result;
  });
}

Status Query::ReadLiveRecords(Direction side, const RowWindow& window) {
  std::vector<RecordChange> changes;
  std::vector<char> values;
  TILEGRAPH_RETURN_IF_ERROR(ReadLiveTiles(side, window.source, [&](const codec::LiveTile& tile) {
    codec::Result result = tile.ReadRecords(base().epoch(), {window.source, window.first},
                                            {window.source, window.last}, &changes);
    codec::CopyValues(changes, &values);
    return result;
  }));
  CountBaseLookups(changes.size());  // Sorting and copying one takes about as long.
  codec::KeepNetChanges(&changes);
  read_changes_->has_records = true;
  return ExtendRowChanges(base(), reader_, side, graph_.paranoid_checks(), RowChanges(), changes,
                          read_changes_.get());
}

}  // namespace tilegraph
