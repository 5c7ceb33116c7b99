// KtReader, compiled for each instruction set. All give the same answers for any bytes.

#pragma once

#include <string_view>

#include "codec/kt/kt_reader.h"

namespace tilegraph::codec {

// `rest` is the chunk behind its frame. The functions are those of KtReader.
class KtDecoder {
 public:
  virtual ~KtDecoder() = default;
  [[nodiscard]] virtual bool ReadStrip(const Frame& frame, std::string_view rest,
                                       const StripWindow& window, SubmatrixSink* sink,
                                       uint64_t* size) const = 0;
  [[nodiscard]] virtual bool FindPiece(const Frame& frame, std::string_view rest, uint64_t strip,
                                       uint64_t index, PieceStart* start) const = 0;
  [[nodiscard]] virtual bool ReadAll(const Frame& frame, std::string_view rest,
                                     ArcWriter* arcs) const = 0;
};

const KtDecoder& PortableKtDecoder();

// Null if this processor lacks AVX2.
const KtDecoder* VectorKtDecoder();

}  // namespace tilegraph::codec
