// A live tile holds the last change to each arc of its rows, removes included. It is a list of
// layers, oldest first, which marks divide. A fold marks every live tile with its epoch before it
// takes its snapshot, so a base of that epoch or a later one holds all that lies before the mark.
// A cut says that there is such a base, and lets compaction drop those layers. In a graph with
// properties, the changes are those of records.

#pragma once

#include <functional>

#include "codec/records/record_changes.h"
#include "codec/tile/body.h"

namespace tilegraph::codec {

inline constexpr size_t kMaxListedChangeBytes = 17;

// Writes one change of an operand that lists changes in the order of time. Returns the end.
char* WriteListedChange(const EdgeChange& change, char* out);

// The same for a change of a record.
void AppendListedChange(const RecordChange& change, std::string* out);

// These append an operand. Changes are ascending, distinct and not empty. Epochs count from 1.
void EncodeLiveChanges(std::span<const EdgeChange> changes, Codec codec, std::string* out);
void EncodeLiveChanges(std::span<const RecordChange> net_changes, std::string* out);
void EncodeMark(uint64_t epoch, std::string* out);
void EncodeCut(uint64_t epoch, std::string* out);

bool HasCut(std::string_view operand);

// Replaces `rows` with those that the operand changes, some perhaps twice. Sets `has_mark` if it
// also has a mark or a cut, which bear on all rows.
Result GetChangedRows(std::string_view operand, std::vector<VertexId>* rows, bool* has_mark);

// Whether the value is what a merge leaves of a tile whose changes were all cut.
bool IsEmptyLiveTile(std::string_view value);

// Reads the values under one live key where they lie. A query names the epoch of its base, and gets
// only the changes that this base may lack.
class LiveTile {
 public:
  // `values` are oldest first, and outlive the tile. The first may be a bundle.
  Result Open(std::span<const std::string_view> values, bool verify_checksums);

  size_t operands() const { return values_.size(); }

  // Replaces `changes` with those in the window, ascending. The limit only bounds the work: once an
  // operand meets it, window->last is lowered, and the caller asks again for more.
  Result ReadRow(uint64_t epoch, RowWindow* window, std::vector<EdgeChange>* changes) const;

  // Replaces `changes` with those of all rows, ascending.
  Result ReadAll(uint64_t epoch, std::vector<EdgeChange>* changes) const;

  // The same for the rows from `first` to `last`, in any order, and perhaps with repeats.
  Result ReadRows(uint64_t epoch, VertexId first, VertexId last,
                  std::vector<EdgeChange>* changes) const;

  // Whether ReadRows() has met a record. It and the two calls before it give a record's
  // effect on the arc, and fail if that depends on the base.
  bool has_met_records() const { return has_met_records_; }

  // Appends the changes to the arcs from `first` to `last`, in the order of time. They point into
  // the values.
  Result ReadRecords(uint64_t epoch, Edge first, Edge last,
                     std::vector<RecordChange>* changes) const;

  // Calls `visit(VertexId)` at least once for each row that has changes.
  template <typename Visit>
  Result VisitRows(uint64_t epoch, Visit visit) const {
    std::vector<VertexId> rows;
    TILEGRAPH_RETURN_IF_ERROR(ReadChangedRows(epoch, &rows));
    for (const VertexId row : rows) visit(row);
    return {};
  }

  // Counts the operands that hold changes, and those changes, repeats included.
  Result Count(uint64_t epoch, uint64_t* operands, uint64_t* changes) const;

  // Appends one value with the effect of all. `is_oldest` says that nothing lies under them, so
  // that a mark or a cut with no changes before it can go. `choose` is told a layer's size.
  Result Join(bool is_oldest, const std::function<Codec(uint64_t)>& choose, std::string* out) const;

 private:
  Result ReadInOrderOfTime(uint64_t epoch, VertexId first, VertexId last,
                           std::vector<EdgeChange>* changes) const;
  Result ReadChangedRows(uint64_t epoch, std::vector<VertexId>* rows) const;

  mutable bool has_met_records_ = false;
  std::span<const std::string_view> values_;
  std::vector<std::string_view> unbundled_;
};

}  // namespace tilegraph::codec
