// Key fields in words: what an operator may give in place of learning, and what `estimate` shows.
//
//   description := key ("/" key)*
//   key         := field ("," field)*
//   field       := "x" hex bytes | ("be" | "le") width | ("id" | "bytes") extent
//   extent      := width | "-rest" | "-until-" hex byte | "-sized" | "-varint"

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "codec/block/splitter.h"
#include "codec/result.h"

namespace tilegraph::codec::block {

// The fields of a key, or of a value. The splitter's cuts are numbered as if it had no others.
struct Layout {
  std::vector<Field> fields;
  std::string constants;
  Splitter splitter;
};

// The trailer takes two fields, and the value gets what the key leaves.
inline constexpr size_t kMaxKeyFields = 18;
inline constexpr size_t kMaxDescribedKeys = 8;

// An empty description has no keys.
Result ParseDescription(std::string_view text, std::vector<Layout>* keys);

// Such as "key id16,x056b6e6f7773,id16; value empty". A field of varying width has a "*".
std::string DescribeShape(const Shape& shape);

}  // namespace tilegraph::codec::block
