#include "codec/block/streams.h"

#include <cassert>

#include "codec/block/plain_block.h"
#include "codec/kt/instructions.h"
#include "codec/kt/vector_instructions.h"

namespace tilegraph::codec::block {
namespace {

// Reading a frame takes a microsecond or two, which a few bytes are not worth.
constexpr size_t kLeastTextSaving = 8;

TILEGRAPH_ALWAYS_INLINE uint64_t ReadInBin(const Bins& bins, unsigned symbol, RawBitReader* bits) {
  const unsigned count = bins.bits[symbol];
  if (symbol == kEscape || count > kMaxShortBits) [[unlikely]] {
    return symbol == kEscape ? bits->GetFree() : bins.bases[symbol] + bits->GetLong(count);
  }
  return bins.bases[symbol] + bits->Get(count);
}

// The readers are copied in and out, so that they stay in registers meanwhile.
template <typename Instructions, bool kHasContexts>
TILEGRAPH_ALWAYS_INLINE void ReadSymbols(const NumberCode& code, const uint8_t* contexts,
                                         std::span<uint64_t> numbers, RansPosition* position,
                                         RawBitReader* raw_bits) {
  RansReader<Instructions> reader(code.tables, *position);
  RawBitReader bits = *raw_bits;
  const auto step = [&]<size_t kLanes>(size_t first, Lanes<kLanes> tables)
      __attribute__((always_inline)) {
#pragma GCC unroll 5
    for (size_t i = 0; i < kLanes; ++i) {
      tables[i] = kIdleContext + 1 + (kHasContexts ? contexts[first + i] : 0U);
    }
    Lanes<kLanes> symbols;
    uint64_t none = 0;
    reader.Symbols(tables, &symbols);
    reader.Bits(0, &none);
#pragma GCC unroll 5
    for (size_t i = 0; i < kLanes; ++i)
      numbers[first + i] = ReadInBin(code.bins, symbols[i], &bits);
  };
  size_t done = 0;
  for (; done + kMaxLanes <= numbers.size(); done += kMaxLanes) step(done, Lanes<kMaxLanes>{});
  for (; done < numbers.size(); ++done) step(done, Lanes<1>{});
  *position = reader.position();
  *raw_bits = bits;
}

template <typename Instructions>
void ReadColumn(const NumberCode& code, const uint8_t* contexts, std::span<uint64_t> numbers,
                RansPosition* position, RawBitReader* raw_bits) {
  Instructions::Run([&]() __attribute__((always_inline)) {
    if (code.bins.count > 0 && raw_bits->Get(1) == 0) {
      if (code.has_contexts && contexts != nullptr) {
        ReadSymbols<Instructions, true>(code, contexts, numbers, position, raw_bits);
      } else {
        ReadSymbols<Instructions, false>(code, nullptr, numbers, position, raw_bits);
      }
    } else if (code.usual != kEscape && code.bins.bits[code.usual] == 0) {
      std::ranges::fill(numbers, uint64_t{code.bins.bases[code.usual]});
    } else {
      RawBitReader bits = *raw_bits;
      for (uint64_t& number : numbers) number = ReadInBin(code.bins, code.usual, &bits);
      *raw_bits = bits;
    }
    return true;
  });
}

}  // namespace

void StreamWriter::Numbers(size_t column, std::span<const uint64_t> numbers,
                           std::span<const uint8_t> contexts) {
  if (numbers.empty()) return;
  assert(column < codes_.size() && (contexts.empty() || contexts.size() == numbers.size()));
  const LearnedCode& code = codes_[column];
  uint8_t* const symbols = symbols_.Reserve(numbers.size());
  unsigned unusual = 0;
  for (size_t i = 0; i < numbers.size(); ++i) {
    symbols[i] = static_cast<uint8_t>(code.bins.Find(numbers[i]));
    unusual |= symbols[i] ^ code.usual;
  }
  if (code.bins.count > 0) bits_.Put(unusual == 0 ? 1 : 0, 1);
  if (unusual != 0) {
    lanes_.insert(lanes_.end(), numbers.size() / kMaxLanes, kMaxLanes);
    lanes_.insert(lanes_.end(), numbers.size() % kMaxLanes, 1);
  }
  const bool has_contexts = code.has_contexts && !contexts.empty();
  for (size_t i = 0; i < numbers.size(); ++i) {
    unsigned symbol = symbols[i];
    if (unusual != 0) {
      const unsigned context = has_contexts ? contexts[i] : 0;
      if (code.Slots(context, symbol).count == 0) symbol = kEscape;
      assert(code.Slots(context, symbol).count > 0);  // Each table has the escape.
      slots_.push_back(code.Slots(context, symbol));
    }
    if (symbol == kEscape) {
      bits_.PutFree(numbers[i]);
    } else {
      bits_.Put(numbers[i] - code.bins.bases[symbol], code.bins.bits[symbol]);
    }
  }
}

void StreamWriter::Finish(const ZstdEncoder& zstd, ZstdEncoder::Context* context,
                          std::string* out) {
  RansEncoder encoder(group_.Reserve(8 * (lanes_.size() + 1)));
  const SlotRange* slots = slots_.data() + slots_.size();
  for (size_t step = lanes_.size(); step-- > 0;) {
    slots -= lanes_[step];
    const auto range_of = [slots](size_t lane) { return slots[lane]; };
    encoder.Step(lanes_[step], range_of, 0, 0);
  }
  assert(slots == slots_.data());
  const std::string_view symbols(group_.data(), encoder.Finish());

  frame_.clear();
  if (text_.size() > 2 * kLeastTextSaving) zstd.Compress(text_, false, context, &frame_);
  const bool packs = !frame_.empty() && frame_.size() + kLeastTextSaving < text_.size();
  const std::string& stored_text = packs ? frame_ : text_;

  for (const size_t size : {symbols.size(), raw_.size(), text_.size()}) PutVarint(size, out);
  if (!text_.empty()) PutVarint(stored_text.size(), out);
  out->append(symbols).append(raw_).append(stored_text);
  bits_.MoveTo(out);
  slots_.clear();
  lanes_.clear();
  raw_.clear();
  text_.clear();
}

bool StreamReader::Open(std::string_view bytes, const ZstdDecoder& zstd,
                        [[maybe_unused]] InstructionSet instructions) {
#ifdef __x86_64__
  static const bool has_vectors = Avx2Instructions::Available();
  use_vectors_ = has_vectors && instructions == InstructionSet::kFastest;
#endif
  // The readers load whole words from before and after their bytes, so they get a padded copy.
  char* const copy = padded_.Reserve(8 + bytes.size()) + 8;
  bytes.copy(copy, bytes.size());
  bytes = {copy, bytes.size()};

  uint64_t symbols_size = 0, raw_size = 0, text_size = 0, stored_size = 0;
  std::string_view symbols;
  if (!GetVarint(&bytes, &symbols_size) || !GetVarint(&bytes, &raw_size) ||
      !GetVarint(&bytes, &text_size) || text_size > kMaxRecordBytes ||
      (text_size > 0 && !GetVarint(&bytes, &stored_size)) ||
      !GetBytes(&bytes, symbols_size, &symbols) || !GetBytes(&bytes, raw_size, &raw_) ||
      !GetBytes(&bytes, stored_size, &text_)) {
    return false;
  }
  if (stored_size != text_size) {
    char* const text = unpacked_text_.Reserve(text_size);
    if (!zstd.Decompress(text_, {text, text_size})) return false;
    text_ = {text, text_size};
  }
  symbols_ = RansReader<PortableInstructions>({}, symbols).position();
  bits_ = RawBitReader(bytes);
  return true;
}

void StreamReader::Numbers(const NumberCode& code, const uint8_t* contexts,
                           std::span<uint64_t> numbers) {
  if (numbers.empty()) return;
#ifdef __x86_64__
  if (use_vectors_) return ReadColumn<Avx2Instructions>(code, contexts, numbers, &symbols_, &bits_);
#endif
  ReadColumn<PortableInstructions>(code, contexts, numbers, &symbols_, &bits_);
}

}  // namespace tilegraph::codec::block
