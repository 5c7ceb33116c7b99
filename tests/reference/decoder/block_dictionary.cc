#include "tests/reference/decoder/block_dictionary.h"

#include "tests/reference/decoder/bytes.h"
#include "tests/reference/decoder/compressors.h"
#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

constexpr size_t kMostTables = 64;
constexpr size_t kMostShapes = 32;
constexpr size_t kMostFields = 32;
constexpr size_t kMostBins = 31;
constexpr size_t kColumnContexts = 32;
constexpr size_t kIdsPerBase = 64;
constexpr size_t kDictionaryPadding = 32;

IdTable ReadPackedIds(ByteReader* input, uint64_t count, unsigned width) {
  const unsigned head_size = input->U8();
  const unsigned rise_bits = input->U8();
  Check(head_size >= 1 && head_size <= 7 && head_size <= width && rise_bits <= 56,
        "a packed table has impossible sizes");
  std::vector<uint64_t> bases;
  while (bases.size() < GroupsFor(count, kIdsPerBase)) bases.push_back(input->U64());
  BitReader rises(input->Bytes(GroupsFor(count * rise_bits, 8)));

  Mode("block: packed ids have tails", head_size < width);
  IdTable ids(count);
  for (size_t rank = 0; rank < count; ++rank) {
    const uint64_t head = bases[rank / kIdsPerBase] + rises.Bits(rise_bits);
    for (unsigned byte = head_size; byte-- > 0;) ids[rank] += static_cast<char>(head >> (8 * byte));
    ids[rank] += input->Bytes(width - head_size);
  }
  rises.CheckEnd();
  return ids;
}

std::string ReadListedPart(ByteReader* input) {
  const uint64_t size = input->Varint();
  return UnpackZstd(input->Sized(), size);
}

IdTable ReadListedIds(ByteReader* input, uint64_t count) {
  const uint64_t total_bytes = input->Varint();
  const std::string shared_sizes = ReadListedPart(input);
  const std::string suffix_sizes = ReadListedPart(input);
  const std::string suffix_bytes = ReadListedPart(input);
  Check(shared_sizes.size() == count && suffix_sizes.size() == count,
        "a listed table has another number of ids");

  ByteReader suffixes(suffix_bytes);
  IdTable ids;
  std::string id;
  uint64_t bytes = 0;
  for (size_t rank = 0; rank < count; ++rank) {
    const size_t shared = static_cast<uint8_t>(shared_sizes[rank]);
    Check(shared <= id.size(), "an id shares more than the one before has");
    id.resize(shared);
    id += suffixes.Bytes(static_cast<uint8_t>(suffix_sizes[rank]));
    ids.push_back(id);
    bytes += id.size();
  }
  suffixes.CheckEnd();
  Check(bytes == total_bytes, "a listed table has another number of bytes");
  return ids;
}

IdTable ReadIdTable(ByteReader* input) {
  const uint64_t count = input->Varint();
  const unsigned width = input->U8();
  const uint64_t form = Mode("block: form of a table", input->U8(), 2);
  Check(form <= 1, "a table has an unknown form");
  IdTable ids = form == 0 ? ReadPackedIds(input, count, width) : ReadListedIds(input, count);
  for (const std::string& id : ids)
    Check(width == 0 || id.size() == width, "an id's width is wrong");
  return ids;
}

Field ReadField(ByteReader* input) {
  const uint8_t type = input->U8();
  Check(type <= Field::kBytes, "a field has an unknown type");
  Field field;
  field.type = static_cast<Field::Type>(type);
  field.width = input->Varint();
  if (type == Field::kConstant) {
    field.constant = input->Bytes(field.width);
    return field;
  }
  const uint8_t flags = input->U8();
  Check(flags < 8, "a field has an unknown flag");
  field.is_little_endian = (flags & 1) != 0;
  field.is_text = (flags & 2) != 0;
  field.shares_start = (flags & 4) != 0;
  if (type == Field::kBytes) return field;

  Check(type == Field::kId || (field.width >= 1 && field.width <= 8), "a number's width is wrong");
  if (type == Field::kId) field.table = input->U8();
  const uint8_t gap_rule = input->U8();
  const uint8_t guess = input->U8();
  Check(gap_rule <= Field::kEitherWay && guess <= Field::kOtherField, "a field's rule is unknown");
  field.gap_rule = static_cast<Field::GapRule>(gap_rule);
  field.guess = static_cast<Field::Guess>(guess);
  field.other_field = input->U8();
  field.start = input->Varint();
  return field;
}

Shape ReadShape(ByteReader* input, size_t tables) {
  Shape shape;
  const size_t fields = input->U8();
  shape.key_fields = input->U8();
  shape.leaf = input->U8();
  Check(shape.leaf < shape.key_fields && shape.key_fields <= fields && fields <= kMostFields,
        "a shape has impossible counts");
  while (shape.fields.size() < fields) {
    const Field field = ReadField(input);
    Check(field.type != Field::kId || field.table < tables, "an id's table is missing");
    Check(field.guess != Field::kOtherField || field.other_field < shape.fields.size(),
          "a field is guessed from one that is not earlier");
    shape.fields.push_back(field);
  }
  return shape;
}

void ReadCodes(ByteReader* input, Dictionary* dictionary) {
  dictionary->run_sections = ReadCode(input);
  dictionary->run_lengths = ReadCode(input);
  for (Shape& shape : dictionary->shapes) {
    shape.levels = ReadCode(input);
    shape.row_lengths = ReadCode(input);
    shape.scales = ReadCode(input);
    for (Field& field : shape.fields) {
      field.gaps = ReadCode(input);
      field.freshes = ReadCode(input);
      field.sizes = ReadCode(input);
    }
  }
}

}  // namespace

Code ReadCode(ByteReader* input) {
  Code code;
  const size_t bins = input->U8();
  Check(bins <= kMostBins, "a code has too many bins");
  if (bins == 0) return code;
  for (uint64_t base = 0; code.bins.size() < bins;) {
    base += input->Varint();
    code.bins.push_back({base, input->U8()});
  }
  code.usual = input->U8();
  const bool has_contexts = Mode("block: code has contexts", input->U8() == 1);
  const size_t last_pair = input->U8();
  input->U8();  // The directory's first byte is for idle lanes, which blocks do not have.
  const std::string_view entries = input->Bytes(has_contexts ? kColumnContexts : 1);
  const std::string_view pool = input->Bytes(2 * (last_pair + 1));
  for (const char entry : entries)
    code.tables.push_back(TableAt(pool, static_cast<uint8_t>(entry)));
  return code;
}

Dictionary DecodeDictionary(std::string_view bytes) {
  Dictionary dictionary;
  if (bytes.empty()) return dictionary;
  ByteReader input(WithoutChecksum(bytes));
  Check(input.U8() == 1, "a dictionary has an unknown version");
  dictionary.zstd_dictionary = input.Sized();

  dictionary.tables.resize(input.U8());
  Check(dictionary.tables.size() <= kMostTables, "a dictionary has too many tables");
  for (IdTable& table : dictionary.tables) table = ReadIdTable(&input);

  dictionary.shapes.resize(input.U8());
  Check(dictionary.shapes.size() <= kMostShapes, "a dictionary has too many shapes");
  for (Shape& shape : dictionary.shapes) shape = ReadShape(&input, dictionary.tables.size());

  if (!dictionary.shapes.empty()) ReadCodes(&input, &dictionary);
  Check(input.rest() == std::string(kDictionaryPadding, '\0'), "a dictionary's padding is wrong");
  return dictionary;
}

}  // namespace tilegraph::reference
