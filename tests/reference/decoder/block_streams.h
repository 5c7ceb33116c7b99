// docs/format-blocks.md, "Reading numbers": the four streams of a block that is coded by columns.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tests/reference/decoder/ans_decoder.h"
#include "tests/reference/decoder/block_dictionary.h"
#include "tests/reference/decoder/bytes.h"

namespace tilegraph::reference {

class Streams {
 public:
  Streams(std::string_view symbols, std::string_view raw_bytes, std::string_view text,
          std::string_view raw_bits)
      : symbols_(symbols), raw_bytes_(raw_bytes), text_(text), raw_bits_(raw_bits) {}

  uint64_t FreeNumber();
  uint64_t RawBits(unsigned count) { return raw_bits_.Bits(count); }
  std::string_view ReadText(uint64_t size) { return text_.Bytes(size); }

  // A number for each of the contexts.
  std::vector<uint64_t> Column(const Code& code, const std::vector<unsigned>& contexts);

  // The same with the context 0.
  std::vector<uint64_t> Column(const Code& code, size_t count);

  // The next bytes that a field spells out.
  std::string_view Spelling(const Field& field, uint64_t size);

  void CheckEnd();

 private:
  std::vector<unsigned> ColumnSymbols(const Code& code, const std::vector<unsigned>& contexts);

  AnsDecoder symbols_;
  ByteReader raw_bytes_;
  ByteReader text_;
  BitReader raw_bits_;
};

// Owns the decompressed text, so it must outlive the result of Open().
struct StoredStreams {
  Streams Open() const { return {symbols, raw_bytes, text, raw_bits}; }

  std::string_view symbols;
  std::string_view raw_bytes;
  std::string text;
  std::string_view raw_bits;
};

StoredStreams ReadStreams(std::string_view bytes, std::string_view zstd_dictionary);

}  // namespace tilegraph::reference
