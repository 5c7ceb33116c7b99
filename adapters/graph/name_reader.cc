#include "adapters/graph/name_reader.h"

#include <algorithm>

#include <boost/container/small_vector.hpp>

namespace tilegraph {
namespace {

using rocksdb::Status;

// Lookups run in the order of their pages, so that each page is fetched and unpacked once.
struct PageLookup {
  uint32_t page_number = 0;
  size_t input_index = 0;
};
using PageLookups = boost::container::small_vector<PageLookup, 2>;

PageLookups CreatePageLookups(size_t count) {
  PageLookups lookups(count);
  for (size_t i = 0; i < count; ++i) lookups[i].input_index = i;
  return lookups;
}

}  // namespace

void NameReader::PrefetchTombstones(size_t lookup_count) {
  // Creating an iterator costs about as much as ten calls of Get(), and a step less than one.
  constexpr size_t kMinLookupCount = 16;
  if (lookup_count < kMinLookupCount) return;
  rocksdb::ReadOptions options = *reader_.view().options;
  options.max_skippable_internal_keys = lookup_count;  // Deleted ones stay until a compaction.
  const ViewReader bounded(reader_.store(), options);
  // The lookups report any error that concerns them.
  if (!PlainNames(base_, bounded).ReadTombstones(&tombstones_.emplace(), lookup_count).ok()) {
    tombstones_.reset();
  }
}

Status NameReader::HasTombstone(VertexId vertex, bool* found) const {
  if (!tombstones_) return plain_.HasTombstone(vertex, found);
  *found = std::ranges::binary_search(*tombstones_, vertex);
  return Status::OK();
}

Status NameReader::ResetIfErased(std::optional<VertexId>* vertex) const {
  bool is_erased = false;
  if (*vertex) TILEGRAPH_RETURN_IF_ERROR(HasTombstone(**vertex, &is_erased));
  if (is_erased) vertex->reset();
  return Status::OK();
}

Status NameReader::FindVertices(std::span<const std::string_view> names,
                                std::span<std::optional<VertexId>> vertices) {
  PageLookups lookups = CreatePageLookups(names.size());
  for (auto& [page_number, index] : lookups) {
    TILEGRAPH_RETURN_IF_ERROR(packed_.FindPageOfName(names[index], &page_number));
  }
  std::ranges::sort(lookups, {}, &PageLookup::page_number);
  for (const auto& [page_number, index] : lookups) {
    std::optional<VertexId>* const vertex = &vertices[index];
    TILEGRAPH_RETURN_IF_ERROR(packed_.FindVertex(page_number, names[index], vertex));
    TILEGRAPH_RETURN_IF_ERROR(ResetIfErased(vertex));
    if (*vertex) continue;
    TILEGRAPH_RETURN_IF_ERROR(plain_.FindVertex(names[index], vertex));
    TILEGRAPH_RETURN_IF_ERROR(ResetIfErased(vertex));
  }
  return Status::OK();
}

Status NameReader::FindNames(std::span<const VertexId> vertices,
                             std::span<std::optional<std::string>> names) {
  PageLookups lookups = CreatePageLookups(vertices.size());
  // The same holds for the pieces of the index.
  std::ranges::sort(lookups, {}, [&](const PageLookup& lookup) {
    return vertices[lookup.input_index] / codec::kNameIndexPieceIds;
  });
  for (auto& [page_number, index] : lookups) {
    TILEGRAPH_RETURN_IF_ERROR(packed_.FindPageOfVertex(vertices[index], &page_number));
  }
  std::ranges::sort(lookups, {}, &PageLookup::page_number);
  for (const auto& [page_number, index] : lookups) {
    const VertexId vertex = vertices[index];
    bool is_erased = false;
    TILEGRAPH_RETURN_IF_ERROR(HasTombstone(vertex, &is_erased));
    if (is_erased) {
      names[index].reset();
    } else if (vertex < base_.descriptor().base.names) {
      TILEGRAPH_RETURN_IF_ERROR(packed_.FindName(page_number, vertex, &names[index]));
    } else {
      TILEGRAPH_RETURN_IF_ERROR(plain_.FindName(vertex, &names[index]));
    }
  }
  return Status::OK();
}

Status NameReader::ListErasedVertices(std::vector<VertexId>* vertices) {
  TILEGRAPH_RETURN_IF_ERROR(plain_.ReadTombstones(vertices));
  const auto tombstone_count = static_cast<ptrdiff_t>(vertices->size());
  for (VertexId vertex = 0; vertex < base_.descriptor().base.names; ++vertex) {
    uint32_t page_number = 0;
    TILEGRAPH_RETURN_IF_ERROR(packed_.FindPageOfVertex(vertex, &page_number));
    if (page_number == codec::kNoNamePage) vertices->push_back(vertex);
  }
  std::ranges::inplace_merge(*vertices, vertices->begin() + tombstone_count);
  vertices->erase(std::unique(vertices->begin(), vertices->end()), vertices->end());
  return Status::OK();
}

}  // namespace tilegraph
