#include "tests/reference/decoder/block_streams.h"

#include "tests/reference/decoder/compressors.h"
#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

constexpr unsigned kEscape = 0;
constexpr size_t kFullStepSymbols = 5;

}  // namespace

uint64_t Streams::FreeNumber() {
  uint64_t width = raw_bits_.Bits(4);
  if (Mode("block: free number is wide", width == 15)) width += raw_bits_.Bits(6);
  return width == 0 ? 0 : PowerOfTwo(width - 1) + raw_bits_.Bits(width - 1);
}

std::vector<uint64_t> Streams::Column(const Code& code, const std::vector<unsigned>& contexts) {
  std::vector<uint64_t> numbers;
  for (const unsigned symbol : ColumnSymbols(code, contexts)) {
    Check(symbol <= code.bins.size(), "a symbol has no bin");
    if (Mode("block: symbol is the escape", symbol == kEscape)) {
      numbers.push_back(FreeNumber());
    } else {
      const Code::Bin& bin = code.bins[symbol - 1];
      numbers.push_back(bin.base + raw_bits_.Bits(bin.raw_bits));
    }
  }
  return numbers;
}

std::vector<uint64_t> Streams::Column(const Code& code, size_t count) {
  return Column(code, std::vector<unsigned>(count, 0));
}

std::vector<unsigned> Streams::ColumnSymbols(const Code& code,
                                             const std::vector<unsigned>& contexts) {
  std::vector<unsigned> symbols;
  if (contexts.empty() || Mode("block: code has no bins", code.bins.empty())) {
    symbols.resize(contexts.size(), kEscape);
  } else if (Mode("block: symbols are all usual", raw_bits_.Bits(1) == 1)) {
    symbols.resize(contexts.size(), code.usual);
  }
  while (symbols.size() < contexts.size()) {
    const size_t left = contexts.size() - symbols.size();
    std::vector<SlotTable> tables(left >= kFullStepSymbols ? kFullStepSymbols : 1);
    for (size_t lane = 0; lane < tables.size(); ++lane) {
      tables[lane] = code.tables[code.tables.size() == 1 ? 0 : contexts[symbols.size() + lane]];
    }
    for (const unsigned symbol : symbols_.Symbols(tables)) symbols.push_back(symbol);
    symbols_.Bits(0);
  }
  return symbols;
}

std::string_view Streams::Spelling(const Field& field, uint64_t size) {
  return Mode("block: field is text", field.is_text) ? text_.Bytes(size) : raw_bytes_.Bytes(size);
}

void Streams::CheckEnd() {
  symbols_.CheckEnd();
  raw_bytes_.CheckEnd();
  text_.CheckEnd();
  raw_bits_.CheckEnd();
}

StoredStreams ReadStreams(std::string_view bytes, std::string_view zstd_dictionary) {
  ByteReader input(bytes);
  const uint64_t symbols_size = input.Varint();
  const uint64_t raw_size = input.Varint();
  const uint64_t text_size = input.Varint();
  const uint64_t stored_size = text_size == 0 ? 0 : input.Varint();
  StoredStreams streams{input.Bytes(symbols_size), input.Bytes(raw_size),
                        std::string(input.Bytes(stored_size)), input.rest()};
  if (text_size > 0 && Mode("block: text is compressed", stored_size != text_size)) {
    streams.text = UnpackZstd(streams.text, text_size, zstd_dictionary);
  }
  return streams;
}

}  // namespace tilegraph::reference
