#include "codec/archive/manifest.h"

#include "codec/bytes.h"

namespace tilegraph::codec {
namespace {

constexpr unsigned kArchiveKindMask = 3;
constexpr unsigned kArchiveNamedFlag = 4;
constexpr unsigned kArchiveDeclaredFlag = 8;

}  // namespace

Result CheckArchiveHeader(const ArchiveHeader& header) {
  if (header.kind > GraphKind::kUndirected || header.ids > IdKind::kName) {
    return Result::InvalidArgument("the kind of graph or of ids is unknown");
  }
  const DeclaredVertices declared = header.declared_vertices.value_or(DeclaredVertices{});
  if (declared.count > 0 && declared.count - 1 > UINT64_MAX - declared.first) {
    return Result::InvalidArgument("the declared vertices run past the largest id");
  }
  return {};
}

std::string EncodeArchiveHeader(const ArchiveHeader& header) {
  auto flags = static_cast<unsigned>(header.kind);
  if (header.ids == IdKind::kName) flags |= kArchiveNamedFlag;
  if (header.declared_vertices) flags |= kArchiveDeclaredFlag;
  std::string payload(1, static_cast<char>(flags));
  if (header.declared_vertices) {
    PutVarint(header.declared_vertices->first, &payload);
    PutVarint(header.declared_vertices->count, &payload);
  }
  return payload;
}

Result DecodeArchiveHeader(std::string_view payload, ArchiveHeader* header) {
  const auto malformed = [] { return Result::Corrupt("the header is malformed"); };
  uint8_t flags = 0;
  if (!GetFixed(&payload, &flags)) return malformed();
  *header = {static_cast<GraphKind>(flags & kArchiveKindMask),
             (flags & kArchiveNamedFlag) != 0 ? IdKind::kName : IdKind::kNumber, std::nullopt};
  if (flags >= 2 * kArchiveDeclaredFlag || header->kind > GraphKind::kUndirected) {
    return Result::Unsupported("the header has reserved bits set, which need a newer tilegraph");
  }
  if ((flags & kArchiveDeclaredFlag) != 0) {
    DeclaredVertices& declared = header->declared_vertices.emplace();
    if (!GetVarint(&payload, &declared.first) || !GetVarint(&payload, &declared.count)) {
      return malformed();
    }
  }
  return payload.empty() && CheckArchiveHeader(*header).ok() ? Result() : malformed();
}

std::string EncodeArchiveEnd(uint64_t edges, uint64_t names) {
  std::string payload;
  PutVarint(edges, &payload);
  PutVarint(names, &payload);
  return payload;
}

}  // namespace tilegraph::codec
