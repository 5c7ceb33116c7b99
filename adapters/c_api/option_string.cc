#include "adapters/c_api/option_string.h"

#include <algorithm>
#include <cassert>
#include <charconv>
#include <sstream>

#include <fmt/format.h>
#include <rocksdb/convenience.h>

namespace tilegraph::c_api {

OptionString::OptionString(const char* text) {
  if (text != nullptr) status_ = rocksdb::StringToMap(text, &left_);
}

void OptionString::Take(const char* name, std::string* field) { TakeText(name, field); }

void OptionString::Take(const char* name, bool* field) {
  if (const int index = TakeWord(name, {"false", "true"}); index >= 0) *field = index == 1;
}

void OptionString::Take(GraphOptions* graph) {
  Take("create_if_missing", &graph->create_if_missing);
  TakeEnum<GraphKind>("kind", {"directed", "out-only", "undirected"}, &graph->kind);
  TakeEnum<IdKind>("ids", {"number", "name"}, &graph->ids);
  Take("expected_edges", &graph->expected_edges);
  Take("paranoid_checks", &graph->paranoid_checks);
  Take("flush_for_reads", &graph->flush_for_reads);
  Take("auto_fold", &graph->auto_fold);
  Take("fold_foreign_writes", &graph->fold_foreign_writes);
  TakeProperties("properties", &graph->schema.properties);
  Take("edge_key", &graph->schema.edge_key);
}

void OptionString::Take(ScanOptions* scan) {
  TakeEnum<Direction>("direction", {"out", "in"}, &scan->direction);
  Take("both_arcs", &scan->both_arcs);
  Take("first_source", &scan->first_source);
}

void OptionString::Take(LoadOptions* load) {
  Take("memory_bytes", &load->memory_bytes);
  Take("threads", &load->threads);
  Take("tile_arcs", &load->tile_arcs);
  Take("hub_tile_arcs", &load->hub_tile_arcs);
  Take("reorder", &load->reorder);
  if (std::string text; TakeText("codec", &text)) {
    load->codec = CodecFromName(text);
    if (!load->codec) Reject("codec", text, "the name of a codec");
  }
}

rocksdb::Status OptionString::Finish() const {
  if (!status_.ok() || left_.empty()) return status_;
  return rocksdb::Status::InvalidArgument(
      fmt::format("unknown option \"{}\"", left_.begin()->first));
}

void OptionString::TakeProperties(const char* name, std::vector<Property>* properties) {
  std::string text;
  if (!TakeText(name, &text)) return;
  std::istringstream items(text);
  for (std::string item; std::getline(items >> std::ws, item, ',');) {
    const size_t colon = item.rfind(':');
    const std::optional<PropertyType> type =
        colon == std::string::npos ? std::nullopt : ParsePropertyType(item.substr(colon + 1));
    if (!type) {
      return Reject(name, text,
                    fmt::format("a list of name:type with the types bool, int64, float64, "
                                "timestamp, string and bytes; \"{}\" is no such item",
                                item));
    }
    properties->push_back({item.substr(0, colon), *type});
  }
}

bool OptionString::TakeText(const char* name, std::string* text) {
  auto entry = left_.extract(name);
  if (entry) *text = std::move(entry.mapped());
  return !entry.empty();
}

uint64_t OptionString::TakeNumber(const char* name, uint64_t otherwise, uint64_t max) {
  assert(otherwise <= max);
  std::string text;
  if (!TakeText(name, &text)) return otherwise;
  uint64_t number = 0;
  const char* const end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, number);
  if (parsed.ec == std::errc() && parsed.ptr == end && number <= max) return number;
  Reject(name, text, fmt::format("a whole number from 0 to {}", max));
  return otherwise;
}

int OptionString::TakeWord(const char* name, std::initializer_list<std::string_view> words) {
  std::string text;
  if (!TakeText(name, &text)) return -1;
  const auto* const word = std::find(words.begin(), words.end(), text);
  if (word != words.end()) return static_cast<int>(word - words.begin());
  Reject(name, text, fmt::format("{}", fmt::join(words, " or ")));
  return -1;
}

void OptionString::Reject(const char* name, const std::string& text, const std::string& expected) {
  if (!status_.ok()) return;
  status_ = rocksdb::Status::InvalidArgument(
      fmt::format("option {} is \"{}\", and must be {}", name, text, expected));
}

}  // namespace tilegraph::c_api
