// Conversions to UTF-8, by iconv and Boost.Locale.

#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "tools/formats/input/input.h"

namespace tilegraph::tools {

// The value of --encoding that disables decoding: names are kept byte for byte.
inline constexpr std::string_view kBytesEncoding = "bytes";

inline constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

bool IsKnownEncoding(const std::string& encoding);

// The encoding that a byte order mark at the start of `head` declares, or empty.
std::string_view GetMarkedEncoding(std::string_view head);

// `encoding` is known to iconv. `encoded` must outlive the result.
std::unique_ptr<Input> NewDecodedInput(Input* encoded, const std::string& encoding);

bool IsUtf8(std::string_view text);

// Returns false if `code_point` is not a Unicode scalar value.
bool AppendUtf8(uint32_t code_point, std::string* text);

}  // namespace tilegraph::tools
