#include "tests/reference/decoder/kt_chunks.h"

#include <algorithm>
#include <map>
#include <utility>

#include "tests/reference/decoder/ans_decoder.h"
#include "tests/reference/decoder/kt_model.h"
#include "tests/reference/decoder/modes.h"
#include "tests/reference/decoder/range_decoder.h"

namespace tilegraph::reference {
namespace {

constexpr size_t kLeastBytesAfterPool = 32;

// The source of `kt-seq`, which learns its estimates as it reads.
class AdaptiveSource final : public SymbolSource {
 public:
  explicit AdaptiveSource(std::string_view stream) : decoder_(stream) {}

  std::vector<unsigned> Symbols(const std::vector<unsigned>& contexts) override {
    std::vector<unsigned> symbols(contexts.size(), 0);
    for (size_t lane = 0; lane < contexts.size(); ++lane) {
      if (contexts[lane] != kIdleContext) symbols[lane] = Symbol(contexts[lane]);
    }
    return symbols;
  }

  uint64_t Bits(uint64_t count) override { return decoder_.RawBits(count); }

  void CheckEnd() const { decoder_.CheckEnd(); }

 private:
  struct Counter {
    uint64_t zeros = 0;
    uint64_t ones = 0;
  };

  unsigned Symbol(unsigned context) {
    unsigned node = 1;  // The symbol's bits so far, behind a leading one.
    while (node < 32) {
      Counter& seen = counters_[{context, node}];
      const bool bit = decoder_.Bit(2 * seen.ones + 1, 2 * seen.zeros + 2 * seen.ones + 2);
      ++(bit ? seen.ones : seen.zeros);
      node = 2 * node + (bit ? 1 : 0);
    }
    return node - 32;
  }

  RangeDecoder decoder_;
  std::map<std::pair<unsigned, unsigned>, Counter> counters_;  // By context and node.
};

// The source of one group of `kt`, whose estimates stand in the chunk's tables.
class GroupSource final : public SymbolSource {
 public:
  GroupSource(const std::vector<SlotTable>& tables, std::string_view stream)
      : tables_(tables), decoder_(stream) {}

  std::vector<unsigned> Symbols(const std::vector<unsigned>& contexts) override {
    std::vector<SlotTable> tables(contexts.size());
    for (size_t lane = 0; lane < contexts.size(); ++lane) tables[lane] = tables_[contexts[lane]];
    return decoder_.Symbols(tables);
  }

  uint64_t Bits(uint64_t count) override { return decoder_.Bits(count); }

  void CheckEnd() const { decoder_.CheckEnd(); }

 private:
  const std::vector<SlotTable>& tables_;
  AnsDecoder decoder_;
};

// An Elias-Fano list of `count` rising or equal numbers of at most `most`.
std::vector<uint64_t> ReadList(uint64_t count, uint64_t most, ByteReader* input) {
  const unsigned low_bits = Width(most / count / 2);
  const uint64_t high_bits = count + (most >> low_bits) + 1;
  BitReader bits(input->Bytes(GroupsFor(high_bits + count * low_bits, 8)));
  std::vector<uint64_t> numbers;
  for (uint64_t place = 0; place < high_bits; ++place) {
    if (bits.Bits(1) == 1) numbers.push_back((place - numbers.size()) << low_bits);
  }
  Check(numbers.size() == count, "a list has the wrong number of ones");
  for (uint64_t& number : numbers) number += bits.Bits(low_bits);
  bits.CheckEnd();
  Check(std::ranges::is_sorted(numbers) && numbers.back() <= most, "a list is out of order");
  return numbers;
}

struct KtChunk {
  struct Group {
    uint64_t strip;
    std::string_view stream;
  };

