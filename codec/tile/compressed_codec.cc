//   payload := varint  size of the raw payload
//              bytes   the raw payload as one Snappy or LZ4 block

#include "codec/tile/compressed_codec.h"

#include <snappy.h>

#include <lz4.h>

#include "codec/bytes.h"
#include "codec/tile/raw_codec.h"

namespace tilegraph::codec {
namespace {

struct SnappyBlock {
  static void Compress(std::string_view raw, std::string* out) {
    std::string block;
    snappy::Compress(raw.data(), raw.size(), &block);
    out->append(block);
  }

  static bool Expand(std::string_view block, std::string* raw) {
    size_t size = 0;
    return snappy::GetUncompressedLength(block.data(), block.size(), &size) &&
           size == raw->size() && snappy::RawUncompress(block.data(), block.size(), raw->data());
  }
};

struct Lz4Block {
  static void Compress(std::string_view raw, std::string* out) {
    const size_t start = out->size();
    const int raw_size = static_cast<int>(raw.size());
    const int bound = LZ4_compressBound(raw_size);
    out->resize(start + static_cast<size_t>(bound));
    const int size = LZ4_compress_default(raw.data(), out->data() + start, raw_size, bound);
    out->resize(start + static_cast<size_t>(size));
  }

  static bool Expand(std::string_view block, std::string* raw) {
    const int size = static_cast<int>(raw->size());
    return LZ4_decompress_safe(block.data(), raw->data(), static_cast<int>(block.size()), size) ==
           size;
  }
};

template <typename Block>
class CompressedCodec final : public BodyCodec {
 public:
  void Encode(std::span<const Edge> arcs, std::string* out) const override {
    std::string raw;
    RawCodec().Encode(arcs, &raw);
    PutVarint(raw.size(), out);
    Block::Compress(raw, out);
  }

  Result Decode(const Payload& payload, std::vector<Edge>* arcs) const override {
    return WithRaw(payload, [&](const Payload& raw) { return RawCodec().Decode(raw, arcs); });
  }

  Result ReadRow(const Payload& payload, const RowWindow& window,
                 std::vector<VertexId>* targets) const override {
    return WithRaw(payload,
                   [&](const Payload& raw) { return RawCodec().ReadRow(raw, window, targets); });
  }

  Result Contains(const Payload& payload, Edge arc, bool* present) const override {
    return WithRaw(payload,
                   [&](const Payload& raw) { return RawCodec().Contains(raw, arc, present); });
  }

  Result Degree(const Payload& payload, VertexId source, uint64_t* degree) const override {
    return WithRaw(payload,
                   [&](const Payload& raw) { return RawCodec().Degree(raw, source, degree); });
  }

  bool seekable() const override { return false; }

 private:
  // Neither format expands by more, so a larger claim is damage and allocates nothing.
  static constexpr uint64_t kMaxExpansion = 256;

  template <typename Reader>
  static Result WithRaw(const Payload& payload, Reader read) {
    std::string_view block = payload.bytes;
    uint64_t size = 0;
    if (!GetVarint(&block, &size) || size > block.size() * kMaxExpansion ||
        size > LZ4_MAX_INPUT_SIZE) {
      return Result::Corrupt("impossible size of a compressed body");
    }
    std::string raw(size, '\0');
    if (!Block::Expand(block, &raw)) return Result::Corrupt("malformed compressed body");
    return read(Payload{raw, payload.arcs});
  }
};

}  // namespace

const BodyCodec& SnappyCodec() {
  static const auto* const codec = new CompressedCodec<SnappyBlock>;
  return *codec;
}

const BodyCodec& Lz4Codec() {
  static const auto* const codec = new CompressedCodec<Lz4Block>;
  return *codec;
}

}  // namespace tilegraph::codec
