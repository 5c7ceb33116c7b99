#include "codec/kt/kt_decoder.h"

#include "codec/kt/vector_instructions.h"

namespace tilegraph::codec {
namespace {

template <typename Instructions>
class KtDecoderFor final : public KtDecoder {
 public:
  bool ReadStrip(const Frame& frame, std::string_view rest, const StripWindow& window,
                 SubmatrixSink* sink, uint64_t* size) const override {
    return WithReader(
        frame, rest, [&](auto* reader) __attribute__((always_inline)) {
          return reader->ReadStrip(window, sink, size);
        });
  }

  bool FindPiece(const Frame& frame, std::string_view rest, uint64_t strip, uint64_t index,
                 PieceStart* start) const override {
    return WithReader(
        frame, rest, [&](auto* reader) __attribute__((always_inline)) {
          reader->FindPiece(strip, index, start);
          return true;
        });
  }

  bool ReadAll(const Frame& frame, std::string_view rest, ArcWriter* arcs) const override {
    return WithReader(
        frame,
        rest, [&](auto* reader) __attribute__((always_inline)) { return reader->ReadAll(arcs); });
  }

 private:
  template <typename Read>
  static bool WithReader(const Frame& frame, std::string_view rest, Read read) {
    return WithNibbles(frame.shape(), [&](auto nibbles) {
      return Instructions::Run([&]() __attribute__((always_inline)) {
        KtReader<Instructions, decltype(nibbles)::value> reader;
        return reader.Open(frame, rest) && read(&reader);
      });
    });
  }
};

}  // namespace

const KtDecoder& PortableKtDecoder() {
  static const auto* const decoder = new KtDecoderFor<PortableInstructions>;
  return *decoder;
}

const KtDecoder* VectorKtDecoder() {
#ifdef __x86_64__
  if (Avx2Instructions::Available()) {
    static const auto* const decoder = new KtDecoderFor<Avx2Instructions>;
    return decoder;
  }
#endif
  return nullptr;
}

}  // namespace tilegraph::codec
