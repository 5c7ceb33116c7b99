// Decodes the blocks of one table file. docs/format-blocks.md has the whole format.
//
//   block := varint  its plain size
//            byte    method
//            zstd:    a frame with a checksum
//            columns: fixed32 checksum of the plain block;  streams

#pragma once

#include <span>
#include <string_view>

#include "codec/block/dictionary.h"
#include "codec/block/streams.h"
#include "codec/result.h"

namespace tilegraph::codec::block {

enum class Method : uint8_t { kZstd = 0, kZstdWithDictionary = 1, kColumns = 2 };

// Decode() may run on several threads.
class BlockDecoder {
 public:
  // For a file that has a dictionary. `dictionary` must outlive the decoder.
  Result Load(std::string_view dictionary) { return dictionary_.Parse(dictionary); }

  // Refuses a size that `block` cannot have, so that a caller may allocate it.
  static Result PlainSize(std::string_view block, uint64_t* size);

  // `out` has the plain size.
  Result Decode(std::string_view block, std::span<char> out,
                InstructionSet instructions = InstructionSet::kFastest) const;

  const Dictionary& dictionary() const { return dictionary_; }

 private:
  Dictionary dictionary_;
};

}  // namespace tilegraph::codec::block
