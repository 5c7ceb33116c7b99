// The classes of some vertices with consecutive ranks: one piece of a numbering. A class is a
// degree of popularity, of which there are few, or a leaf of a bisection, of which there are many.

#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace tilegraph::codec {

// Appends `classes`, which are all below `class_count`.
void EncodeClasses(std::span<const uint32_t> classes, uint32_t class_count, std::string* out);

// Takes a piece off the front of `input`. The caller knows its length, which is that of `classes`.
// False if it is malformed. Whatever the bytes, success means that all are below `class_count`.
[[nodiscard]] bool DecodeClasses(std::string_view* input, uint32_t class_count,
                                 std::span<uint32_t> classes);

}  // namespace tilegraph::codec