  Frame frame;
  uint64_t piece_size = 0;
  std::vector<SlotTable> tables;  // By context.
  std::vector<Group> groups;
};

KtChunk ParseKtChunk(std::string_view bytes) {
  ByteReader input(bytes);
  KtChunk chunk;
  chunk.frame = Frame::Read(&input);
  Mode("body: shape in kt", chunk.frame.shape, Frame::kShapeCount);
  chunk.piece_size = input.U8();
  const uint64_t groups = input.Varint();
  const uint64_t size = input.Varint();
  Check(groups > 0 && groups <= 8 * bytes.size(), "a chunk has an impossible number of groups");

  const uint64_t pairs = input.U8();
  const std::string_view entries = input.Bytes(chunk.frame.Contexts());
  const std::string_view pool = input.Bytes(2 * (pairs + 1));
  for (const char entry : entries)
    chunk.tables.push_back(TableAt(pool, static_cast<uint8_t>(entry)));
  Check(chunk.tables[kIdleContext].size() == 1, "an idle lane may have a symbol other than 0");
  const size_t after_pool = input.rest().size();

  const std::vector<uint64_t> strips = ReadList(groups, chunk.frame.last_strip, &input);
  const std::vector<uint64_t> ends = ReadList(groups, size, &input);
  Check(strips.front() == 0 && ends.back() == size, "the groups do not cover their chunk");
  for (size_t i = 0; i < groups; ++i) {
    chunk.groups.push_back({strips[i], input.Bytes(ends[i] - (i == 0 ? 0 : ends[i - 1]))});
  }
  const bool is_padded = Mode("body: kt is padded", !input.AtEnd());
  Check(is_padded ? after_pool == kLeastBytesAfterPool : after_pool >= kLeastBytesAfterPool,
        "a chunk has the wrong amount of padding");
  while (!input.AtEnd()) Check(input.U8() == 0, "a chunk's padding is not zero");
  return chunk;
}

uint64_t FirstColumnOfPiece(const KtChunk& chunk, size_t group) {
  GroupSource source(chunk.tables, chunk.groups[group].stream);
  return KtModel(chunk.frame, &source, nullptr).ReadPieceColumn();
}

void ReadGroup(const KtChunk& chunk, size_t group, std::vector<Arc>* arcs) {
  const uint64_t strip = chunk.groups[group].strip;
  const bool is_last = group + 1 == chunk.groups.size();
  const bool strip_began_earlier = group > 0 && chunk.groups[group - 1].strip == strip;
  const bool strip_goes_on = !is_last && chunk.groups[group + 1].strip == strip;

  GroupSource source(chunk.tables, chunk.groups[group].stream);
  KtModel model(chunk.frame, &source, arcs);
  if (Mode("body: group is an early piece", strip_goes_on)) {
    const uint64_t column = model.ReadPieceColumn();
    model.ReadPiece(strip, chunk.piece_size, column, FirstColumnOfPiece(chunk, group + 1) - 1);
  } else if (Mode("body: group is a last piece", strip_began_earlier)) {
    const uint64_t column = model.ReadPieceColumn();
    const uint64_t size = model.ReadPieceSize();
    Check(size >= 1 && size <= chunk.piece_size, "a strip's last piece has an impossible size");
    model.ReadPiece(strip, size, column, chunk.frame.last_column);
  } else {
    model.ReadStrips(strip, is_last ? chunk.frame.last_strip : chunk.groups[group + 1].strip - 1);
  }
  source.CheckEnd();
}

}  // namespace

std::vector<Arc> DecodeKtSeqChunk(std::string_view chunk) {
  ByteReader input(chunk);
  const Frame frame = Frame::Read(&input);
  Mode("body: shape in kt-seq", frame.shape, Frame::kShapeCount);
  AdaptiveSource source(input.rest());
  std::vector<Arc> arcs;
  KtModel(frame, &source, &arcs).ReadStrips(0, frame.last_strip);
  source.CheckEnd();
  std::sort(arcs.begin(), arcs.end());
  return arcs;
}

std::vector<Arc> DecodeKtChunk(std::string_view chunk) {
  const KtChunk parsed = ParseKtChunk(chunk);
  std::vector<Arc> arcs;
  for (size_t group = 0; group < parsed.groups.size(); ++group) ReadGroup(parsed, group, &arcs);
  std::sort(arcs.begin(), arcs.end());
  return arcs;
}

}  // namespace tilegraph::reference
