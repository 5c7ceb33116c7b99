// Reads the names that are packed into a base. It ignores tombstones.

#pragma once

#include <optional>

#include "adapters/graph/base.h"

namespace tilegraph {

// For one thread at a time. It retains the page and the index piece that it has read last.
class PackedNames {
 public:
  PackedNames(const Base& base, const ViewReader& reader) : base_(base), reader_(reader) {}

  // These give the only page that can have the entry, or codec::kNoNamePage.
  rocksdb::Status FindPageOfName(std::string_view name, uint32_t* page_number) const;
  rocksdb::Status FindPageOfVertex(VertexId vertex, uint32_t* page_number);

  // These take such a page, and unset the result if the base has no such entry.
  rocksdb::Status FindVertex(uint32_t page_number, std::string_view name,
                             std::optional<VertexId>* vertex);
  rocksdb::Status FindName(uint32_t page_number, VertexId vertex, std::optional<std::string>* name);

  rocksdb::Status CountPages(size_t* page_count) const;

  // The page is valid until another is read.
  rocksdb::Status ReadPage(size_t number, std::optional<codec::NamePage>* page);

 private:
  struct UnpackedValue {
    std::optional<uint64_t> number;
    std::string_view bytes;  // In one of the following.
    GraphCache::Handle cached;
    std::string uncached;
  };

  rocksdb::Status ReadUnpacked(BasePart part, uint64_t number, UnpackedValue* value) const;

  const Base& base_;
  const ViewReader& reader_;
  UnpackedValue page_;
  UnpackedValue index_piece_;
};

}  // namespace tilegraph
