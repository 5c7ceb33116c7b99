#include "adapters/graph/packed_names.h"

#include <fmt/core.h>

#include "adapters/graph/dictionary.h"
#include "codec/bytes.h"
#include "plugin/status.h"

namespace tilegraph {

using rocksdb::Status;

// The cache holds them unpacked, as it does RocksDB's blocks.
Status PackedNames::ReadUnpacked(BasePart part, uint64_t number, UnpackedValue* value) const {
  if (value->number == number) return Status::OK();
  value->number.reset();
  const bool is_page = part == BasePart::kNamePage;
  const GraphCache::Key key = base_.GetCacheKey(
      is_page ? GraphCache::Kind::kNamePage : GraphCache::Kind::kNameIndex, number);
  value->cached = base_.cache().Lookup(key);
  if (const auto* const cached = value->cached.get<CachedBytes>()) {
    value->bytes = cached->bytes;
    value->number = number;
    return Status::OK();
  }
  std::string packed;
  const Status status =
      ReadBaseValue(reader_, BaseKey(base_.graph(), base_.epoch(), part, number), &packed);
  if (!status.ok()) return WithContext(status, DescribeDictionary(base_.graph()));
  const codec::Result result = is_page ? codec::NamePage::Unpack(packed, &value->uncached)
                                       : codec::UnpackNameIndexPiece(packed, &value->uncached);
  if (!result.ok()) return ToStatus(result, DescribeDictionary(base_.graph()));
  if (reader_.view().options->fill_cache) {
    auto entry = std::make_unique<CachedBytes>(value->uncached);
    base_.cache().Insert(key, &entry);
  }
  value->bytes = value->uncached;
  value->number = number;
  return Status::OK();
}

Status PackedNames::ReadPage(size_t number, std::optional<codec::NamePage>* page) {
  page->reset();
  TILEGRAPH_RETURN_IF_ERROR(ReadUnpacked(BasePart::kNamePage, number, &page_));
  page->emplace(page_.bytes);
  return Status::OK();
}

Status PackedNames::CountPages(size_t* page_count) const {
  *page_count = 0;
  if (base_.descriptor().base.names == 0) return Status::OK();
  const codec::NameDirectory* directory = nullptr;
  TILEGRAPH_RETURN_IF_ERROR(base_.ReadNameDirectory(reader_, &directory));
  *page_count = directory->pages();
  return Status::OK();
}

Status PackedNames::FindPageOfName(std::string_view name, uint32_t* page_number) const {
  *page_number = codec::kNoNamePage;
  if (base_.descriptor().base.names == 0) return Status::OK();
  const codec::NameDirectory* directory = nullptr;
  TILEGRAPH_RETURN_IF_ERROR(base_.ReadNameDirectory(reader_, &directory));
  if (directory->pages() > 0) *page_number = static_cast<uint32_t>(directory->PageOf(name));
  return Status::OK();
}

Status PackedNames::FindPageOfVertex(VertexId vertex, uint32_t* page_number) {
  *page_number = codec::kNoNamePage;
  if (vertex >= base_.descriptor().base.names) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(
      ReadUnpacked(BasePart::kNameIndexPiece, vertex / codec::kNameIndexPieceIds, &index_piece_));
  const size_t offset = vertex % codec::kNameIndexPieceIds * sizeof(uint32_t);
  if (offset < index_piece_.bytes.size()) {
    *page_number = codec::LoadFixed<uint32_t>(&index_piece_.bytes[offset]);
  }
  return Status::OK();
}

Status PackedNames::FindVertex(uint32_t page_number, std::string_view name,
                               std::optional<VertexId>* vertex) {
  vertex->reset();
  if (page_number == codec::kNoNamePage) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(ReadUnpacked(BasePart::kNamePage, page_number, &page_));
  const codec::NamePage page(page_.bytes);
  if (const size_t index = page.Find(name); index < page.size()) *vertex = page.id(index);
  return Status::OK();
}

Status PackedNames::FindName(uint32_t page_number, VertexId vertex,
                             std::optional<std::string>* name) {
  name->reset();
  if (page_number == codec::kNoNamePage) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(ReadUnpacked(BasePart::kNamePage, page_number, &page_));
  const codec::NamePage page(page_.bytes);
  const size_t index = page.FindId(vertex);
  if (index == page.size()) {
    return Status::Corruption(
        DescribeDictionary(base_.graph()),
        fmt::format("the index gives page {} for vertex {}, which is not in that page", page_number,
                    vertex));
  }
  name->emplace(page.name(index));
  return Status::OK();
}

}  // namespace tilegraph
