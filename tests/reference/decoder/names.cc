#include "tests/reference/decoder/names.h"

#include <algorithm>

#include "tests/reference/decoder/bytes.h"
#include "tests/reference/decoder/compressors.h"
#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

constexpr uint64_t kMostPackedBytes = 128 << 10;
constexpr uint64_t kMostNameBytes = 64 << 10;
constexpr uint64_t kMostPageNames = 256;
constexpr uint64_t kIndexPieceIds = 4096;
constexpr uint64_t kNoPage = 0xffffffff;

std::string Unpacked(std::string_view value) {
  const std::string_view frame = WithoutChecksum(value);
  const uint64_t size = ZstdContentSize(frame);
  Check(size <= kMostPackedBytes, "a packed value is too large");
  return UnpackZstd(frame, size);
}

}  // namespace

std::vector<NamedId> DecodeNamePage(std::string_view value) {
  const std::string bytes = Unpacked(value);
  ByteReader input(bytes);
  const uint64_t count = input.Varint();
  Check(count >= 1 && count <= kMostPageNames, "a page has an impossible number of names");

  struct Sizes {
    uint64_t shared;
    uint64_t suffix;
  };
  std::vector<Sizes> sizes(count);
  for (Sizes& name : sizes) name = {input.Varint(), input.Varint()};

  std::vector<NamedId> page(count);
  uint64_t expected_id = 0;
  for (NamedId& named : page) {
    named.id = expected_id + FromZigzag(input.Varint());
    expected_id = named.id + 1;
  }

  std::string before;
  for (size_t i = 0; i < count; ++i) {
    Check(sizes[i].shared <= before.size(), "a name shares more than the one before has");
    page[i].name = before.substr(0, sizes[i].shared);
    page[i].name += input.Bytes(sizes[i].suffix);
    Check(page[i].name > before && page[i].name.size() <= kMostNameBytes,
          "a name is empty, too long or out of order");
    before = page[i].name;
  }
  input.CheckEnd();
  return page;
}

std::vector<uint64_t> DecodeNameIndexPiece(std::string_view value) {
  const std::string bytes = Unpacked(value);
  std::vector<uint64_t> pages;
  uint64_t page = 0;
  for (ByteReader input(bytes); !input.AtEnd();) {
    page += FromZigzag(input.Varint());
    pages.push_back(page);
  }
  return pages;
}

std::vector<std::string> DecodeNameDirectory(std::string_view value) {
  std::vector<std::string> separators;
  for (ByteReader input(WithoutChecksum(value)); !input.AtEnd();) {
    separators.emplace_back(input.Sized());
  }
  Check((separators.empty() || separators.front().empty()) && std::ranges::is_sorted(separators),
        "the separators of the pages are out of order");
  return separators;
}

std::vector<NamedId> DecodeNameBucket(std::string_view value) {
  std::vector<NamedId> entries;
  for (ByteReader input(value); !input.AtEnd();) {
    const uint64_t id = input.Ordered();
    entries.push_back({std::string(input.Sized()), id});
  }
  Check(!entries.empty(), "a bucket of names is empty");
  return entries;
}

std::vector<std::string> DecodePackedNames(uint64_t id_count, std::string_view directory,
                                           const std::vector<std::string>& pages,
                                           const std::vector<std::string>& index_pieces) {
  Check(index_pieces.size() == (id_count + kIndexPieceIds - 1) / kIndexPieceIds,
        "the index has the wrong number of pieces");
  std::vector<uint64_t> page_by_id;
  for (const std::string& piece : index_pieces) {
    const uint64_t end_id = std::min(id_count, page_by_id.size() + kIndexPieceIds);
    for (const uint64_t page : DecodeNameIndexPiece(piece)) page_by_id.push_back(page);
    Check(page_by_id.size() <= end_id, "a piece of the index has too many ids");
    page_by_id.resize(end_id, kNoPage);
  }
  Mode("graph: names have several pieces of index", index_pieces.size() > 1);
  const std::vector<std::string> separators = DecodeNameDirectory(directory);
  Check(separators.size() == pages.size(), "a page of names is missing");

  std::vector<std::string> names(page_by_id.size());
  for (size_t n = 0; n < pages.size(); ++n) {
    for (const auto& [name, id] : DecodeNamePage(pages[n])) {
      Check(separators[n] <= name && (n + 1 == pages.size() || name < separators[n + 1]),
            "the directory leads a name to another page");
      Check(id < names.size() && page_by_id[id] == n, "the index leads an id to another page");
      Check(names[id].empty(), "an id has two names");
      names[id] = name;
    }
  }
  for (uint64_t id = 0; id < id_count; ++id) {
    const bool is_erased = Mode("graph: an id has no page", page_by_id[id] == kNoPage);
    Check(names[id].empty() == is_erased, "an id with a page has no name");
  }
  return names;
}

}  // namespace tilegraph::reference
