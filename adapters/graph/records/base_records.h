// Answers point queries on the records in one direction of a base.

#pragma once

#include <boost/container/small_vector.hpp>

#include "adapters/graph/base_rows.h"
#include "adapters/graph/records/record_pages.h"

namespace tilegraph {

// The records of one row within one group.
struct RowPart {
  size_t arc_count() const { return end_arc - first_arc; }
  size_t record_count() const {
    return index->GetFirstRecord(end_arc) - index->GetFirstRecord(first_arc);
  }

  size_t group = 0;
  const codec::RecordIndex* index = nullptr;
  size_t first_arc = 0;  // These two count from the start of the group.
  size_t end_arc = 0;
  VertexId min_target = 0;  // The part has the row's first arcs from this target on.
};

// Groups enter the cache decoded, for as long as the coded base leaves capacity, and pages enter it
// as they are stored. For one thread at a time.
class BaseRecords {
 public:
  // `rows` reads the same direction of the same base. `schema` extends the base's.
  BaseRecords(const Base& base, const Schema& schema, const ViewReader& reader, Direction side,
              RowSource* rows)
      : base_(base), schema_(schema), reader_(reader), side_(side), rows_(rows) {}

  // Otherwise each arc has one record of nulls, and only ReadKeys() may be called.
  bool has_pages() const { return base_.descriptor().base.records > 0; }

  // Selects the row for the calls below. The groups from `begin` up to `end` may have its arcs with
  // targets from `first` to `last`.
  rocksdb::Status FindGroups(VertexId vertex, VertexId first, VertexId last, size_t* begin,
                             size_t* end);
  const codec::RecordDirectory& directory() const { return *directory_; }

  // The part may have no arcs. Its index is valid until this object reads another group.
  rocksdb::Status ReadPart(size_t group, RowPart* part);
  rocksdb::Status ReadTargets(const RowPart& part, std::vector<VertexId>* targets);

  // All values of the group, valid until this object reads the property of another group.
  rocksdb::Status ReadValues(size_t group, size_t property, const PropertyColumn** values);

  // Replaces `keys` with those of the arc's records, ascending. It selects the arc's row.
  rocksdb::Status ReadKeys(Edge arc, std::vector<int64_t>* keys);

  rocksdb::Status CountRecords(VertexId vertex, uint64_t* record_count);

 private:
  struct DecodedGroup;

  struct Slot {
    size_t group = SIZE_MAX;
    const DecodedGroup* decoded = nullptr;
    GraphCache::Handle cached;
    std::shared_ptr<DecodedGroup> owned;
  };

  rocksdb::Status OpenDirectory();
  rocksdb::Status ReadGroup(size_t group, size_t column, const DecodedGroup** decoded);
  rocksdb::Status DecodeGroup(size_t group, size_t column, DecodedGroup* decoded);

  // Reads pages with the options of the query.
  class PageSource final : public KeySource {
   public:
    explicit PageSource(const BaseRecords& records) : records_(records) {}
    rocksdb::Status Get(const std::string& key, std::string* value) const override;

   private:
    const BaseRecords& records_;
  };

  const Base& base_;
  const Schema& schema_;
  const ViewReader& reader_;
  const Direction side_;
  RowSource* const rows_;
  const PageSource page_source_{*this};
  const codec::RecordDirectory* directory_ = nullptr;
  std::optional<RecordPageReader> pages_;
  VertexId vertex_ = 0;
  uint64_t row_ = 0;
  boost::container::small_vector<Slot, 4> slots_;  // By column.
};

}  // namespace tilegraph
