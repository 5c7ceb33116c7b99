#include "codec/block/dictionary.h"

#include <fmt/core.h>

#include "codec/checksum.h"

namespace tilegraph::codec::block {
namespace {

static_assert(kSlack >= kTableMargin, "the padding serves the last frozen table too");

Result DamagedDictionary(std::string_view part) {
  return Result::Corrupt(fmt::format("tilegraph block dictionary: bad {}", part));
}

bool FitsTables(const Shape& shape, const std::vector<IdTable>& tables) {
  return std::ranges::all_of(shape.fields, [&](const Field& field) {
    return field.kind != FieldKind::kId ||
           (field.table < tables.size() && field.width == tables[field.table].width() &&
            field.start < tables[field.table].size());
  });
}

}  // namespace

size_t NumberColumns(std::span<Shape> shapes) {
  size_t columns = shapes.empty() ? 0 : size_t{kFileColumns};
  for (Shape& shape : shapes) {
    shape.first_column = columns;
    columns += shape.columns();
  }
  return columns;
}

std::string WriteDictionary(std::string_view zstd_dictionary, std::span<const std::string> tables,
                            std::span<const Shape> shapes, std::span<const LearnedCode> codes) {
  std::string out(1, kDictionaryVersion);
  PutSized(zstd_dictionary, &out);
  PutFixed(static_cast<uint8_t>(tables.size()), &out);
  for (const std::string& table : tables) out.append(table);
  PutFixed(static_cast<uint8_t>(shapes.size()), &out);
  for (const Shape& shape : shapes) shape.Put(&out);
  for (const LearnedCode& code : codes) out.append(code.stored);
  out.append(kSlack, '\0');
  PutShortChecksum(0, &out);
  return out;
}

Result Dictionary::Parse(std::string_view bytes) {
  uint8_t version = 0;
  if (!StripShortChecksum(&bytes) || !GetFixed(&bytes, &version)) {
    return DamagedDictionary("checksum");
  }
  if (version != kDictionaryVersion) {
    return Result::Unsupported(
        fmt::format("tilegraph block dictionary: version {} needs a newer release", version));
  }
  std::string_view zstd_dictionary;
  if (!GetSized(&bytes, &zstd_dictionary) || !zstd.Load(zstd_dictionary)) {
    return DamagedDictionary("zstd dictionary");
  }

  uint8_t count = 0;
  if (!GetFixed(&bytes, &count) || count > kMaxTables) return DamagedDictionary("table count");
  tables.resize(count);
  size_t budget = kMaxTableBytes;
  for (IdTable& table : tables) {
    if (!table.Parse(&bytes, &budget)) return DamagedDictionary("id table");
  }
  if (!GetFixed(&bytes, &count) || count > kMaxShapes) return DamagedDictionary("shape count");
  shapes.resize(count);
  for (Shape& shape : shapes) {
    if (!shape.Parse(&bytes) || !FitsTables(shape, tables)) return DamagedDictionary("shape");
  }
  codes.resize(NumberColumns(shapes));
  for (NumberCode& code : codes) {
    if (!code.Parse(&bytes)) return DamagedDictionary("number code");
  }
  return bytes.size() == kSlack ? Result() : DamagedDictionary("padding");
}

size_t Dictionary::OwnedBytes() const {
  size_t bytes = zstd.owned_bytes() + codes.size() * sizeof(NumberCode);
  for (const IdTable& table : tables) bytes += sizeof table + table.owned_bytes();
  for (const Shape& shape : shapes) {
    bytes += sizeof shape + shape.fields.size() * sizeof(Field) + shape.constants.size();
  }
  return bytes;
}

}  // namespace tilegraph::codec::block
