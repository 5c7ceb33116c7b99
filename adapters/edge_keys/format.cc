// The text form of an EdgeKeyFormat.
//
//   format := part ("," part)*                        in key order; each field once
//   part   := "0x" hex-byte+                          fixed bytes
//           | ("source" | "target") ":" width order?
//   width  := "1" to "8"                              bytes
//   order  := "be" | "le"                             "be" if left out

#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "codec/result.h"
#include "tilegraph/edge_keys.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

Status CheckKeyField(const EdgeKeyField& field, std::string_view name, size_t key_bytes) {
  if (field.width < 1 || field.width > sizeof(VertexId) || field.order > ByteOrder::kLittleEndian) {
    return Status::InvalidArgument(
        fmt::format("the {} of an edge key is 1 to 8 bytes, big- or little-endian", name));
  }
  if (field.offset > key_bytes || field.width > key_bytes - field.offset) {
    return Status::InvalidArgument(
        fmt::format("the {} ends outside the key's pattern of {} bytes", name, key_bytes));
  }
  return Status::OK();
}

// Takes "8", "8be" or "8le".
bool ParseWidthAndOrder(std::string_view text, EdgeKeyField* field) {
  if (text.empty() || text[0] < '1' || text[0] > '8') return false;
  field->width = static_cast<size_t>(text[0] - '0');
  text.remove_prefix(1);
  field->order = text == "le" ? ByteOrder::kLittleEndian : ByteOrder::kBigEndian;
  return text.empty() || text == "le" || text == "be";
}

std::string_view WithoutBlanks(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return text;
}

}  // namespace

Status ParseEdgeKeyFormat(std::string_view text, EdgeKeyFormat* format) {
  const auto refuse = [text](std::string_view reason) {
    return Status::InvalidArgument(fmt::format("key format \"{}\": {}", text, reason));
  };
  std::string pattern;
  std::optional<EdgeKeyField> source;
  std::optional<EdgeKeyField> target;
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(',', start), text.size());
    const std::string_view part = WithoutBlanks(text.substr(start, end - start));
    start = end + 1;
    if (part.starts_with("0x")) {
      std::string bytes;
      if (!rocksdb::Slice(part.substr(2)).DecodeHex(&bytes) || bytes.empty()) {
        return refuse(fmt::format("\"{}\" needs two hex digits for each byte", part));
      }
      pattern += bytes;
      continue;
    }
    const std::string_view name = part.substr(0, part.find(':'));
    if (name != "source" && name != "target") {
      return refuse(fmt::format("\"{}\" is none of 0xBYTES, source:WIDTH and target:WIDTH", part));
    }
    std::optional<EdgeKeyField>& field = name == "source" ? source : target;
    if (field) return refuse(fmt::format("the {} stands twice", name));
    field = EdgeKeyField{.offset = pattern.size()};
    if (name == part || !ParseWidthAndOrder(part.substr(name.size() + 1), &*field)) {
      return refuse(
          fmt::format("\"{0}\" needs a width of 1 to 8 bytes, as in {1}:8 or {1}:4le", part, name));
    }
    pattern.append(field->width, '\0');
  }
  if (!source || !target) return refuse(source ? "it has no target" : "it has no source");
  *format = {std::move(pattern), *source, *target};
  return Status::OK();
}

// Formats that mean the same have the same text.
Status PrintEdgeKeyFormat(const EdgeKeyFormat& format, std::string* text) {
  const auto& [pattern, source, target] = format;
  TILEGRAPH_RETURN_IF_ERROR(CheckKeyField(source, "source", pattern.size()));
  TILEGRAPH_RETURN_IF_ERROR(CheckKeyField(target, "target", pattern.size()));
  if (source.offset < target.offset + target.width &&
      target.offset < source.offset + source.width) {
    return Status::InvalidArgument("the source and the target of an edge key overlap");
  }
  std::vector<std::string> parts;
  size_t printed = 0;
  const auto print_bytes_up_to = [&](size_t end) {
    const rocksdb::Slice bytes(format.pattern.data() + printed, end - printed);
    if (!bytes.empty()) parts.push_back("0x" + bytes.ToString(/*hex=*/true));
  };
  const bool source_first = source.offset < target.offset;
  for (const bool is_source : {source_first, !source_first}) {
    const EdgeKeyField& field = is_source ? source : target;
    const bool little = field.order == ByteOrder::kLittleEndian && field.width > 1;
    print_bytes_up_to(field.offset);
    parts.push_back(
        fmt::format("{}:{}{}", is_source ? "source" : "target", field.width, little ? "le" : ""));
    printed = field.offset + field.width;
  }
  print_bytes_up_to(pattern.size());
  *text = fmt::format("{}", fmt::join(parts, ","));
  return Status::OK();
}

}  // namespace tilegraph
