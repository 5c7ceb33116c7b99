// The payloads of an archive's first and last frames.
//
//   header := flags:u8  [first:varint  count:varint]
//   end    := edges:varint  names:varint
//
// Bits 0-1 of `flags` are the GraphKind, bit 2 the IdKind, and bit 3 says that declared vertices
// follow. The others are reserved.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "codec/result.h"
#include "tilegraph/archive_types.h"

namespace tilegraph::codec {

Result CheckArchiveHeader(const ArchiveHeader& header);
std::string EncodeArchiveHeader(const ArchiveHeader& header);
Result DecodeArchiveHeader(std::string_view payload, ArchiveHeader* header);

std::string EncodeArchiveEnd(uint64_t edges, uint64_t names);

}  // namespace tilegraph::codec
