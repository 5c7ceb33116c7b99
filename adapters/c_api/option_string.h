// Reads the option strings of the C API into the option structs of the C++ one.

#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include <rocksdb/status.h>

#include "tilegraph/bulk_loader.h"

namespace tilegraph::c_api {

// Take each option that is known, then ask Finish() whether all went well. An option that the
// string does not name leaves its field alone.
class OptionString {
 public:
  // `text` may be null.
  explicit OptionString(const char* text);

  void Take(const char* name, std::string* field);
  void Take(const char* name, bool* field);

  template <std::unsigned_integral Number>
  void Take(const char* name, Number* field) {
    *field = static_cast<Number>(TakeNumber(name, *field, std::numeric_limits<Number>::max()));
  }

  // `words` name the values of an enum, from 0 up.
  template <typename Enum, typename Field>
  void TakeEnum(const char* name, std::initializer_list<std::string_view> words, Field* field) {
    if (const int index = TakeWord(name, words); index >= 0) *field = static_cast<Enum>(index);
  }

  void Take(GraphOptions* graph);
  void Take(LoadOptions* load);
  void Take(ScanOptions* scan);

  // The first bad value, or an option that nobody took.
  rocksdb::Status Finish() const;

 private:
  void TakeProperties(const char* name, std::vector<Property>* properties);
  bool TakeText(const char* name, std::string* text);
  uint64_t TakeNumber(const char* name, uint64_t otherwise, uint64_t max);
  int TakeWord(const char* name, std::initializer_list<std::string_view> words);
  void Reject(const char* name, const std::string& text, const std::string& expected);

  std::unordered_map<std::string, std::string> left_;
  rocksdb::Status status_;
};

}  // namespace tilegraph::c_api
