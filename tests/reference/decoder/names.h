// docs/format-names.md: the names that are packed into a base, and the buckets of plain ones.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tilegraph::reference {

struct NamedId {
  std::string name;
  uint64_t id = 0;
};

std::vector<NamedId> DecodeNamePage(std::string_view value);

// The page of each id that the piece covers.
std::vector<uint64_t> DecodeNameIndexPiece(std::string_view value);

// The separator of each page.
std::vector<std::string> DecodeNameDirectory(std::string_view value);

std::vector<NamedId> DecodeNameBucket(std::string_view value);

// The names of `id_count` ids, with an empty one for each that is erased. Checks that the directory
// and the index lead to the page of each.
std::vector<std::string> DecodePackedNames(uint64_t id_count, std::string_view directory,
                                           const std::vector<std::string>& pages,
                                           const std::vector<std::string>& index_pieces);

}  // namespace tilegraph::reference
